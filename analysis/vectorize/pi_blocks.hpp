// The strongly connected regions of a dependence graph, in an order that respects it (section 5.2).
#pragma once

#include <vector>

namespace fortvec::analysis::vectorize {

// For each node, the nodes that must come after it.
using Graph = std::vector<std::vector<int>>;

// Each block lists its nodes in rising order. Of the blocks that may come next, the one with the lowest node
// does, so statements move only when they must.
std::vector<std::vector<int>> find_pi_blocks(const Graph& graph);

}  // namespace fortvec::analysis::vectorize
