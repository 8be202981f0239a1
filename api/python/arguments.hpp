// Python objects as the arguments of one call.
#pragma once

#include <list>

#include "api/python/binding.hpp"

namespace fortvec::python {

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
