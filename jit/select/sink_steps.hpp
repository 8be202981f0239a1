#pragma once

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Needs SSA form without dead code. Where the next value of a loop's phi is made before the phi's last use,
// the two need different registers and the loop a copy. Moves such an instruction down past that use, if it
// can.
void sink_steps(Function& function);

}  // namespace fortvec::jit
