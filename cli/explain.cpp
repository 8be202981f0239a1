#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/explain_graph.hpp"
#include "cli/explain_text.hpp"

namespace fortvec::cli {

int explain(const Invocation& invocation) {
  const api::Explanation explanation = api::explain(api::read_files(invocation.files), invocation.options);
  print_message(render(explanation.warnings, explanation.sources));
  print_result(invocation.json  ? api::to_json(explanation)
               : invocation.dot ? explanation_graph(explanation)
                                : explanation_text(explanation));
  return 0;
}

}  // namespace fortvec::cli
