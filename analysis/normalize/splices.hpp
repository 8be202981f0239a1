// Many replacements in one block, made in one pass over it.
#pragma once

#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

// `statements` take the place of the `count` that start at `first`.
struct Splice {
  size_t first = 0;
  size_t count = 0;
  Block statements;
};

// Needs splices in the block's order that do not overlap.
void apply_splices(Block& block, std::vector<Splice> splices);

}  // namespace fortvec::analysis::normalize
