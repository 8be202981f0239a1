// Functions that do a math service to every lane of a register of 16, 32 or 64 bytes, taking and giving
// vectors in registers. Each search gives null if there is no such function.
#pragma once

#include "runtime/services.hpp"

namespace fortvec::jit {

// From glibc's libmvec, within 4 units in the last place. The library is loaded on first use, so that other
// programs start without it.
const void* find_fast_function(runtime::Service service, int register_bytes);

// With the very bits of the scalar service; see same_bits.hpp.
const void* find_exact_function(runtime::Service service, int register_bytes);

}  // namespace fortvec::jit
