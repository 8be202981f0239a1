// Finds the scalar operations that are best done two at a time: those on the parts of complex numbers.
// It grows a tree from each store of both parts, and from the phis of loops, and keeps the trees that save
// operations. Needs a committed function, which it does not change.
#pragma once

#include <array>
#include <vector>

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

using Lanes = std::array<Value, 2>;

// Two instructions of one block, with one operation, or an Add and a Sub. The vector can stand at the later.
// No instruction is in two pairs, and an operand need not be a pair.
struct ScalarPair {
  Lanes lanes;
  Value later = kNoValue;
  std::vector<Lanes> operands;  // none for a load; of a store, only the value
};

std::vector<ScalarPair> find_pairs(const Function& function, const LoopNest& nest);

}  // namespace fortvec::ir
