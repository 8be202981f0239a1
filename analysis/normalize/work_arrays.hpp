// Gives a scalar to each element of a small local array, such as D(3), that every iteration of a loop uses
// afresh.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// The unit's own, of a few elements, and under one name only.
bool is_work_array(const Symbol* symbol);

// Needs a normalized block. An innermost loop that sets such an array, and gives it only constant subscripts,
// uses scalars instead. They are loaded before it and stored after it. So it is for the fixed elements of
// a dummy that the loop never reads.
void replace_work_arrays(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
