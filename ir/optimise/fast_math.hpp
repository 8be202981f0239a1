#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Both change rounding, so are only for Function::fast_math. Neither reaches through a Fence.

// Divides by multiplying with the reciprocal where that can leave the loop or its critical path, and regroups
// sums and products so that what an iteration takes from the one before comes last.
void regroup_reals(Editor& editor, const LoopNest& nest);

// Fuses products into the sums that alone use them. A negated operand of a MulAdd stands for a subtraction.
void fuse_multiply_adds(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
