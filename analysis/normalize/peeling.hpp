#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Needs a normalized block. Where a subscript reads an integer left by the previous iteration (IM1 = I), runs
// the first iteration apart, so that in the rest the integer follows from the index. True if it changed
// anything.
bool peel_wrap_arounds(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
