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

bool Dominators::refine_parents(const Function& function) {
  bool changed = false;
  // The last join for which a block was passed on the way up. Stopping at such a block keeps a long ladder of
  // tests with one exit from taking quadratic time.
  std::vector<BlockId> passed_for(nodes_.size(), kNoBlock);
  for (size_t rank = 1; rank < order_.size(); ++rank) {
    const BlockId block = order_[rank];
    BlockId parent = kNoBlock;
    for (BlockId other : function.blocks[block].predecessors) {
      if (other != 0 && nodes_[other].parent == kNoBlock) continue;
      if (parent == kNoBlock) parent = other;
      while (other != parent && passed_for[other] != block) {
        BlockId& lower = nodes_[other].rank > nodes_[parent].rank ? other : parent;
        passed_for[lower] = block;
        lower = nodes_[lower].parent;
      }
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
