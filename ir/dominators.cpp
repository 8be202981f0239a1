// The iterative method of Cooper, Harvey and Kennedy.
#include "ir/dominators.hpp"

#include <algorithm>

namespace fortvec::ir {

Dominators::Dominators(const Function& function)
    : order_(ir::reverse_postorder(function)), nodes_(function.blocks.size()) {
  for (uint32_t rank = 0; rank < order_.size(); ++rank) nodes_[order_[rank]].rank = rank;
  while (refine_parents(function)) {
  }
  number_tree();
}

BlockId Dominators::common(BlockId a, BlockId b) const {
  while (a != b) {
    if (nodes_[a].rank < nodes_[b].rank) std::swap(a, b);
    a = nodes_[a].parent;
  }
  return a;
}

bool Dominators::refine_parents(const Function& function) {
  bool changed = false;
  std::vector<BlockId> sorted;
  for (size_t rank = 1; rank < order_.size(); ++rank) {
    const BlockId block = order_[rank];
    std::span<const BlockId> predecessors = function.blocks[block].predecessors;
    if (predecessors.size() > 4) {
      // Deepest first, or a long ladder of tests with one exit would take quadratic time.
      sorted.assign(predecessors.begin(), predecessors.end());
      std::sort(sorted.begin(), sorted.end(),
                [&](BlockId a, BlockId b) { return nodes_[a].rank > nodes_[b].rank; });
      predecessors = sorted;
    }
    BlockId parent = kNoBlock;
    for (BlockId predecessor : predecessors) {
      if (predecessor != 0 && nodes_[predecessor].parent == kNoBlock) continue;
      parent = parent == kNoBlock ? predecessor : common(parent, predecessor);
    }
    changed |= parent != nodes_[block].parent;
    nodes_[block].parent = parent;
  }
  return changed;
}

void Dominators::number_tree() {
  for (size_t rank = order_.size(); rank-- > 0;) {
    Node& node = nodes_[order_[rank]];
    ++node.size;
    if (rank != 0) nodes_[node.parent].size += node.size;
  }
  preorder_.resize(order_.size());
  std::vector<uint32_t> next_child(nodes_.size());
  for (BlockId block : order_) {
    Node& node = nodes_[block];
    node.first = block == 0 ? 0 : next_child[node.parent];
    if (block != 0) next_child[node.parent] += node.size;
    next_child[block] = node.first + 1;
    preorder_[node.first] = block;
  }
}

}  // namespace fortvec::ir
