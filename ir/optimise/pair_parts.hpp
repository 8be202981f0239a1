// Does scalar complex arithmetic on vectors of two lanes, where find_pairs says that it pays.
// Needs shuffles and fused multiply-add. Every result keeps its bits. What it joins from values
// that do not vary is left for hoist_invariants.
#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

void pair_parts(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
