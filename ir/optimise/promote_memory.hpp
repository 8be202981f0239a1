#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Keeps in a register each fixed place that a loop stores to and that nothing else in it may write. The loads
// go, and the stores move to the exits unless something else may read the place. A place that the program
// would not write is not written. Needs invariants hoisted.
void promote_memory(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
