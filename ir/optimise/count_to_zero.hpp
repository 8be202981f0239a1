#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Where an innermost loop needs its counter only to know when to stop, makes the counter end at zero, which
// frees the register that held the limit. Needs dead code removed.
void count_to_zero(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
