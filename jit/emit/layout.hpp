#pragma once

#include <optional>
#include <vector>

#include "jit/machine/function.hpp"

namespace fortvec::jit {

struct Jump {
  std::optional<Condition> condition;
  BlockId target = 0;
};

struct PlacedBlock {
  BlockId id = 0;
  std::vector<Jump> jumps;  // in place of a final jump or branch; none to the block that follows
};

// The blocks that can be reached, by rank, the cold ones last. Edges first go round blocks that only jump.
std::vector<PlacedBlock> lay_out_blocks(Function& function);

}  // namespace fortvec::jit
