// Fills in the remarks. Each function does nothing when there are none.
#pragma once

#include <string_view>
#include <vector>

#include "analysis/vectorize/candidate.hpp"

namespace fortvec::analysis::vectorize {

// A transformation that was applied to the loop at a place in the source.
struct Note {
  Location loop;
  std::string_view transform;
};

void report_dependences(const Stmt& nest, const NestContext& context);

// The loop's π-blocks and, if any is cyclic, why. Only the first report on a loop counts.
void report_analysis(const Candidate& candidate, const Place& place);

// The status of each loop and the vector dimensions of each statement, read from the finished code.
void report_result(const Block& code, const std::vector<Note>& notes, const Workspace& workspace);

}  // namespace fortvec::analysis::vectorize
