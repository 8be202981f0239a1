#pragma once

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Gives the paths that return before any call or loop a copy of the returning block. They then need not build
// the frame, or clear the vector registers, for the sake of the other paths. Needs registers allocated.
void copy_early_returns(Function& function);

}  // namespace fortvec::jit
