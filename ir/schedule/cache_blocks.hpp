#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs the shapes chosen. Where a jammed loop sweeps the same matrix again for each of its strips, as in a
// matrix product, takes the rows in blocks that stay in the second-level cache from one sweep to the next.
// Both loops are vector, so the order of their iterations is free.
void block_for_cache(Scheduling& scheduling);

}  // namespace fortvec::schedule
