#pragma once

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

// Writes out statement functions, and puts the running value first in `s = MAX(x, s)` and its kin. Fortran
// leaves the result of MAX open where the order matters (NaN, zeros of both signs), and only this order is a
// plain reduction. A clamp such as `x = MAX(0.0, x)` stays as it is.
void standardize_spelling(Block& block);

}  // namespace fortvec::analysis::normalize
