#include "ir/optimise/sink_values.hpp"

#include "ir/optimise/multimap.hpp"

namespace fortvec::ir {
namespace {

class Sinker {
 public:
  Sinker(Editor& editor, const LoopNest& nest)
      : editor_(editor),
        function_(editor.function),
        dominators_(nest.dominators),
        forest_(nest.forest),
        needed_in_(function_.instructions.size(), kNoBlock),
        arrivals_(function_.blocks.size()) {}

  void run() {
    for (BlockId block = 0; block < function_.blocks.size(); ++block) {
      const std::vector<BlockId>& predecessors = function_.blocks[block].predecessors;
      for (Value phi : phis_of(function_, block)) {
        for (size_t index = 0; index < predecessors.size(); ++index) {
          need(function_[phi].operands[index], predecessors[index]);
        }
      }
    }
    for (BlockId block = function_.blocks.size(); block-- > 1;) sink_from(block);
    for (BlockId block = 1; block < function_.blocks.size(); ++block) welcome(block);
  }

 private:
  void need(Value value, BlockId block) {
    if (function_[value].block == 0) return;
    BlockId& place = needed_in_[value];
    if (place == kNoBlock || dominators_.dominates(block, place)) place = block;
    while (!dominators_.dominates(place, block)) place = dominators_.immediate(place);
  }

  void sink_from(BlockId block) {
    std::vector<Value>& listed = function_.blocks[block].instructions;
    bool moved = false;
    for (auto value = listed.rbegin(); value != listed.rend(); ++value) {
      Instruction& instruction = function_[*value];
      if (instruction.op == Op::Phi) break;
      const BlockId needed = needed_in_[*value];
      if (needed != block && needed != kNoBlock && is_pure(instruction.op) &&
          !editor_.obeys_length(instruction)) {
        instruction.block = best_place(instruction, needed);
        if (instruction.block != block) arrivals_.add(instruction.block, *value);
        moved |= instruction.block != block;
      }
      for (Value operand : instruction.operands) need(operand, instruction.block);
    }
    if (moved) std::erase_if(listed, [&](Value value) { return function_[value].block != block; });
  }

  // The lowest block on the way down to `needed` that runs less often than the instruction's own.
  BlockId best_place(const Instruction& instruction, BlockId needed) const {
    const BlockId home = instruction.block;
    if (function_.blocks[needed].cold && !function_.blocks[home].cold && !enters_loop(home, needed))
      return needed;
    // A real or a vector goes no further than it must: its operands would stay in registers all the way.
    const bool goes_far = instruction.type == kI64 || instruction.type == kI32 || instruction.type == kBool;
    BlockId best = home;
    int steps_left = 64;
    for (BlockId block = needed; block != home; block = dominators_.immediate(block)) {
      if (--steps_left == 0) break;
      if (enters_loop(home, block) || !(is_arm(block) || (goes_far && has_one_input(instruction)))) continue;
      const bool leaves_loop = forest_.depth_of(block) < forest_.depth_of(home);
      if (goes_far) return block;
      if (leaves_loop || dominators_.immediate(block) == home) best = block;
    }
    return best;
  }

  bool enters_loop(BlockId from, BlockId to) const {
    const int loop = forest_.loop_of(to);
    return loop != kNoLoop && !forest_.contains(loop, from);
  }

  // Its operand then takes the register that its result would.
  bool has_one_input(const Instruction& instruction) const {
    return instruction.operands.size() == 1 ||
           (instruction.operands.size() == 2 && editor_.is_constant(instruction.operands[1]));
  }

  bool is_arm(BlockId block) const {
    const std::vector<BlockId>& predecessors = function_.blocks[block].predecessors;
    return predecessors.size() == 1 && function_.blocks[predecessors[0]].successors.size() > 1;
  }

  void welcome(BlockId block) {
    if (arrivals_[block].empty()) return;
    arrived_.clear();
    for (Value value : arrivals_[block]) arrived_.push_back(value);
    std::vector<Value>& listed = function_.blocks[block].instructions;
    listed.insert(listed.begin() + std::ssize(phis_of(function_, block)), arrived_.begin(), arrived_.end());
  }

  Editor& editor_;
  Function& function_;
  const Dominators& dominators_;
  const LoopForest& forest_;
  std::vector<BlockId> needed_in_;  // the nearest block that dominates all uses
  Multimap<Value> arrivals_;
  std::vector<Value> arrived_;
};

}  // namespace

void sink_values(Editor& editor, const LoopNest& nest) { Sinker(editor, nest).run(); }

}  // namespace fortvec::ir
