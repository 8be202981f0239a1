// Unroll-and-jam for an outer loop that cannot run in lockstep, because its inner loop is triangular or each
// column needs the one before. Four columns share one inner loop over the rows that they have in common, so
// their recurrences hide each other's latency, or a vector that they all update is loaded and stored once.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs the shapes chosen. Where the translator has turned or skewed the nest, tries `original` instead.
// True if it changed anything.
bool block_columns(Scheduling& scheduling, const Block& original);

}  // namespace fortvec::schedule
