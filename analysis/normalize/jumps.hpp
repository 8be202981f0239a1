// Loops that are made of jumps, and the meaning of the older branch statements.
#pragma once

#include <span>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

// The statements of one block from a label to the last that jumps back to it.
struct JumpLoop {
  size_t first = 0;
  size_t last = 0;
  bool regular = false;  // entered only at the top, and of modest length
};

// In the order of their labels.
std::vector<JumpLoop> find_jump_loops(const Block& block, const Unit& unit);

bool is_entry_label(LabelId label, const Unit& unit);
// The labels that the statements jump to and do not define.
std::vector<LabelId> outward_jumps(std::span<const Stmt> block);

struct Branch {
  ExprRef condition;  // null for the last, which is taken otherwise
  LabelId target = 0;
};

// Tests to make in turn. A NaN goes the way that gfortran sends it.
std::vector<Branch> branches_of(const ArithmeticIf& jump);

}  // namespace fortvec::analysis::normalize
