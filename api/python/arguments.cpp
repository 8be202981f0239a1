#include "api/python/arguments.hpp"

#include <cstring>
#include <string_view>

namespace fortvec::python {
namespace {

// By the codes of the struct module.
fortvec_type type_of_format(std::string_view format) {
  if (format.find_first_of("@=<") == 0) format.remove_prefix(1);
  if (format.size() == 1 && std::strchr("bhilqn", format[0]) != nullptr) return FORTVEC_INTEGER;
  if (format == "f" || format == "d") return FORTVEC_REAL;
  if (format == "Zf" || format == "Zd") return FORTVEC_COMPLEX;
  if (format == "?") return FORTVEC_LOGICAL;
  return format.ends_with('s') ? FORTVEC_CHARACTER : FORTVEC_NONE;
}

bool suits(const fortvec_variable& dummy, const fortvec_value& value) {
  if (dummy.type == FORTVEC_CHARACTER) return value.type == FORTVEC_CHARACTER;
  const bool as_logical = dummy.type == FORTVEC_LOGICAL && value.type == FORTVEC_INTEGER;
  return (value.type == dummy.type || as_logical) && value.size == dummy.size;
}

std::string kind_of(py::handle object) {
  const std::string type = Py_TYPE(object.ptr())->tp_name;
  return py::hasattr(object, "dtype") ? type + " of " + std::string(py::str(object.attr("dtype"))) : type;
}

// NumPy's scalars are buffers too, but are numbers.
bool is_array(py::handle object) {
  if (PyLong_Check(object.ptr()) || PyFloat_CheckExact(object.ptr()) || PyBytes_Check(object.ptr()))
    return false;
  return PyObject_CheckBuffer(object.ptr()) != 0 && py::hasattr(object, "__len__");
}

}  // namespace

Arguments::~Arguments() {
  for (Py_buffer& buffer : buffers_) PyBuffer_Release(&buffer);
}

void Arguments::refuse(const fortvec_variable& dummy, const std::string& fault) const {
  PyErr_Format(helper("_errors", "ArgumentError").ptr(), "%s: argument '%s' is declared %s, but %s",
               signature_.name, dummy.name, dummy.declaration, fault.c_str());
  throw py::error_already_set();
}

fortvec_value Arguments::convert(const fortvec_variable& dummy, py::handle object, KnownArray& known,
                                 Scalar& room) {
  if (dummy.type == FORTVEC_PROCEDURE) {
    if (PyCallable_Check(object.ptr()) == 0)
      refuse(dummy, "it was given " + kind_of(object) + "; pass a callable");
    return callbacks_.emplace_back(object).value();
  }
  if (dummy.rank == 0 && !is_array(object)) return convert_scalar(dummy, object, room);
  if (PyObject_CheckBuffer(object.ptr()) == 0) return convert_sequence(dummy, object);
  const fortvec_value value = borrow(dummy, object);
  if (std::string_view(Py_TYPE(object.ptr())->tp_name) == "numpy.ndarray" &&
      dummy.type != FORTVEC_CHARACTER) {
    known = {py::reinterpret_borrow<py::object>(object.get_type()),
             py::reinterpret_borrow<py::object>(as_numpy(object).dtype), value.size};
  }
  return value;
}

fortvec_value Arguments::new_text(std::string text, size_t least_size) {
  if (least_size != FORTVEC_UNKNOWN && text.size() < least_size) text.resize(least_size, ' ');
  std::string& kept = texts_.emplace_back(std::move(text));
  return {kept.data(), FORTVEC_CHARACTER, 0, kept.size(), 1};
}

// None stands for a scalar that is only a result.
fortvec_value Arguments::convert_scalar(const fortvec_variable& dummy, py::handle object, Scalar& room) {
  const bool is_placeholder = object.is_none() && dummy.written != 0;
  if (dummy.type == FORTVEC_CHARACTER) {
    if (is_placeholder && dummy.size != FORTVEC_UNKNOWN) return new_text("", dummy.size);
    if (PyUnicode_Check(object.ptr()) || PyBytes_Check(object.ptr()))
      return new_text(encode(object), dummy.size);
    refuse(dummy, "it was given " + kind_of(object) + "; pass a str");
  }
  room = {};
  const fortvec_value value{&room, dummy.type, 0, dummy.size, 1};
  if (is_placeholder || store_scalar(value, object)) return value;
  refuse(dummy, "it was given " + std::string(py::repr(object)).substr(0, 60) + "; pass a number that fits " +
                    dtype_name(dummy.type, dummy.size));
}

fortvec_value Arguments::convert_sequence(const fortvec_variable& dummy, py::handle object) {
  const std::string dtype = dtype_name(dummy.type, dummy.size);
  if (dummy.written == 0 && (PyList_Check(object.ptr()) || PyTuple_Check(object.ptr()))) {
    const py::object array = helper("_arrays", "from_sequence")(object, dtype);
    if (!array.is_none()) return borrow(dummy, array);
  }
  refuse(dummy, std::string(dummy.written != 0 ? "it is written and" : "it") + " was given " +
                    kind_of(object) + "; pass a NumPy array of dtype '" + dtype + "'");
}

fortvec_value Arguments::borrow(const fortvec_variable& dummy, py::handle object) {
  Py_buffer& buffer = buffers_.emplace_back();
  if (PyObject_GetBuffer(object.ptr(), &buffer, PyBUF_RECORDS_RO) != 0) throw py::error_already_set();
  const std::string_view format = buffer.format != nullptr ? buffer.format : "B";
  const auto bytes = static_cast<size_t>(buffer.len);
  const auto size = static_cast<size_t>(buffer.itemsize);
  fortvec_value value{buffer.buf, type_of_format(format), buffer.readonly, size,
                      size == 0 ? 0 : bytes / size};
  if (format == "B" && dummy.type == FORTVEC_CHARACTER)
    value = {buffer.buf, dummy.type, buffer.readonly, bytes, 1};
  const auto refuse_with_mend = [&](const std::string& fault) {
    refuse(dummy, fault + "; pass numpy.asfortranarray(" + dummy.name + ", dtype='" +
                      dtype_name(dummy.type, dummy.size) + "')");
  };
  if (!suits(dummy, value)) refuse_with_mend("it was given the wrong dtype, " + kind_of(object));
  if (PyBuffer_IsContiguous(&buffer, 'F') == 0)
    refuse_with_mend("its layout is not contiguous in Fortran order");
  return value;
}

}  // namespace fortvec::python
