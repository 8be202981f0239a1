#pragma once

#include "ir/lower/copy.hpp"

namespace fortvec::ir {

// Runs each statement for all the copies before the next: the body of a vector loop, for one strip.
// An IF becomes a mask where lanes may disagree, and a branch where they cannot.
void lower_lockstep(Context& cx, const TreeBlock& block, const Copies& copies);

}  // namespace fortvec::ir
