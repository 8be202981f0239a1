#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Keeps in a register each fixed place that a loop stores to and that nothing else in it may write. The loads
// go. The stores move to the exits if every iteration makes one and nothing else may read the place;
// otherwise they stay, so that no store is made that the program would not make. Needs invariants hoisted.
void promote_memory(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
