// fortvec._native: programs and modules, nearly as fortvec.h has them. _native.pyi lists the types.
#include <list>
#include <memory>

#include "api/python/binding.hpp"

namespace fortvec::python {
namespace {

using Externals = std::shared_ptr<std::list<Callback>>;

struct Program {
  std::unique_ptr<fortvec_program, void (*)(fortvec_program*)> handle{fortvec_program_new(),
                                                                      fortvec_program_free};
  Externals externals = std::make_shared<std::list<Callback>>();
};

struct Instance {
  Externals externals;
  std::unique_ptr<fortvec_module, void (*)(fortvec_module*)> handle{nullptr, fortvec_module_free};
};

// The bytes of a COMMON block, which keep their instance alive.
struct Block {
  py::object instance;
  uint8_t* address;
  py::ssize_t size;
};

template <class Action>
void check_unlocked(Action action) {
  fortvec_error* error = nullptr;
  {
    const py::gil_scoped_release unlocked;
    error = action();
  }
  check(error);
}

template <class Make>
Instance make_instance(const Externals& externals, Make make) {
  fortvec_module* module = nullptr;
  check_unlocked([&] { return make(&module); });
  Instance instance{externals, {module, fortvec_module_free}};
  connect_streams(module);
  return instance;
}

py::bytes take_text(char* text) {
  const std::unique_ptr<char, void (*)(char*)> owner(text, fortvec_text_free);
  return text;
}

template <fortvec_error* (*Make)(const fortvec_program*, char**)>
py::bytes text_of(const Program& program) {
  char* text = nullptr;
  check_unlocked([&] { return Make(program.handle.get(), &text); });
  return take_text(text);
}

py::tuple simulate(const Program& program) {
  char* report = nullptr;
  char* output = nullptr;
  check_unlocked([&] { return fortvec_simulate(program.handle.get(), &report, &output); });
  return py::make_tuple(take_text(report), take_text(output));
}

// The fields of _procedures.Variable.
py::object describe(const fortvec_variable* variable) {
  if (variable == nullptr) return py::none();
  py::list shape;
  for (int dimension = 0; dimension < variable->rank; ++dimension) {
    const size_t extent = variable->extents[dimension];
    shape.append(extent == FORTVEC_UNKNOWN ? py::object(py::none()) : py::int_(extent));
  }
  const bool is_data = variable->type != FORTVEC_PROCEDURE;
  return py::make_tuple(
      variable->name, variable->declaration,
      is_data ? py::object(py::str(dtype_name(variable->type, variable->size))) : py::none(),
      py::tuple(shape), variable->written != 0, variable->offset);
}

const fortvec_procedure& find_procedure(const Instance& instance, const char* name) {
  const fortvec_procedure* procedure = fortvec_find_procedure(instance.handle.get(), name);
  if (procedure == nullptr) throw py::key_error(name);
  return *procedure;
}

py::tuple signature_of(const Instance& instance, const char* name) {
  const fortvec_procedure& procedure = find_procedure(instance, name);
  py::list arguments;
  for (size_t at = 0; at < procedure.argument_count; ++at)
    arguments.append(describe(procedure.arguments[at]));
  return py::make_tuple(py::bytes(procedure.file), procedure.line, describe(procedure.result), arguments);
}

py::list procedure_names(const Instance& instance) {
  py::list names;
  for (auto next = fortvec_procedures(instance.handle.get()); *next != nullptr; ++next)
    names.append((*next)->name);
  return names;
}

py::dict commons_of(const py::object& self) {
  fortvec_module* module = self.cast<Instance&>().handle.get();
  py::dict blocks;
  for (auto common = fortvec_commons(module); *common != nullptr; ++common) {
    py::list members;
    for (auto member = (*common)->members; *member != nullptr; ++member) members.append(describe(*member));
    const Block block{self, static_cast<uint8_t*>(fortvec_common_address(module, *common)),
                      static_cast<py::ssize_t>((*common)->size)};
    blocks[(*common)->name] = py::make_tuple(py::memoryview(py::cast(block)), members);
  }
  return blocks;
}

void bind_program(py::module_& module) {
  py::class_<Program>(module, "Program")
      .def(py::init())
      .def("add_text",
           [](Program& self, const std::string& name, const std::string& text) {
             check(fortvec_add_text(self.handle.get(), name.empty() ? nullptr : name.c_str(), text.data(),
                                    text.size()));
           })
      .def("set_option", [](Program& self, const char* name,
                            const char* value) { check(fortvec_set_option(self.handle.get(), name, value)); })
      .def("define",
           [](Program& self, const char* name, const py::function& callable) {
             check(fortvec_define(self.handle.get(), name, self.externals->emplace_back(callable).value()));
           })
      .def("compile",
           [](const Program& self) {
             return make_instance(self.externals,
                                  [&](auto made) { return fortvec_compile(self.handle.get(), made); });
           })
      .def("translate", text_of<fortvec_translate>)
      .def("explain", text_of<fortvec_explain>)
      .def("simulate", simulate);
}

void bind_instance(py::module_& module) {
  py::class_<Block>(module, "Block", py::buffer_protocol()).def_buffer([](Block& self) {
    return py::buffer_info(self.address, self.size);
  });
  py::class_<Instance>(module, "Instance")
      .def("new_instance",
           [](const Instance& self) {
             return make_instance(self.externals,
                                  [&](auto made) { return fortvec_new_instance(self.handle.get(), made); });
           })
      .def("run",
           [](const Instance& self) { check_unlocked([&] { return fortvec_run(self.handle.get()); }); })
      .def("warnings",
           [](const Instance& self) { return python::describe(fortvec_warnings(self.handle.get())); })
      .def("procedure_names", procedure_names)
      .def("signature", signature_of)
      .def("commons", commons_of)
      .def("procedure", [](const py::object& self, const char* name, const py::object& outcome) {
        const auto& instance = self.cast<Instance&>();
        return make_procedure(helper("_native", "Procedure"), self, instance.handle.get(),
                              &find_procedure(instance, name), outcome);
      });
}

}  // namespace
}  // namespace fortvec::python

PYBIND11_MODULE(_native, module) {
  module.attr("version") = fortvec_version();
  module.attr("Procedure") = fortvec::python::make_procedure_type();
  fortvec::python::bind_program(module);
  fortvec::python::bind_instance(module);
}
