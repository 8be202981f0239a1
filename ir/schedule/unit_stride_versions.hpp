#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Where vector loops step through memory by variables that the nest does not change (INCX, INCY), makes a
// second version of the nest for when all of them are 1.
void add_unit_stride_version(Scheduling& scheduling, const Symbols& versioned_by_hand);

// The variables that the unit itself tests for being 1: it has that version already.
Symbols versioned_by_hand(const Unit& unit);

}  // namespace fortvec::schedule
