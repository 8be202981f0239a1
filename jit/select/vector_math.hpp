#pragma once

#include "runtime/services.hpp"

namespace fortvec::jit {

// The function of glibc's libmvec that does a service to every lane of a register of 16, 32 or 64 bytes;
// null if there is none. The library is loaded on first use, so that other programs start without it.
const void* find_vector_function(runtime::Service service, int register_bytes);

}  // namespace fortvec::jit
