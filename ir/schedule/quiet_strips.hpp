// A loop that keeps the greatest two values, say, does nothing in most iterations, since each find raises the
// bar for the next. While no lane of a strip would find anything, the bar stays, and the strip can be passed.
#pragma once

#include <optional>

#include "frontend/tree.hpp"
#include "ir/lowering_options.hpp"

namespace fortvec::schedule {

// A vector loop over the same iterations that sets some Private scalars, and ends with an empty IF. Where its
// condition is false, an iteration only sets scalars that the next sets again. It may be run ahead of
// iterations whose condition is true, whatever overlaps. Nothing if the loop is not of that kind.
std::optional<Do> test_for_finds(const Do& loop, const ir::LowerOptions& options);

}  // namespace fortvec::schedule
