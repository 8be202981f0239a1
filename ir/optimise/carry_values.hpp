#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Predictive commoning. Where an innermost loop loads what it stored a few iterations before, as in
// X(I) = X(I-1) + X(I-2), the value is handed on in registers. Where loads are dear, so is what it loaded.
void carry_values(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
