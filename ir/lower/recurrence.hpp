#pragma once

#include "ir/lower/copy.hpp"

namespace fortvec::ir {

// Runs the statements of a dependence cycle for each iteration of the strip in turn. `parts` are the copies
// of the one vector loop around it. Scalars pass between them and the cycle through buffers in the frame.
void lower_recurrence(Context& cx, const Recurrence& recurrence, const Copies& parts);

}  // namespace fortvec::ir
