// Calls from Fortran into Python: callables, and the standard streams.
#include <cerrno>

#include "api/python/binding.hpp"

namespace fortvec::python {
namespace {

[[noreturn]] void refuse(const fortvec_invocation& call, const std::string& fault) {
  PyErr_Format(helper("_errors", "ArgumentError").ptr(), "the callback for '%s' %s", call.signature->name,
               fault.c_str());
  throw py::error_already_set();
}

py::object view_of(const fortvec_value& value, size_t count, const py::object& shape) {
  const auto memory = py::memoryview::from_memory(value.address, static_cast<Py_ssize_t>(count * value.size),
                                                  value.read_only != 0);
  return helper("_arrays", "view")(memory, dtype_name(value.type, value.size), shape);
}

// With its declared shape if that is known, and otherwise flat.
py::object declared_view(const fortvec_invocation& call, size_t position) {
  const fortvec_variable& argument = *call.signature->arguments[position];
  const fortvec_value& value = call.arguments[position];
  if (value.count == FORTVEC_UNKNOWN) {
    refuse(call, std::string("takes an array, '") + argument.name +
                     "', whose length is not declared; pass fortvec.Callback(function, shapes={" +
                     std::to_string(position) + ": ...})");
  }
  size_t extents[FORTVEC_MAX_RANK];
  fortvec_extents(call.module, call.signature, call.arguments, position, extents);
  py::list shape;
  size_t count = 1;
  for (int dimension = 0; dimension < argument.rank; ++dimension) {
    shape.append(extents[dimension]);
    count *= extents[dimension] == FORTVEC_UNKNOWN ? 0 : extents[dimension];
  }
  return view_of(value, value.count,
                 count == value.count && count != 0 ? py::object(shape) : py::int_(value.count));
}

void store(const fortvec_invocation& call, const fortvec_value& place, py::handle object) {
  if (store_scalar(place, object)) return;
  refuse(call, "returned " + std::string(py::repr(object)).substr(0, 60) + " where " +
                   dtype_name(place.type, place.size) + " is needed");
}

// A dict gives scalar arguments new values by position, and the result under None.
void take_answer(const fortvec_invocation& call, const py::object& answer) {
  const bool is_function =
      call.result != nullptr && std::string(call.signature->result->name) == call.signature->name;
  if (!PyDict_Check(answer.ptr())) {
    if (call.result != nullptr && (is_function || !answer.is_none())) store(call, *call.result, answer);
    return;
  }
  if (is_function && !answer.contains(py::none())) refuse(call, "returned a dict with no result under None");
  for (const auto [key, object] : py::reinterpret_borrow<py::dict>(answer)) {
    const size_t position = PyLong_Check(key.ptr()) ? key.cast<py::ssize_t>() : FORTVEC_UNKNOWN;
    if (key.is_none() && call.result != nullptr) {
      store(call, *call.result, object);
    } else if (position < call.signature->argument_count && call.arguments[position].read_only == 0 &&
               call.signature->arguments[position]->rank == 0) {
      store(call, call.arguments[position], object);
    } else {
      refuse(call, "returned the key " + std::string(py::repr(key)) +
                       ", which is not the position of a scalar variable");
    }
  }
}

int write_stream(void* name, const char* bytes, size_t length) {
  const py::gil_scoped_acquire lock;
  try {
    helper("_streams", "write")(static_cast<const char*>(name), py::bytes(bytes, length));
    return 0;
  } catch (...) {
    keep_exception();
    return EIO;
  }
}

ptrdiff_t read_stream(void* /*context*/, char* buffer, size_t capacity) {
  const py::gil_scoped_acquire lock;
  try {
    return static_cast<ptrdiff_t>(encode(helper("_streams", "read")(capacity)).copy(buffer, capacity));
  } catch (...) {
    keep_exception();
    return -EIO;
  }
}

}  // namespace

Callback::Callback(py::handle callable)
    : callable_(py::reinterpret_borrow<py::object>(callable)),
      shapes_(py::getattr(callable, "_fortvec_shapes", py::none())) {
  const auto enter = [](void* self, const fortvec_invocation* call) -> const char* {
    const py::gil_scoped_acquire lock;
    try {
      static_cast<Callback*>(self)->invoke(*call);
      return nullptr;
    } catch (...) {
      keep_exception();
      return "a callback raised an exception";
    }
  };
  callback_ = {enter, this};
}

void Callback::invoke(const fortvec_invocation& call) const {
  const size_t count = call.signature->argument_count;
  const auto has_shape = [&](size_t position) { return !shapes_.is_none() && shapes_.contains(position); };
  py::list arguments(count);
  for (size_t at = 0; at < count; ++at) {
    if (has_shape(at)) {
      arguments[at] = py::none();
    } else {
      arguments[at] =
          call.signature->arguments[at]->rank > 0 ? declared_view(call, at) : load_scalar(call.arguments[at]);
    }
  }
  for (size_t at = 0; at < count; ++at) {
    if (!has_shape(at)) continue;
    const py::object shape = shapes_[py::int_(at)](*arguments);
    arguments[at] = view_of(call.arguments[at], helper("_arrays", "size_of")(shape).cast<size_t>(), shape);
  }
  take_answer(call, callable_(*arguments));
}

void connect_streams(fortvec_module* module) {
  check(fortvec_set_output(module, write_stream, const_cast<char*>("stdout")));
  check(fortvec_set_error_output(module, write_stream, const_cast<char*>("stderr")));
  check(fortvec_set_input(module, read_stream, nullptr));
}

}  // namespace fortvec::python
