// The type of a Fortran procedure. It is written against Python's own C API, since pybind11's dispatch would
// cost more than all the rest of a call.
#include <alloca.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "api/python/arguments.hpp"

// This needs Python.h before it.
#include <structmember.h>

namespace fortvec::python {
namespace {

class Caller {
 public:
  Caller(py::object owner, fortvec_module* module, const fortvec_procedure* signature, py::object outcome)
      : owner_(std::move(owner)),
        module_(module),
        signature_(*signature),
        outcome_(std::move(outcome)),
        known_(signature->argument_count) {}

  py::object call(PyObject* const* objects);
  const fortvec_procedure& signature() const { return signature_; }

 private:
  fortvec_value own_procedure(py::handle object) const;
  py::object outcome_of(const fortvec_value* values, const fortvec_value* result) const;

  py::object owner_;
  fortvec_module* module_;
  const fortvec_procedure& signature_;
  py::object outcome_;
  std::vector<KnownArray> known_;
};

struct Procedure {
  PyObject head;
  vectorcallfunc call;
  PyObject* attributes;
  Caller* caller;
};

Procedure& as_procedure(PyObject* object) { return *reinterpret_cast<Procedure*>(object); }

void free_procedure(PyObject* self) {
  PyTypeObject* type = Py_TYPE(self);
  PyObject_GC_UnTrack(self);
  Py_CLEAR(as_procedure(self).attributes);
  delete as_procedure(self).caller;
  type->tp_free(self);
  Py_DECREF(type);
}

// A procedure of the same module is called directly, not through Python.
fortvec_value Caller::own_procedure(py::handle object) const {
  if (Py_TYPE(object.ptr())->tp_dealloc != free_procedure) return {};
  const Caller* other = as_procedure(object.ptr()).caller;
  if (other->module_ != module_) return {};
  return fortvec_function_value(fortvec_function_pointer(module_, &other->signature_));
}

// Releasing the GIL costs as much as all the rest of a short call. It is kept only where the arrays are small
// and the interpreter has no other thread that could want it.
bool may_keep_lock(std::span<const fortvec_value> values) {
  constexpr size_t kFewElements = 256;
  for (const fortvec_value& value : values) {
    if (value.count > kFewElements) return false;
  }
  const PyThreadState* thread = PyThreadState_Get();
  return thread->prev == nullptr && thread->next == nullptr;
}

py::object Caller::call(PyObject* const* objects) {
  const size_t count = signature_.argument_count;
  auto* const values = static_cast<fortvec_value*>(alloca((count + 1) * sizeof(fortvec_value)));
  auto* const scalars = static_cast<Scalar*>(alloca((count + 1) * sizeof(Scalar)));
  std::optional<Arguments> held;  // most calls need none
  const auto arguments = [&]() -> Arguments& { return held ? *held : held.emplace(signature_); };
  for (size_t at = 0; at < count; ++at) {
    const fortvec_variable& dummy = *signature_.arguments[at];
    if (convert_quickly(dummy, objects[at], known_[at], scalars[at], values[at])) continue;
    if (dummy.type == FORTVEC_PROCEDURE) {
      values[at] = own_procedure(objects[at]);
      if (values[at].address != nullptr) continue;
    }
    values[at] = arguments().convert(dummy, objects[at], known_[at], scalars[at]);
  }
  fortvec_value* result = nullptr;
  if (const fortvec_variable* declared = signature_.result) {
    constexpr size_t kAssumedLength = 1024;
    result = &values[count];
    *result = {&scalars[count], declared->type, 0, declared->size, 1};
    if (declared->type == FORTVEC_CHARACTER) {
      *result = arguments().new_text("", declared->size != FORTVEC_UNKNOWN ? declared->size : kAssumedLength);
    }
  }
  PyThreadState* thread = may_keep_lock({values, count}) ? nullptr : PyEval_SaveThread();
  fortvec_error* error = fortvec_call(module_, &signature_, values, count, result);
  if (thread != nullptr) PyEval_RestoreThread(thread);
  if (error != nullptr) check(error);
  if (!outcome_.is_none()) return outcome_of(values, result);
  return result != nullptr ? load_scalar(*result) : py::none();
}

py::object Caller::outcome_of(const fortvec_value* values, const fortvec_value* result) const {
  py::list fields;
  if (result != nullptr) fields.append(load_scalar(*result));
  for (size_t at = 0; at < signature_.argument_count; ++at) {
    const fortvec_variable& dummy = *signature_.arguments[at];
    if (dummy.rank == 0 && dummy.written != 0) fields.append(load_scalar(values[at]));
  }
  // As tuple.__new__(outcome, fields).
  PyObject* tuple = PyTuple_Type.tp_new(reinterpret_cast<PyTypeObject*>(outcome_.ptr()),
                                        py::make_tuple(fields).ptr(), nullptr);
  if (tuple == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(tuple);
}

// Keywords and a wrong count are sorted out in Python.
py::tuple in_order(PyObject* self, PyObject* const* objects, size_t positional, PyObject* keywords) {
  const py::object names = keywords != nullptr ? py::reinterpret_borrow<py::tuple>(keywords) : py::tuple();
  py::list given;
  for (size_t at = 0; at < positional + py::len(names); ++at) given.append(py::handle(objects[at]));
  return helper("_procedures", "in_order")(py::handle(self), given, names);
}

PyObject* call_procedure(PyObject* self, PyObject* const* objects, size_t flagged_count, PyObject* keywords) {
  try {
    Caller& caller = *as_procedure(self).caller;
    const size_t positional = PyVectorcall_NARGS(flagged_count);
    if (keywords == nullptr && positional == caller.signature().argument_count) {
      return caller.call(objects).release().ptr();
    }
    const py::tuple ordered = in_order(self, objects, positional, keywords);
    return caller.call(PySequence_Fast_ITEMS(ordered.ptr())).release().ptr();
  } catch (py::error_already_set& error) {
    error.restore();
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
  return nullptr;
}

int visit_procedure(PyObject* self, visitproc visit, void* arg) {
  Py_VISIT(as_procedure(self).attributes);
  Py_VISIT(Py_TYPE(self));
  return 0;
}

PyObject* show_procedure(PyObject* self) {
  return PyUnicode_FromFormat("<Fortran procedure %s>", as_procedure(self).caller->signature().name);
}

// With a __get__, help() and inspect take it for a function.
PyObject* get_procedure(PyObject* self, PyObject* /*object*/, PyObject* /*type*/) {
  Py_INCREF(self);
  return self;
}

}  // namespace

py::object make_procedure_type() {
  static PyMemberDef members[] = {{"__dictoffset__", T_PYSSIZET, offsetof(Procedure, attributes), READONLY},
                                  {"__vectorcalloffset__", T_PYSSIZET, offsetof(Procedure, call), READONLY},
                                  {}};
  static PyGetSetDef properties[] = {{"__dict__", PyObject_GenericGetDict}, {}};
  PyType_Slot slots[] = {{Py_tp_dealloc, reinterpret_cast<void*>(free_procedure)},
                         {Py_tp_traverse, reinterpret_cast<void*>(visit_procedure)},
                         {Py_tp_call, reinterpret_cast<void*>(PyVectorcall_Call)},
                         {Py_tp_repr, reinterpret_cast<void*>(show_procedure)},
                         {Py_tp_descr_get, reinterpret_cast<void*>(get_procedure)},
                         {Py_tp_members, members},
                         {Py_tp_getset, properties},
                         {}};
  PyType_Spec spec{"fortvec.Procedure", sizeof(Procedure), 0,
                   Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_HAVE_VECTORCALL, slots};
  PyObject* type = PyType_FromSpec(&spec);
  if (type == nullptr) throw py::error_already_set();
  reinterpret_cast<PyTypeObject*>(type)->tp_new = nullptr;
  return py::reinterpret_steal<py::object>(type);
}

py::object make_procedure(py::handle type, py::object owner, fortvec_module* module,
                          const fortvec_procedure* signature, py::object outcome) {
  auto caller = std::make_unique<Caller>(std::move(owner), module, signature, std::move(outcome));
  PyObject* object = PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(type.ptr()), 0);
  if (object == nullptr) throw py::error_already_set();
  as_procedure(object).call = call_procedure;
  as_procedure(object).caller = caller.release();
  return py::reinterpret_steal<py::object>(object);
}

}  // namespace fortvec::python
