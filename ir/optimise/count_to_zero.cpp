#include "ir/optimise/count_to_zero.hpp"

#include <optional>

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

// The loop goes on while `counter + step relation limit`.
struct ExitTest {
  Value compare = kNoValue;
  Value counter = kNoValue;
  Value next = kNoValue;
  Value start = kNoValue;
  Value limit = kNoValue;
  int64_t step = 0;
  Relation relation = Relation::Equal;
  bool inverted = false;  // the comparison holds on leaving
};

std::optional<ExitTest> find_exit_test(const Editor& editor, const SimpleLoop& loop) {
  const Function& function = editor.function;
  const Value branch = editor.terminator(loop.latch);
  if (function[branch].op != Op::Branch) return std::nullopt;
  ExitTest test{editor.operand(branch, 0)};
  if (function[test.compare].op != Op::Compare || !loop.defines(test.compare)) return std::nullopt;
  test.next = editor.operand(test.compare, 0);
  test.limit = editor.operand(test.compare, 1);
  const Instruction& next = function[test.next];
  if (next.op != Op::Add || next.type != kI64 || loop.defines(test.limit)) return std::nullopt;
  test.counter = editor.operand(test.next, 0);
  const Instruction& counter = function[test.counter];
  if (counter.op != Op::Phi || counter.block != loop.header || !editor.is_constant(next.operands[1]) ||
      editor.operand(test.counter, 1 - loop.entry_index()) != test.next) {
    return std::nullopt;
  }
  test.start = editor.operand(test.counter, loop.entry_index());
  test.step = function[next.operands[1]].immediate;
  test.inverted = function.blocks[loop.latch].successors[0] != loop.header;
  const auto relation = static_cast<Relation>(function[test.compare].immediate);
  test.relation = test.inverted ? negated(relation) : relation;
  return is_unsigned(relation) ? std::nullopt : std::optional(test);
}

// Whether the loop is entered only if its start passes the test too.
bool is_guarded(const Editor& editor, const SimpleLoop& loop, const ExitTest& test) {
  const Function& function = editor.function;
  const std::vector<BlockId>& predecessors = function.blocks[loop.preheader].predecessors;
  if (predecessors.size() != 1 || function[editor.terminator(predecessors[0])].op != Op::Branch) return false;
  const Value guard = editor.operand(editor.terminator(predecessors[0]), 0);
  if (function[guard].op != Op::Compare) return false;
  auto relation = static_cast<Relation>(function[guard].immediate);
  if (function.blocks[predecessors[0]].successors[0] != loop.preheader) relation = negated(relation);
  const Operands compared{editor.operand(guard, 0), editor.operand(guard, 1)};
  return (compared == Operands{test.start, test.limit} && relation == test.relation) ||
         (compared == Operands{test.limit, test.start} && relation == mirrored(test.relation));
}

// `end` is what the counter stands at when the new one is zero.
void shift_counter(Editor& editor, const SimpleLoop& loop, const ExitTest& test, Value end,
                   Relation goes_on) {
  const Value branch = editor.terminator(loop.latch);
  const Value shifted = editor.add_phi(loop.header, kI64);
  const Value shifted_next = editor.with_constant(branch, Op::Add, shifted, test.step);
  const Value shifted_start = editor.binary(editor.terminator(loop.preheader), Op::Sub, test.start, end);
  close_phi(editor, loop, shifted, shifted_start, shifted_next);
  const auto relation = static_cast<int64_t>(test.inverted ? negated(goes_on) : goes_on);
  const Value compare =
      editor.emit(branch, Op::Compare, kBool, {shifted_next, editor.leaves.constant(kI64, 0)}, relation);
  editor.function[branch].operands = {compare};
  // Code after the loop may still want the old values.
  editor.replace(test.counter, editor.binary(editor.first_after_phis(loop.header), Op::Add, shifted, end));
}

// The new test is for zero or for the sign, both of which the addition itself gives.
void rewrite_exit_test(Editor& editor, const SimpleLoop& loop, const ExitTest& test) {
  const Function& function = editor.function;
  if (editor.is_constant(test.limit) &&
      (editor.target.indexed_addressing || function[test.limit].immediate == 0)) {
    return;
  }
  if (uses_within(function, loop, test.counter, test.next) != 3) return;
  const Relation relation = test.relation;
  if (relation <= Relation::NotEqual) return shift_counter(editor, loop, test, test.limit, relation);
  const auto limit_plus = [&](int64_t amount) {
    return editor.with_constant(editor.terminator(loop.preheader), Op::Add, test.limit, amount);
  };
  const bool rises = relation == Relation::Less || relation == Relation::LessEqual;
  const bool inclusive = relation == Relation::LessEqual || relation == Relation::GreaterEqual;
  if (test.step == (rises ? 1 : -1) && is_guarded(editor, loop, test)) {
    shift_counter(editor, loop, test, limit_plus(inclusive ? test.step : 0), Relation::NotEqual);
  } else if (is_moderate(function, test.start) && is_moderate(function, test.limit)) {
    shift_counter(editor, loop, test, limit_plus(rises == inclusive ? 1 : 0),
                  rises ? Relation::Less : Relation::GreaterEqual);
  }
}

}  // namespace

void count_to_zero(Editor& editor, const LoopNest& nest) {
  for (const SimpleLoop& loop : nest.loops) {
    if (!loop.innermost() || loop.cold) continue;
    if (const std::optional<ExitTest> test = find_exit_test(editor, loop))
      rewrite_exit_test(editor, loop, *test);
  }
  editor.commit();
}

}  // namespace fortvec::ir
