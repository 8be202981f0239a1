#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Moves what a loop computes alike in every iteration to its preheader: arithmetic that cannot trap, and
// loads that nothing in the loop may overwrite and that are valid there. From a large outer loop only costly
// operations go, since their results would be spilled. Its cold blocks are left alone.
void hoist_invariants(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
