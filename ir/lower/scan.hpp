// Solves a Scan for one strip, in as many steps as it takes to double up to the number of lanes.
#pragma once

#include "ir/lower/copy.hpp"

namespace fortvec::ir {

// Needs each part's cell to hold what its own iterations added, or set. Leaves there the serial values.
void finish_scan(Context& cx, const LaneScalar& scalar, const Copies& parts);

}  // namespace fortvec::ir
