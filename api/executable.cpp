#include "api/executable.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <cstring>

#include "runtime/library.hpp"

namespace fortvec::api {
namespace {

void load_static_data(const ir::Module& module, runtime::Instance& instance) {
  for (const ir::StaticData& data : module.static_data) {
    std::byte* next = instance.static_storage() + data.offset;
    for (int64_t copy = 0; copy < data.repeat; ++copy, next += data.bytes.size()) {
      std::memcpy(next, data.bytes.data(), data.bytes.size());
    }
  }
}

jit::CodeOptions code_options(Compilation& compilation, const Linker& linker, bool listing) {
  const ir::Module& module = compilation.module();
  const Sources& sources = compilation.sources();
  return {.isa = compilation.options().isa,
          .resolve =
              [&](const ir::Procedure& procedure) {
                return linker.address(static_cast<int>(&procedure - module.procedures.data()));
              },
          .listing = listing,
          .describe_line =
              [&](Location location) {
                return sources.name(location.file) + ":" + std::to_string(location.line) + ": " +
                       printable(sources.line(location));
              }};
}

}  // namespace

Linker::Linker(Compilation& compilation, const LinkOptions& options) {
  for (const std::string& path : options.libraries) {
    // A bare name means the file here if there is one, and otherwise one on the system's path.
    const bool is_here = path.find('/') == std::string::npos && access(path.c_str(), F_OK) == 0;
    void* handle = dlopen((is_here ? "./" + path : path).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr) compilation.reject({}, std::string("cannot load a library: ") + dlerror());
    libraries_.emplace_back(handle, dlclose);
  }
  const auto find = [&](const std::string& name) -> const void* {
    if (const void* address = options.host_procedure ? options.host_procedure(name) : nullptr) return address;
    for (const auto& library : libraries_) {
      if (const void* address = dlsym(library.get(), (name + "_").c_str())) return address;
    }
    const runtime::LibraryProcedure* supplied = runtime::find_library_procedure(name);
    return supplied != nullptr ? supplied->address : nullptr;
  };
  Diagnostics missing;
  for (const ir::Procedure& procedure : compilation.module().procedures) {
    addresses_.push_back(procedure.function < 0 ? find(procedure.name) : nullptr);
    if (procedure.function < 0 && addresses_.back() == nullptr && !options.allow_missing) {
      missing.error(procedure.first_use,
                    "the procedure '" + procedure.name +
                        "' is not defined; add its source file, or a library with --library");
    }
  }
  if (missing.has_errors())
    throw Rejection(render(missing, compilation.sources()), missing.all(), compilation.file_names());
}

std::unique_ptr<runtime::Instance> new_instance(Compilation& compilation) {
  const ir::Module& module = compilation.module();
  try {
    auto instance = std::make_unique<runtime::Instance>(module.static_size, compilation.file_names());
    load_static_data(module, *instance);
    return instance;
  } catch (const std::bad_alloc&) {
    compilation.reject({}, "there is not enough memory for the program's " +
                               std::to_string(module.static_size) + " bytes of static storage");
  }
}

runtime::Outcome finish_program(runtime::Instance& instance, const runtime::Outcome& outcome) {
  const runtime::Outcome closing = instance.close_files();
  const bool closing_failed = closing.status == runtime::Outcome::Status::Failed;
  return closing_failed && outcome.status != runtime::Outcome::Status::Failed ? closing : outcome;
}

Executable::Executable(Compilation& compilation, const LinkOptions& options)
    : linker_(compilation, options),
      instance_(new_instance(compilation)),
      code_(compilation.module(), *instance_, code_options(compilation, linker_, options.listing)),
      procedures_(compilation.module().procedures),
      main_procedure_(compilation.module().main_procedure) {}

const void* Executable::find(const std::string& name) const {
  for (int at = 0; at < std::ssize(procedures_); ++at) {
    if (procedures_[at].name == name && procedures_[at].function >= 0) return code_.entry(at);
  }
  return nullptr;
}

runtime::Outcome Executable::run_main() {
  const void* entry = code_.entry(main_procedure_);
  return finish_program(*instance_, runtime::guard(*instance_, [&] { jit::call(entry, {}); }));
}

runtime::Outcome Executable::run_main_behind_fence() {
  const auto entry = reinterpret_cast<void (*)()>(const_cast<void*>(code_.entry(main_procedure_)));
  return finish_program(*instance_, runtime::guard(*instance_, [&] { runtime::enter_behind_fence(entry); }));
}

}  // namespace fortvec::api
