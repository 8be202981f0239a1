#pragma once

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Needs a function in SSA form, with frequencies.
// Guarantees real registers only, no phis, results in the registers tied to them, and spills in frame slots.
// The instructions that it adds leave the flags alone. Blocks' lists of predecessors are stale afterwards.
//
// One walk over the blocks keeps track of what each register holds, and when none is free gives up the value
// whose next use is furthest off. What a loop keeps in registers is settled at its head, from the pressure
// within it, so that spills and reloads fall outside (after Braun and Hack, CC 2009). Moves on the edges then
// reconcile neighbouring blocks.
void allocate_registers(Function& function);

}  // namespace fortvec::jit
