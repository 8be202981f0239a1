// Red-black sweeps that visit every point, and test each for its colour.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Needs a normalized block. An innermost loop whose whole body is under a test such as `MOD(I+J,2) == K`
// steps by two instead. True if it changed any.
bool step_over_other_parity(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
