// Fits translated loops to a machine.
#pragma once

#include <optional>

#include "frontend/tree.hpp"
#include "ir/lower/lower.hpp"

namespace fortvec::schedule {

class Scheduler {
 public:
  // `verdicts` may be null.
  Scheduler(Unit& unit, const ir::LowerOptions& options, ir::LoopVerdicts* verdicts)
      : unit_(unit), options_(options), verdicts_(verdicts) {}

  // Guarantees statements with the effect of the nest's translated side, in which each vector loop has the
  // shape that the cost model prefers, and around any statement at most one loop runs across lanes and one is
  // jammed. Nothing if there is no vector loop.
  std::optional<Block> schedule(const Nest& nest);

 private:
  Unit& unit_;
  const ir::LowerOptions& options_;
  ir::LoopVerdicts* verdicts_;
  std::optional<std::vector<const Symbol*>> versioned_by_hand_;
};

}  // namespace fortvec::schedule
