#pragma once

#include "ir/lower/copy.hpp"
#include "ir/lower/serial_loop.hpp"

namespace fortvec::ir {

// Runs a vector loop in strips of the shape that the scheduler chose, for each of the `outer` copies
// together. Guarantees the effect of the serial loop, on the index and on live scalars too.
void lower_strip_loop(Context& cx, const Do& loop, const Copies& outer);

// The bounds of a loop that the `outer` copies enter together, at least one lane being active.
LoopBounds lower_shared_bounds(Context& cx, const Do& loop, const Copies& outer);

}  // namespace fortvec::ir
