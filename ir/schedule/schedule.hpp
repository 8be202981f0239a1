// Fits translated loops to a machine.
#pragma once

#include <optional>

#include "frontend/tree.hpp"
#include "ir/lowering_options.hpp"

namespace fortvec::schedule {

struct Schedule {
  bool as_written = false;  // the nest's original side is to run, whatever its guard says
  std::optional<Block>
      statements;  // else these stand for its translated side; nothing if that has no vector loop
  bool suits_short_runs = false;  // so they need not go to the nest as written
};

class Scheduler {
 public:
  // `verdicts` may be null.
  Scheduler(Unit& unit, const ir::LowerOptions& options, ir::LoopVerdicts* verdicts)
      : unit_(unit), options_(options), verdicts_(verdicts) {}

  // Guarantees statements with the effect of the nest's translated side, in which each vector loop has the
  // shape that the cost model prefers, and around any statement at most one loop runs across lanes and one is
  // jammed.
  Schedule schedule(const Nest& nest);

 private:
  Unit& unit_;
  const ir::LowerOptions& options_;
  ir::LoopVerdicts* verdicts_;
  std::optional<std::vector<const Symbol*>> versioned_by_hand_;
};

}  // namespace fortvec::schedule
