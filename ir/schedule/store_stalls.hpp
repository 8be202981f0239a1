// A vector load of what a masked store has just written a few elements ahead waits for that store, in every
// strip. In a loop of its own, the load comes long after.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Cuts innermost loops across lanes in two, between such a store and its load.
void cut_at_store_stalls(Scheduling& scheduling, Block& block);

}  // namespace fortvec::schedule
