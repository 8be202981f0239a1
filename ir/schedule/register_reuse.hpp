// A vector load that follows a masked or overlapping store waits for that store to reach the cache. These
// passes keep such values in registers instead. Each needs an innermost loop.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// For a loop across lanes. An element that every path touches is loaded once, with no mask. One that is set
// under an IF and used again is stored once, at the end of the body.
void hold_conditional_elements(Scheduling& scheduling, Do& loop);

// For a loop across lanes. A load of what an earlier statement stored a few iterations before becomes a
// WrapAround of the stored value. Gives statements that must run first if the loop has iterations.
Block forward_recent_stores(Scheduling& scheduling, Do& loop);

// For a loop across lanes. Fetches beforehand a fixed element of an array that it stores to, such as the
// pivot row's in an elimination. Gives statements that must run first if the loop has iterations.
Block fetch_fixed_elements(Scheduling& scheduling, Do& loop);

// As forward_recent_stores, for the serial loop of a recurrence, inside the loops `around` that run in
// strips: the optimiser cannot tell that their copies store to different elements.
Block carry_recurrences(Scheduling& scheduling, Do& loop, const std::vector<const Do*>& around);

}  // namespace fortvec::schedule
