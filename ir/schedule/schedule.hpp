// Fits translated loops to a machine.
#pragma once

#include <optional>

#include "frontend/tree.hpp"
#include "ir/lower/lower.hpp"

namespace fortvec::ir {

// Needs the translated side of a Nest. Guarantees statements of the same effect in which each vector loop has
// the shape that the cost model prefers, with at most one loop across the lanes and one unrolled around any
// statement; or nothing if there is no vector loop. `verdicts` may be null.
std::optional<fortvec::Block> schedule(const fortvec::Block& translated, Unit& unit,
                                       const LowerOptions& options, LoopVerdicts* verdicts);

}  // namespace fortvec::ir
