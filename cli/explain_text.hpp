#pragma once

#include <string>

#include "api/explanation.hpp"

namespace fortvec::cli {

// A paragraph for each loop, and a count at the end.
std::string explanation_text(const api::Explanation& explanation);
// "partly vector, with SIMD instructions"
std::string headline(const analysis::LoopRemark& loop, const ir::LoopVerdict& verdict);
std::string joined(const std::vector<std::string>& words);
// One dependence as a sentence, without its full stop.
std::string describe(const analysis::DependenceRemark& dependence);

}  // namespace fortvec::cli
