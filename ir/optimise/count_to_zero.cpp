#include "ir/optimise/count_to_zero.hpp"

namespace fortvec::ir {
namespace {

// Whether it is made of 32-bit values, and so far from overflow.
bool is_moderate(const Function& function, Value value, int depth = 6) {
  const Instruction& instruction = function[value];
  switch (instruction.op) {
    case Op::Constant: return instruction.immediate == static_cast<int32_t>(instruction.immediate);
    case Op::Convert: return function[instruction.operands[0]].type == kI32;
    case Op::Add:
    case Op::Sub:
    case Op::Div:
    case Op::And:
    case Op::Sar:
    case Op::Min:
    case Op::Max:
      return depth > 0 && is_moderate(function, instruction.operands[0], depth - 1) &&
             is_moderate(function, instruction.operands[1], depth - 1);
    default: return false;
  }
}

size_t uses_within(const Function& function, const SimpleLoop& loop, Value one, Value other) {
  size_t uses = 0;
  for (BlockId block : loop.blocks()) {
    for (Value user : function.blocks[block].instructions) {
      for (Value operand : function[user].operands) uses += operand == one || operand == other ? 1 : 0;
    }
  }
  return uses;
}

void rewrite_exit_test(Editor& editor, const SimpleLoop& loop) {
  Function& function = editor.function;
  const Value branch = editor.terminator(loop.latch);
  if (function[branch].op != Op::Branch) return;
  const Value test = editor.operand(branch, 0);
  if (function[test].op != Op::Compare || !loop.defines(test)) return;
  const Value next = editor.operand(test, 0);
  const Value limit = editor.operand(test, 1);
  if (function[next].op != Op::Add || function[next].type != kI64 || loop.defines(limit)) return;
  const Value counter = editor.operand(next, 0);
  const Value step = editor.operand(next, 1);
  if (function[counter].op != Op::Phi || function[counter].block != loop.header ||
      !editor.is_constant(step) || editor.operand(counter, 1 - loop.entry_index()) != next ||
      uses_within(function, loop, counter, next) != 3) {
    return;
  }
  if (editor.is_constant(limit) && (editor.target.indexed_addressing || function[limit].immediate == 0))
    return;
  const Value start = editor.operand(counter, loop.entry_index());
  const auto relation = static_cast<Relation>(function[test].immediate);
  const bool is_safe =
      relation <= Relation::NotEqual ||
      (!is_unsigned(relation) && is_moderate(function, start) && is_moderate(function, limit));
  if (!is_safe) return;

  const Value shifted = editor.add_phi(loop.header, kI64);
  const Value shifted_next = editor.binary(next, Op::Add, shifted, step);
  const Value shifted_start = editor.binary(editor.terminator(loop.preheader), Op::Sub, start, limit);
  close_phi(editor, loop, shifted, shifted_start, shifted_next);
  const Value zero = editor.leaves.constant(kI64, 0);
  function[test].operands = {shifted_next, zero};
  // Code after the loop may still want the old values.
  const Value old_counter = editor.binary(editor.first_after_phis(loop.header), Op::Add, shifted, limit);
  const Value old_next = editor.binary(next, Op::Add, shifted_next, limit);
  editor.replace(counter, old_counter);
  editor.replace(next, old_next);
}

}  // namespace

void count_to_zero(Editor& editor, const LoopNest& nest) {
  for (const SimpleLoop& loop : nest.loops) {
    if (loop.innermost() && !loop.cold) rewrite_exit_test(editor, loop);
  }
  editor.commit();
}

}  // namespace fortvec::ir
