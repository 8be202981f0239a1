#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/explain_graph.hpp"
#include "cli/explain_text.hpp"
#include "cli/html/explain_page.hpp"

namespace fortvec::cli {

namespace {

void write_page(const Invocation& invocation, const std::vector<SourceText>& files,
                const api::Explanation& explanation) {
  api::Options options = invocation.options;
  options.callers = api::Callers::Anyone;
  api::Compilation compilation(files, options);
  compilation.translated_text(invocation.dialect);
  write_file(invocation.html, html::explain_page(explanation, compilation.program()),
             compilation.file_names());
}

}  // namespace

int explain(const Invocation& invocation) {
  const std::vector<SourceText> files = api::read_files(invocation.files);
  const api::Explanation explanation = api::explain(files, invocation.options);
  if (!invocation.html.empty()) write_page(invocation, files, explanation);
  print_message(render(explanation.warnings, explanation.sources));
  print_result(invocation.json  ? api::to_json(explanation)
               : invocation.dot ? explanation_graph(explanation)
                                : explanation_text(explanation));
  return 0;
}

}  // namespace fortvec::cli
