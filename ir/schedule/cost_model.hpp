// Estimates of time in clock cycles, with data in the nearest cache. Only their ratios matter.
#pragma once

#include "ir/lowering_options.hpp"
#include "ir/schedule/loop_facts.hpp"

namespace fortvec::schedule {

// Its trip count if that is constant, and otherwise a typical one.
double expected_trips(const Do& loop);

struct IterationCost {
  double throughput = 0;  // if iterations overlap freely
  double latency = 0;     // of the chain from one iteration to the next

  double cycles() const { return std::max(throughput, latency); }
};

// One scalar iteration of the loop's own statements, leaving out inner loops.
IterationCost scalar_iteration_cost(const Do& loop, const ir::LowerOptions& options);
// Of one iteration, with all the turns of the loops inside it.
double scalar_cost_with_loops(const Do& loop, const ir::LowerOptions& options);
// One register of iterations of a vector loop, inner loops included.
double strip_cost(const Do& loop, int lanes, const ir::LowerOptions& options);
// Whether square roots keep the divider so busy that the multipliers, which can find them too, stand idle.
bool waits_for_roots(const Do& loop, const ir::LowerOptions& options);
// The whole of a vector loop, run across so many lanes.
double vector_loop_cost(const Do& loop, int lanes, const ir::LowerOptions& options);

}  // namespace fortvec::schedule
