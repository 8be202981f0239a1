#pragma once

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Needs SSA form without dead code. In inner loops, fills the wait for a slow vector instruction with later
// ones that are ready, as far as there are registers to spare. A processor looks ahead too, but a long chain
// of dependent instructions fills its queue before it reaches the next chain.
void interleave_chains(Function& function);

}  // namespace fortvec::jit
