// Unrolls the loops over a few components, such as DO K = 1, 3, so that the long loop around them is
// innermost.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Needs a normalized block whose constants have been substituted. True if it changed anything.
bool unroll_short_loops(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
