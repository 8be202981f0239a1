#pragma once

#include <vector>

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// The blocks that run with the stack frame built: those that need it, and every block on a path from one of
// them to another. The frame is built and taken down on the edges of that region, which are few.
std::vector<bool> find_framed_blocks(const Function& function, const std::vector<bool>& needs_frame);

}  // namespace fortvec::jit
