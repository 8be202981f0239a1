#pragma once

#include "frontend/tree.hpp"
#include "ir/lowering_options.hpp"

namespace fortvec::schedule {

// How many iterations of a serial loop to lay end to end. More than one only for a few assignments with a
// constant step, so light that counting and stepping would be much of their work.
int unrolling_of(const Do& loop, const ir::LowerOptions& options);

// Whether to lay two iterations end to end, each with its own test, because each holds a short loop that ends
// by the data, as in a sort. The processor predicts that end from the last so many jumps, which then reach
// further back. No jump leaves such a loop.
bool runs_in_pairs(const Do& loop, const Unit& unit, const ir::LowerOptions& options);

}  // namespace fortvec::schedule
