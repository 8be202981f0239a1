#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs the shapes chosen. A strip that adds up all the columns of a large matrix, as in Y = Y + A*X, takes a
// few lines from each, which the processor cannot fetch ahead. This goes down a few columns at a time
// instead. Each element still gets its terms in order.
void group_columns(Scheduling& scheduling);

}  // namespace fortvec::schedule
