#pragma once

#include <string>

#include "api/explanation.hpp"

namespace fortvec::cli::html {

// Each loop nest beside its translation, with its verdicts and its dependence graph. `translated` is the same
// source as Compilation::translated_text leaves it, with its units in the same order.
std::string explain_page(const api::Explanation& explanation, const Program& translated);

}  // namespace fortvec::cli::html
