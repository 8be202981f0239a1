#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// A nest whose loop, as written, has fewer than `trips` iterations is quicker run that way. It is spared the
// overlap guard, the start of each vector loop, and the pieces that the translator cut it into.
struct ShortRuns {
  const Do* loop = nullptr;  // in Nest::original, with bounds that may be evaluated before it; null for none
  int trips = 0;
};

// `scheduled` stands for the nest's translated side.
ShortRuns short_runs_of(const Nest& nest, const Block& scheduled, const ir::LowerOptions& options);

}  // namespace fortvec::schedule
