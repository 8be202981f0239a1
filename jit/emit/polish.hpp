#pragma once

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Needs allocated registers, and no frame yet. Spells out divisions, picks shorter forms where the flags
// allow, and guarantees that the upper halves of ymm0 to ymm15 are zero at each return, and at each call that
// takes no wide vector, as SSE code expects.
void polish(Function& function);

}  // namespace fortvec::jit
