// Recurrences that lanes can solve exactly, by shifting: integer running sums, and a value that is kept until
// an IF sets it anew.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs a target with shuffles. In innermost loops, a Recurrence that holds nothing else gives way to its
// statements, and their scalars become WrapArounds with a Scan.
void solve_scans(Scheduling& scheduling);

// Whether the statement is the `s = s` that ends a scan of the loop.
bool ends_scan(const Assign& assign, const LaneScalar& scalar);

}  // namespace fortvec::schedule
