// Fits translated loops to a machine.
#pragma once

#include <optional>

#include "frontend/tree.hpp"
#include "ir/lower/lower.hpp"

namespace fortvec::schedule {

// Guarantees statements of the effect of the translated side, in which each vector loop has
// the shape that the cost model prefers, with at most one loop across the lanes and one unrolled around any
// statement; or nothing if there is no vector loop. `verdicts` may be null.
std::optional<Block> schedule_nest(const Nest& nest, Unit& unit, const ir::LowerOptions& options,
                                   ir::LoopVerdicts* verdicts);

}  // namespace fortvec::schedule
