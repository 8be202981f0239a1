// Python objects as the arguments of one call.
#pragma once

#include <list>

#include "api/python/binding.hpp"
#include "runtime/scalars.hpp"

namespace fortvec::python {

// The head of a numpy.ndarray, which is part of NumPy's binary interface in versions 1 and 2 alike.
struct NumpyArray {
  static constexpr int kFortranOrder = 0x2;
  static constexpr int kWritable = 0x400;

  PyObject head;
  char* data;
  int rank;
  Py_ssize_t* extents;
  Py_ssize_t* strides;
  PyObject* base;
  PyObject* dtype;
  int flags;
};

inline const NumpyArray& as_numpy(py::handle object) {
  return *reinterpret_cast<const NumpyArray*>(object.ptr());
}

// The last kind of NumPy array that suited an argument. Another like it needs no buffer request.
struct KnownArray {
  py::object type;
  py::object dtype;
  size_t item_size = 0;
};

// Room for any number.
struct alignas(16) Scalar {
  char bytes[16];
};

// The arguments of most calls: a float, an int, or an array like the last. False for any other.
inline bool convert_quickly(const fortvec_variable& dummy, PyObject* object, const KnownArray& known,
                            Scalar& room, fortvec_value& value) {
  if (py::handle(object).get_type().is(known.type)) {
    const NumpyArray& array = as_numpy(object);
    if (array.dtype != known.dtype.ptr() || (array.flags & NumpyArray::kFortranOrder) == 0) return false;
    size_t count = 1;
    for (int dimension = 0; dimension < array.rank; ++dimension) count *= array.extents[dimension];
    value = {array.data, dummy.type, (array.flags & NumpyArray::kWritable) == 0, known.item_size, count};
    return true;
  }
  if (dummy.rank != 0) return false;
  value = {&room, dummy.type, 0, dummy.size, 1};
  if (dummy.type == FORTVEC_REAL && PyFloat_CheckExact(object)) {
    runtime::store_real(&room, static_cast<int64_t>(dummy.size), PyFloat_AS_DOUBLE(object));
    return true;
  }
  if (dummy.type != FORTVEC_INTEGER || dummy.size != sizeof(int32_t) || !PyLong_CheckExact(object))
    return false;
  int overflow = 0;
  const int64_t number = PyLong_AsLongAndOverflow(object, &overflow);
  runtime::store_as(&room, number);
  return overflow == 0 && number == static_cast<int32_t>(number);
}

// Holds what the values point to until the call has returned.
class Arguments {
 public:
  explicit Arguments(const fortvec_procedure& signature) : signature_(signature) {}
  ~Arguments();
  Arguments(const Arguments&) = delete;

  // An array is used in place or refused. Only a list or a tuple that will not be written is converted.
  fortvec_value convert(const fortvec_variable& dummy, py::handle object, KnownArray& known, Scalar& room);
  fortvec_value new_text(std::string text, size_t least_size);

 private:
  [[noreturn]] void refuse(const fortvec_variable& dummy, const std::string& fault) const;
  fortvec_value convert_scalar(const fortvec_variable& dummy, py::handle object, Scalar& room);
  fortvec_value convert_sequence(const fortvec_variable& dummy, py::handle object);
  fortvec_value borrow(const fortvec_variable& dummy, py::handle object);

  const fortvec_procedure& signature_;
  std::list<Py_buffer> buffers_;
  std::list<std::string> texts_;
  std::list<Callback> callbacks_;
};

}  // namespace fortvec::python
