#pragma once

#include <vector>

#include "ir/ir.hpp"

namespace fortvec::jit {

// A use so many blocks after the definition is far.
inline constexpr ir::BlockId kFarBlocks = 128;

// Liveness costs the number of values times the blocks that each lives through. Where that is out of
// proportion to the function, marks the values with far uses, which will read a copy in the frame. Otherwise
// marks none.
std::vector<bool> find_far_values(const ir::Function& function);

}  // namespace fortvec::jit
