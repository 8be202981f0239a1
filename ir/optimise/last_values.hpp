#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Code after a loop that wants a counter as it was in the last iteration takes the step off the next value
// instead. Otherwise both would be alive at the bottom of the loop, which costs a copy and a jump each time
// round. The simplifier would undo this, so no pass that simplifies may follow.
void recompute_last_values(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
