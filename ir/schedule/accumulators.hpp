// Keeping an element in a register while a serial loop adds to it.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Turns `DO k; DO i (vector); c(i) = c(i) + ...` inside out, so that k runs innermost and c(i) stays in a
// register. Each element's operations keep their order. Scalar assignments and IFs may stand between the
// loops. With caches, it also turns a nest whose vector loop only crosses columns.
void hoist_vector_loops(Scheduling& scheduling);

// Holds in scalars the elements that a serial loop inside a vector loop updates at every iteration.
void promote_accumulators(Scheduling& scheduling);

}  // namespace fortvec::schedule
