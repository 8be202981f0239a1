#pragma once

#include "frontend/tree.hpp"
#include "ir/lowering_options.hpp"

namespace fortvec::schedule {

// How many iterations of a serial loop to lay end to end. More than one only for a few assignments with a
// constant step, so light that counting and stepping would be much of their work.
int unrolling_of(const Do& loop, const ir::LowerOptions& options);

}  // namespace fortvec::schedule
