#include "ir/optimise/number_values.hpp"

#include <algorithm>

#include "ir/optimise/known_conditions.hpp"
#include "ir/optimise/memory_contents.hpp"
#include "ir/optimise/simplify_control_flow.hpp"
#include "ir/simplify.hpp"
#include "ir/value_table.hpp"

namespace fortvec::ir {
namespace {

size_t count_instructions(const Function& function) {
  size_t count = 0;
  for (const Block& block : function.blocks) count += block.instructions.size();
  return count;
}

class ValueNumbering {
 public:
  ValueNumbering(Editor& editor, const Dominators& dominators, Branches branches)
      : editor_(editor),
        function_(editor.function),
        dominators_(dominators),
        table_(function_, count_instructions(function_) / 2),
        conditions_(editor, dominators),
        memory_(editor, dominators),
        branches_(branches) {
    if (editor.target.vector_length != 0) length_set_by_.resize(function_.instructions.size());
  }

  void run() {
    for (BlockId block : dominators_.preorder()) {
      if (block == 0) continue;
      if (is_cut_off(block)) {
        detach(block);
      } else {
        visit_block(block);
      }
    }
    editor_.commit();
  }

 private:
  bool is_cut_off(BlockId block) const {
    const std::vector<BlockId>& predecessors = function_.blocks[block].predecessors;
    return std::all_of(predecessors.begin(), predecessors.end(),
                       [&](BlockId predecessor) { return dominators_.dominates(block, predecessor); });
  }

  // Lets the phis further on forget what could only have come from here.
  void detach(BlockId block) {
    for (BlockId successor : function_.blocks[block].successors)
      remove_predecessor(function_, block, successor);
    function_.blocks[block].successors.clear();
  }

  void visit_block(BlockId block) {
    conditions_.enter(block);
    memory_.enter(block);
    visit_phis(block);
    Value length_setter = length_on_entry(block);
    for (Value value : function_.blocks[block].instructions) {
      const Op op = function_[value].op;
      if (op == Op::Phi) continue;
      if (op == Op::SetLength || is_call(op)) length_setter = value;
      if (!length_set_by_.empty()) length_set_by_[value] = length_setter;
      visit(value);
    }
    if (branches_ == Branches::Fold) fold_terminator(editor_, block);
  }

  // A mark that changes wherever the vector length may.
  Value length_on_entry(BlockId block) const {
    if (length_set_by_.empty()) return kNoValue;
    const std::vector<BlockId>& predecessors = function_.blocks[block].predecessors;
    if (predecessors.size() == 1 && predecessors[0] == dominators_.immediate(block)) {
      return length_set_by_[editor_.terminator(predecessors[0])];
    }
    return editor_.terminator(block);
  }

  bool same_length(Value value, Value earlier) const {
    return !editor_.obeys_length(function_[value]) || length_set_by_[value] == length_set_by_[earlier];
  }

  // Replaced phis leave the list at once, since edges are removed on the way and phis must stay in step.
  void visit_phis(BlockId block) {
    std::vector<Value>& listed = function_.blocks[block].instructions;
    const auto end = listed.begin() + std::ssize(phis_of(function_, block));
    auto kept = listed.begin();
    for (auto phi = listed.begin(); phi != end; ++phi) {
      editor_.refresh_operands(*phi);
      Value same = only_source(*phi);
      if (same == kNoValue) {
        Value& slot = table_.slot(function_[*phi]);
        if (slot != kNoValue && function_[slot].block == block) same = slot;
        if (same == kNoValue) slot = *phi;
      }
      if (same == kNoValue) {
        *kept++ = *phi;
      } else {
        editor_.replace(*phi, same);
      }
    }
    listed.erase(kept, end);
  }

  Value only_source(Value phi) const {
    Value source = kNoValue;
    for (Value operand : function_[phi].operands) {
      if (operand == phi || operand == source) continue;
      if (source != kNoValue) return kNoValue;
      source = operand;
    }
    return source;
  }

  void visit(Value value) {
    editor_.refresh_operands(value);
    for (Value& operand : function_[value].operands) operand = conditions_.refine(operand);
    const Op op = function_[value].op;
    Value same = is_pure(op) || is_memory_access(op) ? simplified(value) : kNoValue;
    if (same == kNoValue && is_pure(op)) same = earlier_equal(value);
    if (same != kNoValue) return editor_.replace(value, conditions_.refine(same));
    if (has_trait(op, kReads | kWrites)) visit_memory(value);
  }

  Value simplified(Value value) {
    Instruction instruction = function_[value];
    Value same = simplify(function_, editor_.leaves, instruction);
    if (same == kNoValue) same = conditions_.decide(instruction);
    if (same == kNoValue) function_[value] = std::move(instruction);
    return same;
  }

  Value earlier_equal(Value value) {
    Instruction& instruction = function_[value];
    Operands& operands = instruction.operands;
    if (has_trait(instruction.op, kCommutes) && !instruction.type.is_real() && operands[0] > operands[1] &&
        !editor_.is_constant(operands[1]) && instruction.type != kI64) {
      std::swap(operands[0], operands[1]);
    }
    Value& slot = table_.slot(instruction);
    if (slot != kNoValue && dominators_.dominates(function_[slot].block, instruction.block) &&
        same_length(value, slot)) {
      return slot;
    }
    slot = value;
    return kNoValue;
  }

  void visit_memory(Value value) {
    const Op op = function_[value].op;
    const Value mask = is_memory_access(op) ? mask_of(editor_, value) : kNoValue;
    // The simplifier has dropped masks that are all true.
    if (mask != kNoValue && editor_.is_constant(mask)) return editor_.remove(value);
    const Value earlier = MemoryContents::tracks(op) ? memory_.find(value) : kNoValue;
    if (earlier == kNoValue || !same_length(value, earlier)) return memory_.record(value);
    const bool was_stored = has_trait(function_[earlier].op, kWrites);
    const Value held =
        was_stored ? editor_.operand(earlier, mask_position(function_[earlier].op) - 1) : earlier;
    if (op == Op::Store)
      return held == editor_.operand(value, 1) ? editor_.remove(value) : memory_.record(value);
    if (mask == kNoValue || (!was_stored && mask == mask_of(editor_, earlier)))
      return editor_.replace(value, held);
    const Value zero = editor_.leaves.constant(function_[value].type, 0);
    function_[value].op = Op::Select;
    function_[value].operands = {mask, held, zero};
    function_[value].immediate = 0;
    function_[value].access = {};
  }

  Editor& editor_;
  Function& function_;
  const Dominators& dominators_;
  ValueTable table_;
  KnownConditions conditions_;
  MemoryContents memory_;
  Branches branches_;
  std::vector<Value> length_set_by_;  // empty without a length register
};

}  // namespace

void number_values(Editor& editor, const Dominators& dominators, Branches branches) {
  ValueNumbering(editor, dominators, branches).run();
}

}  // namespace fortvec::ir
