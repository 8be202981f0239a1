// One iteration of a loop as an acyclic graph.
#pragma once

#include <optional>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

struct BranchNode {
  Block statements;   // free of jumps, but for exits (see is_exit)
  ExprRef condition;  // null where there is no choice
  Location location;  // of the condition
  int taken = 0;      // the next node if the condition holds
  int next = 0;       // and otherwise
  int join = 0;       // the first node that every way on from here passes
};

// Edges lead to later nodes. The first node starts the iteration, and the last, which is empty, ends it.
// Nothing if the body jumps backwards or out of an inner loop, never reaches its end, or branches in a way
// that has no condition (an assigned GO TO, ERR=).
std::optional<std::vector<BranchNode>> build_branch_graph(Block body, Unit& unit);

// Whether the statement, with its blocks, holds a label or any way of leaving it early.
bool has_branches(const Stmt& stmt);

}  // namespace fortvec::analysis::normalize
