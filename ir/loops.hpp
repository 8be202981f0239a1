#pragma once

#include <vector>

#include "ir/dominators.hpp"

namespace fortvec::ir {

inline constexpr int kNoLoop = -1;

struct Loop {
  BlockId header = 0;
  int parent = kNoLoop;
  int depth = 1;
  bool innermost = true;
  std::vector<BlockId> blocks;  // in reverse postorder, those of inner loops too
};

// The natural loops. A cycle with several entries is no loop, and its blocks belong to the loop around it.
class LoopForest {
 public:
  LoopForest(const Function& function, const Dominators& dominators);

  // An inner loop comes before the loops around it.
  const std::vector<Loop>& loops() const { return loops_; }
  // The innermost loop that holds the block, or kNoLoop.
  int loop_of(BlockId block) const { return loop_of_[block]; }
  int depth_of(BlockId block) const { return loop_of_[block] == kNoLoop ? 0 : loops_[loop_of_[block]].depth; }
  bool contains(int loop, BlockId block) const {
    if (loop == kNoLoop || loop_of_[block] == kNoLoop) return loop == kNoLoop;
    return spans_[loop_of_[block]].first - spans_[loop].first < spans_[loop].size;
  }

 private:
  // The places of a loop and those inside it, in a walk down the forest.
  struct Span {
    uint32_t first = 0;
    uint32_t size = 1;
  };

  void claim_blocks(const Function& function, const Dominators& dominators, std::vector<BlockId>& work);
  void number_loops();

  std::vector<Loop> loops_;
  std::vector<int> loop_of_;
  std::vector<Span> spans_;
};

}  // namespace fortvec::ir
