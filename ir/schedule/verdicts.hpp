// Tells `explain` which loops of a scheduled nest use vector instructions.
#pragma once

#include "frontend/tree.hpp"
#include "ir/lowering_options.hpp"

namespace fortvec::schedule {

void record_verdicts(const Block& block, ir::LoopVerdicts& verdicts);
// For a nest that is to run as written after all.
void record_passing_over(const Block& block, ir::LoopVerdicts& verdicts);

}  // namespace fortvec::schedule
