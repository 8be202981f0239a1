// A compiled program on the host, with an instance of its own.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "api/pipeline.hpp"
#include "jit/native_code.hpp"
#include "runtime/instance.hpp"

namespace fortvec::api {

struct LinkOptions {
  // Externals are looked for here first; then in the libraries, by gfortran's names; then in the runtime.
  std::function<const void*(const std::string& name)> host_procedure;
  std::vector<std::string> libraries;
  // A missing procedure is then an error only when it is called.
  bool allow_missing = false;
  bool listing = false;
};

// Finds the externals of a module, and keeps their libraries loaded.
class Linker {
 public:
  // Throws Rejection for a library that will not load, or a procedure that is missing.
  Linker(Compilation& compilation, const LinkOptions& options);

  // By index into Module::procedures; null if it is no external, or is missing.
  const void* address(int procedure) const { return addresses_[procedure]; }

 private:
  std::vector<std::shared_ptr<void>> libraries_;
  std::vector<const void*> addresses_;
};

// With DATA values and constants in its storage. Throws Rejection if there is no room for it.
std::unique_ptr<runtime::Instance> new_instance(Compilation& compilation);
// Closes the files of a program that ended so. A failure to do that takes the place of a success.
runtime::Outcome finish_program(runtime::Instance& instance, const runtime::Outcome& outcome);

class Executable {
 public:
  // The compilation is not needed afterwards.
  explicit Executable(Compilation& compilation, const LinkOptions& options = {});

  runtime::Instance& instance() { return *instance_; }
  const jit::NativeCode& code() const { return code_; }
  // In gfortran's convention, to be called under runtime::guard. Null if there is none of that name.
  const void* find(const std::string& name) const;

  // Runs the main program, then closes its files.
  runtime::Outcome run_main();
  // The same, for a caller that handles faults and owns its stack: see runtime::enter_behind_fence.
  runtime::Outcome run_main_behind_fence();

 private:
  Linker linker_;
  std::unique_ptr<runtime::Instance> instance_;
  jit::NativeCode code_;
  std::vector<ir::Procedure> procedures_;
  int main_procedure_;
};

}  // namespace fortvec::api
