#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace fortvec::cli {

int translate(const Invocation& invocation) {
  api::Options options = invocation.options;
  options.callers = api::Callers::Anyone;
  options.source.keep_comments = true;
  api::Compilation compilation(api::read_files(invocation.files), options);
  const std::string text = compilation.translated_text(invocation.dialect);
  print_warnings(compilation);
  if (invocation.output.empty()) {
    print_result(text);
  } else {
    write_file(invocation.output, text, compilation.file_names());
  }
  return 0;
}

}  // namespace fortvec::cli
