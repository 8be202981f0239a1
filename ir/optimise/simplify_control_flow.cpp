#include "ir/optimise/simplify_control_flow.hpp"

#include <algorithm>

#include "ir/control_flow.hpp"
#include "ir/fold.hpp"

namespace fortvec::ir {
namespace {

bool has(const std::vector<BlockId>& blocks, BlockId block) {
  return std::find(blocks.begin(), blocks.end(), block) != blocks.end();
}

void keep_only_successor(Function& function, BlockId id, BlockId kept) {
  Block& block = function.blocks[id];
  for (BlockId successor : block.successors) {
    if (successor != kept) remove_predecessor(function, id, successor);
  }
  block.successors = {kept};
  Instruction& last = function[block.instructions.back()];
  last.op = Op::Jump;
  last.operands = {};
}

class ControlFlowSimplifier {
 public:
  explicit ControlFlowSimplifier(Editor& editor) : editor_(editor), function_(editor.function) {}

  void run() {
    for (BlockId block = 0; block < function_.blocks.size(); ++block) fold_terminator(editor_, block);
    reorder_blocks(function_, reverse_postorder(function_));
    for (BlockId block = 1; block < function_.blocks.size(); ++block) thread_through(block);
    if (changed_) reorder_blocks(function_, reverse_postorder(function_));
    changed_ = false;
    for (BlockId block = function_.blocks.size(); block-- > 1;) skip_if_empty(block);
    for (BlockId block = 1; block < function_.blocks.size(); ++block) absorb_successors(block);
    if (changed_) reorder_blocks(function_, reverse_postorder(function_));
    editor_.commit();
  }

 private:
  // The value as it is on arriving in `block` from its predecessor of that index.
  Value on_edge(Value value, BlockId block, size_t index) const {
    const Instruction& instruction = function_[value];
    return instruction.op == Op::Phi && instruction.block == block ? instruction.operands[index] : value;
  }

  // Makes a predecessor of `block` go straight to `target`, a successor of `block`.
  void bypass(BlockId block, size_t index, BlockId target) {
    const BlockId from = function_.blocks[block].predecessors[index];
    const std::span<const Value> phis = phis_of(function_, target);
    const size_t through = phis.empty() ? 0 : predecessor_index(function_, block, target);
    for (Value phi : phis) {
      function_[phi].operands.push_back(on_edge(function_[phi].operands[through], block, index));
    }
    std::vector<BlockId>& successors = function_.blocks[from].successors;
    *std::find(successors.begin(), successors.end(), block) = target;
    function_.blocks[target].predecessors.push_back(from);
    remove_predecessor(function_, from, block);
    changed_ = true;
  }

  // Whether the block is phis, perhaps a comparison with a constant, and a branch on one of the phis.
  bool only_tests_a_phi(BlockId id) const {
    const Block& block = function_.blocks[id];
    const Instruction& last = function_[block.instructions.back()];
    if (last.op != Op::Branch || block.predecessors.size() < 2) return false;
    const Instruction* tested = &function_[last.operands[0]];
    size_t others = 1;
    if (tested->op == Op::Compare && tested->block == id && editor_.is_constant(tested->operands[1])) {
      tested = &function_[tested->operands[0]];
      ++others;
    }
    return tested->op == Op::Phi && tested->block == id &&
           phis_of(function_, id).size() + others == block.instructions.size() &&
           *std::max_element(block.predecessors.begin(), block.predecessors.end()) < id;
  }

  // Whether its values serve only its own test and, the comparison apart, the phis of its successors.
  bool keeps_its_values(BlockId id) {
    if (uses_.empty()) uses_ = editor_.count_uses();
    const Block& block = function_.blocks[id];
    size_t uses = 0;
    for (Value value : block.instructions) uses += uses_[value];
    for (BlockId successor : block.successors) {
      const size_t index = predecessor_index(function_, id, successor);
      for (Value phi : phis_of(function_, successor)) {
        const Instruction& passed = function_[function_[phi].operands[index]];
        if (passed.block == id && passed.op == Op::Phi) --uses;
      }
    }
    return uses == block.instructions.size() - phis_of(function_, id).size();
  }

  std::optional<int64_t> outcome(BlockId block, size_t index) const {
    const Value condition = function_[editor_.terminator(block)].operands[0];
    const Instruction& test = function_[condition];
    const bool compares = test.op == Op::Compare;
    const Instruction& incoming = function_[on_edge(compares ? test.operands[0] : condition, block, index)];
    if (incoming.op != Op::Constant) return std::nullopt;
    if (!compares) return incoming.immediate;
    return fold(test, incoming.type.element, {incoming.immediate, function_[test.operands[1]].immediate});
  }

  void thread_through(BlockId id) {
    if (!only_tests_a_phi(id)) return;
    const Block& block = function_.blocks[id];
    bool checked = false;
    for (size_t index = block.predecessors.size(); index-- > 0;) {
      const std::optional<int64_t> holds = outcome(id, index);
      if (!holds) continue;
      if (!checked && !keeps_its_values(id)) return;
      checked = true;
      const BlockId target = block.successors[*holds != 0 ? 0 : 1];
      if (has(function_.blocks[block.predecessors[index]].successors, target)) continue;
      bypass(id, index, target);
      for (Value phi : phis_of(function_, target)) ++uses_[function_[phi].operands.back()];
    }
  }

  bool phis_agree(BlockId target, BlockId one, BlockId other) const {
    const std::span<const Value> phis = phis_of(function_, target);
    if (phis.empty()) return true;
    const size_t first = predecessor_index(function_, one, target);
    const size_t second = predecessor_index(function_, other, target);
    return std::all_of(phis.begin(), phis.end(), [&](Value phi) {
      return function_[phi].operands[first] == function_[phi].operands[second];
    });
  }

  void skip_if_empty(BlockId id) {
    Block& block = function_.blocks[id];
    if (block.instructions.size() != 1 || function_[block.instructions[0]].op != Op::Jump) return;
    const BlockId target = block.successors[0];
    if (target == id || (block.cold && !function_.blocks[target].cold)) return;
    for (size_t index = block.predecessors.size(); index-- > 0;) {
      const BlockId from = block.predecessors[index];
      if (from == 0) continue;
      if (!has(function_.blocks[from].successors, target)) {
        bypass(id, index, target);
      } else if (function_[editor_.terminator(from)].op == Op::Branch && phis_agree(target, from, id)) {
        keep_only_successor(function_, from, target);
        changed_ = true;
      }
    }
    if (block.predecessors.empty()) {
      remove_predecessor(function_, id, target);
      block.successors.clear();
    }
  }

  void absorb_successors(BlockId id) {
    Block& block = function_.blocks[id];
    while (block.successors.size() == 1) {
      const BlockId next_id = block.successors[0];
      Block& next = function_.blocks[next_id];
      if (next_id == id || next.predecessors.size() != 1) return;
      function_[block.instructions.back()].op = Op::Nop;
      block.instructions.pop_back();
      for (Value value : next.instructions) {
        if (function_[value].op == Op::Phi) {
          editor_.replace(value, function_[value].operands[0]);
        } else {
          function_[value].block = id;
          block.instructions.push_back(value);
        }
      }
      block.successors = std::move(next.successors);
      for (BlockId successor : block.successors) {
        function_.blocks[successor].predecessors[predecessor_index(function_, next_id, successor)] = id;
      }
      next = {};
      changed_ = true;
    }
  }

  Editor& editor_;
  Function& function_;
  std::vector<uint32_t> uses_;
  bool changed_ = false;
};

}  // namespace

bool fold_terminator(Editor& editor, BlockId block) {
  Function& function = editor.function;
  const std::vector<BlockId>& successors = function.blocks[block].successors;
  if (successors.size() < 2) return false;
  Instruction& last = function[editor.terminator(block)];
  const Instruction& selector = function[last.operands[0]];
  if (selector.op == Op::Not && last.op == Op::Branch) {
    last.operands[0] = selector.operands[0];
    std::swap(function.blocks[block].successors[0], function.blocks[block].successors[1]);
  }
  if (selector.op != Op::Constant) return false;
  const uint64_t index = last.op == Op::Branch ? 1 - selector.immediate : selector.immediate;
  keep_only_successor(function, block, successors[std::min<uint64_t>(index, successors.size() - 1)]);
  return true;
}

void simplify_control_flow(Editor& editor) { ControlFlowSimplifier(editor).run(); }

}  // namespace fortvec::ir
