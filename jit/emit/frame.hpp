#pragma once

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Needs allocated registers. Guarantees prologues and epilogues, and stack addresses that count from rsp.
// A path that needs no frame builds none.
//
// From rsp upwards a frame holds: outgoing arguments; slots, the small ones first; if it is aligned beyond 16
// bytes, a copy of the stack parameters and the old rsp; saved registers. No register points to it but rsp.
void build_frame(Function& function);

}  // namespace fortvec::jit
