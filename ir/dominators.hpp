#pragma once

#include <vector>

#include "ir/control_flow.hpp"

namespace fortvec::ir {

// The dominator tree of the reachable blocks.
class Dominators {
 public:
  explicit Dominators(const Function& function);

  const std::vector<BlockId>& reverse_postorder() const { return order_; }
  // A walk down the tree. Like reverse postorder, it meets a block after its predecessors, but for the edges
  // that close cycles.
  const std::vector<BlockId>& preorder() const { return preorder_; }

  bool reachable(BlockId block) const { return nodes_[block].size != 0; }
  // kNoBlock for the entry.
  BlockId immediate(BlockId block) const { return nodes_[block].parent; }
  // A block dominates itself.
  bool dominates(BlockId above, BlockId below) const {
    return nodes_[below].first - nodes_[above].first < nodes_[above].size;
  }

 private:
  struct Node {
    BlockId parent = kNoBlock;
    uint32_t first = UINT32_MAX;  // its place in preorder_
    uint32_t size = 0;            // of its subtree
    uint32_t rank = UINT32_MAX;   // its place in order_
  };

  bool refine_parents(const Function& function);
  void number_tree();

  std::vector<BlockId> order_;
  std::vector<BlockId> preorder_;
  std::vector<Node> nodes_;
};

}  // namespace fortvec::ir
