#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Rebuilds every address from its linear form, the constant going to the immediate. In innermost loops this
// is strength reduction: with indexed addressing, all streams of one step share an index, which is the loop's
// own counter where a scale fits; a stream alone in its step, and every stream on other machines, gets a
// pointer. Leaves invariant partial sums to be hoisted, and duplicates to be merged.
void choose_addresses(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
