#pragma once

#include <string>

#include "api/explanation.hpp"

namespace fortvec::cli {

// A paragraph for each loop, and a count at the end.
std::string explanation_text(const api::Explanation& explanation);
// One dependence as a sentence, without its full stop.
std::string describe(const analysis::DependenceRemark& dependence);

}  // namespace fortvec::cli
