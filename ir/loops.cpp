#include "ir/loops.hpp"

namespace fortvec::ir {

LoopForest::LoopForest(const Function& function, const Dominators& dominators)
    : loop_of_(function.blocks.size(), kNoLoop) {
  const std::vector<BlockId>& order = dominators.reverse_postorder();
  std::vector<BlockId> work;
  for (auto header = order.rbegin(); header != order.rend(); ++header) {
    for (BlockId predecessor : function.blocks[*header].predecessors) {
      if (dominators.dominates(*header, predecessor)) work.push_back(predecessor);
    }
    if (work.empty()) continue;
    loop_of_[*header] = static_cast<int>(loops_.size());
    loops_.push_back({.header = *header});
    claim_blocks(function, dominators, work);
  }
  for (auto loop = loops_.rbegin(); loop != loops_.rend(); ++loop) {
    if (loop->parent != kNoLoop) loop->depth = loops_[loop->parent].depth + 1;
  }
  for (BlockId block : order) {
    for (int loop = loop_of_[block]; loop != kNoLoop; loop = loops_[loop].parent) {
      loops_[loop].blocks.push_back(block);
    }
  }
}

// Walks back from the latches in `work` to the header of the newest loop, stepping over inner loops.
void LoopForest::claim_blocks(const Function& function, const Dominators& dominators,
                              std::vector<BlockId>& work) {
  const int newest = static_cast<int>(loops_.size()) - 1;
  while (!work.empty()) {
    BlockId block = work.back();
    work.pop_back();
    if (int inner = loop_of_[block]; inner == kNoLoop) {
      loop_of_[block] = newest;
    } else {
      while (loops_[inner].parent != kNoLoop) inner = loops_[inner].parent;
      if (inner == newest) continue;
      loops_[inner].parent = newest;
      loops_[newest].innermost = false;
      block = loops_[inner].header;
    }
    for (BlockId predecessor : function.blocks[block].predecessors) {
      if (dominators.reachable(predecessor)) work.push_back(predecessor);
    }
  }
}

}  // namespace fortvec::ir
