// What the parts of the Python extension share. It is a client of fortvec.h like any other.
#pragma once

#include <pybind11/pybind11.h>

#include <string>

#include "api/include/fortvec.h"

namespace fortvec::python {

namespace py = pybind11;

// Raises the error, if there is one, and frees it.
void check(fortvec_error* error);
// Inside a handler: keeps the exception for `check` to raise once the call that it ends has returned.
void keep_exception() noexcept;
py::list describe(const fortvec_diagnostic* const* diagnostics);

// A function of one of the package's Python modules.
py::object helper(const char* module, const char* function);

// ---- values.cpp ----

// NumPy's name for the type: "float64", "S8".
std::string dtype_name(fortvec_type type, size_t size);
py::object decode(const char* bytes, size_t length);
// Of a str or bytes.
std::string encode(py::handle text);
py::object load_scalar(const fortvec_value& value);
// False if the object is not of a kind that the type takes without loss.
bool store_scalar(const fortvec_value& place, py::handle object);

// ---- callbacks.cpp ----

class Callback {
 public:
  explicit Callback(py::handle callable);
  Callback(const Callback&) = delete;

  fortvec_value value() { return fortvec_callback_value(&callback_); }

 private:
  void invoke(const fortvec_invocation& call) const;

  py::object callable_;
  py::object shapes_;  // by position; None unless the callable is a fortvec.Callback
  fortvec_callback callback_;
};

// To sys.stdout, sys.stderr and sys.stdin, whatever they are at the time.
void connect_streams(fortvec_module* module);

// ---- procedure.cpp ----

py::object make_procedure_type();
// `owner` keeps the module alive. `outcome` is the named tuple that a call returns, or None.
py::object make_procedure(py::handle type, py::object owner, fortvec_module* module,
                          const fortvec_procedure* signature, py::object outcome);

}  // namespace fortvec::python
