// Numbers, texts and errors, to and from Python.
#include <memory>
#include <utility>

#include "api/python/binding.hpp"
#include "runtime/scalars.hpp"
#include "runtime/text.hpp"

namespace fortvec::python {
namespace {

thread_local PyObject* kept_exception = nullptr;

py::object owned(PyObject* object) {
  if (object == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(object);
}

// Whether a conversion worked. The caller has better words for one that did not.
bool converted() {
  if (PyErr_Occurred() == nullptr) return true;
  if (PyErr_ExceptionMatches(PyExc_Exception) == 0) throw py::error_already_set();
  PyErr_Clear();
  return false;
}

bool store_integer(const fortvec_value& place, py::handle object) {
  if (!PyLong_Check(object.ptr()) && PyIndex_Check(object.ptr()) == 0) return false;
  const int64_t number = PyLong_AsLongLong(object.ptr());
  if (number == -1 && !converted()) return false;
  const auto bytes = static_cast<int64_t>(place.size);
  runtime::store_integer(place.address, bytes, number);
  return runtime::load_integer(place.address, bytes) == number;
}

}  // namespace

py::object helper(const char* module, const char* function) {
  return py::module_::import((std::string("fortvec.") + module).c_str()).attr(function);
}

void keep_exception() noexcept {
  try {
    throw;
  } catch (py::error_already_set& error) {
    if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
    Py_XSETREF(kept_exception, error.value().inc_ref().ptr());
  } catch (const std::exception& error) {
    Py_XSETREF(kept_exception, PyObject_CallFunction(PyExc_RuntimeError, "s", error.what()));
  }
}

py::list describe(const fortvec_diagnostic* const* diagnostics) {
  py::list list;
  for (; *diagnostics != nullptr; ++diagnostics) {
    const fortvec_diagnostic& it = **diagnostics;
    list.append(
        py::make_tuple(it.is_error != 0, py::bytes(it.message), py::bytes(it.file), it.line, it.column));
  }
  return list;
}

void check(fortvec_error* error) {
  if (error == nullptr) return;
  const std::unique_ptr<fortvec_error, void (*)(fortvec_error*)> owner(error, fortvec_error_free);
  const py::object cause =
      kept_exception != nullptr ? owned(std::exchange(kept_exception, nullptr)) : py::none();
  const py::object exception = helper("_errors", "from_native")(
      static_cast<int>(error->status), error->code, py::bytes(error->message), py::bytes(error->file),
      error->line, describe(error->diagnostics), cause);
  PyErr_SetObject(exception.get_type().ptr(), exception.ptr());
  throw py::error_already_set();
}

std::string dtype_name(fortvec_type type, size_t size) {
  if (type == FORTVEC_CHARACTER) return size == FORTVEC_UNKNOWN ? "S" : "S" + std::to_string(size);
  const char* stem = type == FORTVEC_REAL ? "float" : type == FORTVEC_COMPLEX ? "complex" : "int";
  return stem + std::to_string(8 * size);
}

py::object decode(const char* bytes, size_t length) {
  return owned(PyUnicode_DecodeUTF8(bytes, static_cast<Py_ssize_t>(length), "surrogateescape"));
}

std::string encode(py::handle text) {
  if (PyBytes_Check(text.ptr())) return py::reinterpret_borrow<py::bytes>(text);
  return py::bytes(owned(PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape")));
}

py::object load_scalar(const fortvec_value& value) {
  const auto* address = static_cast<const char*>(value.address);
  const auto bytes = static_cast<int64_t>(value.size);
  switch (value.type) {
    case FORTVEC_INTEGER: return py::int_(runtime::load_integer(address, bytes));
    case FORTVEC_LOGICAL: return py::bool_(runtime::load_integer(address, bytes) != 0);
    case FORTVEC_REAL: return py::float_(runtime::load_real(address, bytes));
    case FORTVEC_COMPLEX:
      return owned(PyComplex_FromDoubles(runtime::load_real(address, bytes / 2),
                                         runtime::load_real(address + bytes / 2, bytes / 2)));
    case FORTVEC_CHARACTER: return decode(address, runtime::trimmed_length(address, bytes));
    default: return py::none();
  }
}

bool store_scalar(const fortvec_value& place, py::handle object) {
  auto* address = static_cast<char*>(place.address);
  const auto bytes = static_cast<int64_t>(place.size);
  switch (place.type) {
    case FORTVEC_INTEGER: return store_integer(place, object);
    case FORTVEC_LOGICAL:
      if (PyNumber_Check(object.ptr()) == 0) return false;
      runtime::store_integer(address, bytes, PyObject_IsTrue(object.ptr()));
      return converted();
    case FORTVEC_REAL:
      if (!PyFloat_CheckExact(object.ptr()) && PyComplex_Check(object.ptr())) return false;
      runtime::store_real(address, bytes, PyFloat_AsDouble(object.ptr()));
      return converted();
    case FORTVEC_COMPLEX: {
      const Py_complex number = PyComplex_AsCComplex(object.ptr());
      runtime::store_real(address, bytes / 2, number.real);
      runtime::store_real(address + bytes / 2, bytes / 2, number.imag);
      return converted();
    }
    case FORTVEC_CHARACTER: {
      if (!PyUnicode_Check(object.ptr()) && !PyBytes_Check(object.ptr())) return false;
      const std::string text = encode(object);
      runtime::assign_text(address, bytes, text.data(), std::ssize(text));
      return true;
    }
    default: return false;
  }
}

}  // namespace fortvec::python
