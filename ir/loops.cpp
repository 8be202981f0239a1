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
  number_loops();
  for (BlockId block : order) {
    for (int loop = loop_of_[block]; loop != kNoLoop; loop = loops_[loop].parent) {
      loops_[loop].blocks.push_back(block);
    }
  }
}

void LoopForest::number_loops() {
  spans_.resize(loops_.size());
  uint32_t outermost_end = 0;
  // At first a span starts from its parent's.
  for (size_t loop = 0; loop < loops_.size(); ++loop) {
    const int parent = loops_[loop].parent;
    uint32_t& end = parent == kNoLoop ? outermost_end : spans_[parent].size;
    spans_[loop].first = end;
    end += spans_[loop].size;
  }
  for (size_t loop = loops_.size(); loop-- > 0;) {
    const int parent = loops_[loop].parent;
    if (parent == kNoLoop) continue;
    spans_[loop].first += spans_[parent].first;
    loops_[loop].depth = loops_[parent].depth + 1;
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
