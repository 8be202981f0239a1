#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// A loop's counter that is spread across lanes in every iteration is instead kept in a vector, and stepped
// there. Needs hoisted invariants.
void step_vectors(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
