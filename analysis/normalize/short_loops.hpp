// Unrolls the loops over a few components, such as DO K = 1, 3, so that the long loop around them is
// innermost.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Whether the block holds a loop that is too long for that, or whose count is no constant.
bool has_long_loop(std::span<const Stmt> block);

// Needs a normalized block whose constants have been substituted. True if it changed anything.
bool unroll_short_loops(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
