#include "api/library/module.hpp"

#include <set>

#include "api/library/callback.hpp"

namespace fortvec::api {
namespace {

std::vector<std::string> names_of(const std::map<std::string, HostProcedure>& externals) {
  std::vector<std::string> names;
  names.reserve(externals.size());
  for (const auto& external : externals) names.push_back(external.first);
  return names;
}

// Those that neither a library nor the runtime has, if they are allowed.
std::set<std::string> missing_procedures(Compilation& compilation, const LinkOptions& link) {
  std::set<std::string> names;
  if (!link.allow_missing) return names;
  const Linker linker(compilation, link);
  const std::vector<ir::Procedure>& procedures = compilation.module().procedures;
  for (int at = 0; at < std::ssize(procedures); ++at) {
    if (procedures[at].function < 0 && linker.address(at) == nullptr) names.insert(procedures[at].name);
  }
  return names;
}

runtime::Sink sink_of(fortvec_writer writer, void* context) {
  if (writer == nullptr) return nullptr;
  return [=](std::string_view bytes) { return writer(context, bytes.data(), bytes.size()); };
}

}  // namespace

Compiled::Compiled(const fortvec_program& program)
    : compilation(program.files, program.options),
      link(program.link),
      externals(program.externals),
      catalogue(compilation, names_of(externals)),
      warnings(compilation.warnings().all(), compilation.file_names()) {}

}  // namespace fortvec::api

using namespace fortvec::api;
using fortvec::lower_case;

fortvec_module::fortvec_module(std::shared_ptr<Compiled> shared) : compiled(std::move(shared)) {
  const std::scoped_lock lock(compiled->mutex);
  LinkOptions link = compiled->link;
  const std::set<std::string> missing = missing_procedures(compiled->compilation, link);
  link.host_procedure = [&](const std::string& name) -> const void* {
    const auto found = compiled->externals.find(name);
    if (found == compiled->externals.end()) {
      return missing.contains(name) ? address_of_missing(name, *this, external_closures) : nullptr;
    }
    return address_of(found->second, *this, compiled->catalogue.external(name), external_closures);
  };
  executable.emplace(compiled->compilation, link);
  for (const fortvec::ir::CommonBlock& block : compiled->compilation.module().commons) {
    const auto* common = static_cast<const Common*>(fortvec_find_common(this, block.name.c_str()));
    if (common != nullptr) commons[common->storage] = instance().static_storage() + block.offset;
  }
}

fortvec_module::~fortvec_module() { fortvec_error_free(untaken_error); }

const Signature& fortvec_module::own(const fortvec_procedure* procedure) const {
  const auto& signature = static_cast<const Signature&>(required(procedure, "the procedure"));
  if (signature.owner != &compiled->catalogue || signature.procedure < 0) {
    throw BadUse(std::string("'") + signature.name + "' is not a procedure of this module");
  }
  return signature;
}

fortvec_error* fortvec_compile(const fortvec_program* program, fortvec_module** module) {
  return catching([&] {
    required(module, "the place for the module") = nullptr;
    *module = new fortvec_module(std::make_shared<Compiled>(required(program, "the program")));
  });
}

fortvec_error* fortvec_new_instance(const fortvec_module* module, fortvec_module** instance) {
  return catching([&] {
    required(instance, "the place for the instance") = nullptr;
    *instance = new fortvec_module(required(module, "the module").compiled);
  });
}

void fortvec_module_free(fortvec_module* module) { delete module; }

const fortvec_diagnostic* const* fortvec_warnings(const fortvec_module* module) {
  return module->compiled->warnings.data();
}

const fortvec_procedure* const* fortvec_procedures(const fortvec_module* module) {
  return module->compiled->catalogue.procedures();
}

const fortvec_common* const* fortvec_commons(const fortvec_module* module) {
  return module->compiled->catalogue.commons();
}

const fortvec_procedure* fortvec_find_procedure(const fortvec_module* module, const char* name) {
  if (module == nullptr || name == nullptr) return nullptr;
  return module->compiled->catalogue.find_procedure(lower_case(name));
}

const fortvec_common* fortvec_find_common(const fortvec_module* module, const char* name) {
  if (module == nullptr || name == nullptr) return nullptr;
  const std::string wanted = lower_case(name);
  const fortvec_common* const* common = fortvec_commons(module);
  while (*common != nullptr && (*common)->name != wanted) ++common;
  return *common;
}

void* fortvec_common_address(fortvec_module* module, const fortvec_common* common) {
  if (module == nullptr || common == nullptr) return nullptr;
  const auto found = module->commons.find(static_cast<const Common*>(common)->storage);
  return found == module->commons.end() ? nullptr : found->second;
}

fortvec_error* fortvec_run(fortvec_module* module) {
  return catching([&]() -> fortvec_error* {
    if (required(module, "the module").compiled->compilation.module().main_procedure < 0) {
      throw BadUse("there is no main program");
    }
    const fortvec::runtime::Outcome outcome = module->executable->run_main();
    return outcome.code == 0 ? nullptr : error_of(outcome);
  });
}

fortvec_error* fortvec_set_output(fortvec_module* module, fortvec_writer writer, void* context) {
  return catching([&] { required(module, "the module").instance().set_output(sink_of(writer, context)); });
}

fortvec_error* fortvec_set_error_output(fortvec_module* module, fortvec_writer writer, void* context) {
  return catching(
      [&] { required(module, "the module").instance().set_error_output(sink_of(writer, context)); });
}

fortvec_error* fortvec_set_input(fortvec_module* module, fortvec_reader reader, void* context) {
  return catching([&] {
    fortvec::runtime::Source source;
    if (reader != nullptr)
      source = [=](char* buffer, size_t capacity) { return reader(context, buffer, capacity); };
    required(module, "the module").instance().set_input(std::move(source));
  });
}
