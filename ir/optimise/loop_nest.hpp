#pragma once

#include <vector>

#include "ir/loops.hpp"
#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// A loop with one way in, one way round, and a block of its own on each way out.
class SimpleLoop {
 public:
  SimpleLoop(const Function& function, const Dominators& dominators, const LoopForest& forest, int index);

  BlockId header = 0;
  BlockId preheader = 0;
  BlockId latch = 0;
  std::vector<BlockId> exits;
  bool cold = false;
  bool calls = false;
  // The vector length may change within it.
  bool sets_length = false;

  const std::vector<BlockId>& blocks() const { return forest_.loops()[index_].blocks; }
  bool innermost() const { return forest_.loops()[index_].innermost; }
  bool defines(Value value) const { return forest_.contains(index_, function_[value].block); }
  // Whether the block belongs to no inner loop.
  bool owns(BlockId block) const { return forest_.loop_of(block) == index_; }
  // Whether an iteration, once begun, is sure to run the block. A call may end the program.
  bool always_runs(BlockId block) const { return !calls && dominators_.dominates(block, last_sure_); }
  bool seldom_runs(BlockId block) const { return !cold && function_.blocks[block].cold; }
  // Which operand of a header phi comes from the preheader. The other comes from the latch.
  size_t entry_index() const { return function_.blocks[header].predecessors[0] == preheader ? 0 : 1; }
  // Its loads, stores and calls, in order.
  std::vector<Value> memory_operations() const;

 private:
  const Function& function_;
  const Dominators& dominators_;
  const LoopForest& forest_;
  int index_;
  BlockId last_sure_ = 0;
};

// Makes every loop of a function simple, and describes them for as long as its edges stay as they are.
// Needs and keeps the blocks in reverse postorder.
class LoopNest {
 public:
  explicit LoopNest(Function& function);
  LoopNest(const LoopNest&) = delete;
  LoopNest& operator=(const LoopNest&) = delete;

  const Dominators dominators;
  const LoopForest forest;
  std::vector<SimpleLoop> loops;  // as in the forest: inner ones first
};

// Gives a new phi of the header its operands.
void close_phi(Editor& editor, const SimpleLoop& loop, Value phi, Value on_entry, Value from_latch);

}  // namespace fortvec::ir
