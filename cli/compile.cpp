#include "api/executable.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "ir/print.hpp"

namespace fortvec::cli {

int compile(const Invocation& invocation) {
  api::Options options = invocation.options;
  options.callers = api::Callers::Anyone;
  api::Compilation compilation(api::read_files(invocation.files), options);
  if (invocation.dump == "parsed") print_result(print(compilation.program()));
  compilation.translation();
  if (invocation.dump == "tree") print_result(print(compilation.program()));
  if (invocation.dump == "ir") print_result(ir::to_string(compilation.module()));
  const api::Executable executable(
      compilation,
      {.libraries = invocation.libraries, .allow_missing = true, .listing = invocation.dump == "asm"});
  print_result(executable.code().listing());
  print_warnings(compilation);
  return 0;
}

}  // namespace fortvec::cli
