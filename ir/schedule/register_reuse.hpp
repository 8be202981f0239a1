// A vector load that follows a masked or overlapping store waits for that store to reach the cache. These
// passes keep such values in registers instead. Each needs an innermost loop that will run across lanes.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// An element that is set under an IF and is touched on every path becomes a scalar, loaded at most once and
// stored once.
void hold_conditional_elements(Scheduling& scheduling, Do& loop);

// A load of the element that an earlier statement stored a few iterations before becomes a WrapAround of the
// stored value. Gives the statements that must run before the loop, which they enter only if it has
// iterations.
Block forward_recent_stores(Scheduling& scheduling, Do& loop);

}  // namespace fortvec::schedule
