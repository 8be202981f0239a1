// A vector load cannot be served from recent stores that lie differently, and waits until they reach the
// cache.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs the lanes chosen. Marks the inner loops that would meet such stores from the last time round the loop
// outside them, so that the iterations at risk run serially.
void avoid_recent_stores(Scheduling& scheduling);

}  // namespace fortvec::schedule
