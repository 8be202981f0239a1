#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Moves arithmetic towards its uses: out of a loop when only later code needs it, and into the arm of a
// branch or the cold block that alone needs it. Needs dead code removed.
void sink_values(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
