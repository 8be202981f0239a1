#include "api/executable.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/faults.hpp"

namespace fortvec::cli {
namespace {

// The tree and the IR are freed before the program starts.
api::Executable build(const Invocation& invocation) {
  api::Compilation compilation(api::read_files(invocation.files), invocation.options);
  api::Executable executable(compilation, {.libraries = invocation.libraries});
  print_warnings(compilation);
  return executable;
}

}  // namespace

int run(const Invocation& invocation) {
  api::Executable executable = build(invocation);
  executable.instance().set_arguments(invocation.program_arguments);
  const FaultWatch watch(executable.code());
  return report(executable.run_main_behind_fence());
}

}  // namespace fortvec::cli
