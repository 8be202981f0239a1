#include "ir/optimise/known_conditions.hpp"

#include <algorithm>

namespace fortvec::ir {
namespace {

constexpr int kMostDepth = 3;
constexpr int kMostFacts = 8;

enum Order { kLess = 1, kEqual = 2, kGreater = 4, kAnyOrder = 7 };

int orders_of(Relation relation) {
  static constexpr int kOrders[] = {kEqual,         kLess | kGreater, kLess,
                                    kLess | kEqual, kGreater,         kGreater | kEqual};
  return kOrders[static_cast<int>(relation)];
}

}  // namespace

KnownConditions::KnownConditions(Editor& editor, const Dominators& dominators)
    : editor_(editor),
      function_(editor.function),
      dominators_(dominators),
      facts_(function_.instructions.size()) {}

void KnownConditions::enter(BlockId block) {
  block_ = block;
  const std::vector<BlockId>& predecessors = function_.blocks[block].predecessors;
  if (predecessors.size() != 1) return;
  const Value branch = editor_.terminator(predecessors[0]);
  if (function_[branch].op != Op::Branch) return;
  learn(editor_.operand(branch, 0), function_.blocks[predecessors[0]].successors[0] == block, kMostDepth);
}

void KnownConditions::learn(Value condition, bool holds, int depth) {
  record(condition, Relation::Equal, editor_.leaves.constant(kBool, holds ? 1 : 0));
  const Op op = function_[condition].op;
  if (depth > 0 && op == Op::Not) learn(editor_.operand(condition, 0), !holds, depth - 1);
  if (depth > 0 && op == (holds ? Op::And : Op::Or)) {
    learn(editor_.operand(condition, 0), holds, depth - 1);
    learn(editor_.operand(condition, 1), holds, depth - 1);
  }
  if (op != Op::Compare) return;
  const Value left = editor_.operand(condition, 0);
  const Value right = editor_.operand(condition, 1);
  const auto tested = static_cast<Relation>(function_[condition].immediate);
  if (!function_[left].type.is_integer() || is_unsigned(tested)) return;
  const Relation relation = holds ? tested : negated(tested);
  record(left, relation, right);
  record(right, mirrored(relation), left);
  if (function_[left].op == Op::Convert && function_[left].type == kI64 && editor_.is_constant(right)) {
    const Value narrow = editor_.operand(left, 0);
    const int64_t bound = function_[right].immediate;
    if (function_[narrow].type == kI32 && bound == static_cast<int32_t>(bound)) {
      record(narrow, relation, editor_.leaves.constant(kI32, bound));
    }
  }
}

void KnownConditions::record(Value value, Relation relation, Value other) {
  if (is_leaf(function_[value].op)) return;
  visit_facts(value, [](const Fact&) {});
  facts_.add(value, {block_, relation, other});
}

template <typename Visit>
void KnownConditions::visit_facts(Value value, Visit visit) {
  if (value >= facts_.keys()) return;
  facts_.drop_newest_while(value,
                           [&](const Fact& fact) { return !dominators_.dominates(fact.block, block_); });
  int count = 0;
  for (const Fact& fact : facts_[value]) {
    if (++count > kMostFacts) return;
    visit(fact);
  }
}

Value KnownConditions::pinned(Value value) {
  Value result = value;
  visit_facts(value, [&](const Fact& fact) {
    if (fact.relation == Relation::Equal && editor_.is_constant(fact.other)) result = fact.other;
  });
  return result;
}

KnownConditions::Range KnownConditions::range_by_definition(Value value, int depth) {
  const Instruction& instruction = function_[value];
  const Range whole = instruction.type == kI64 ? Range{INT64_MIN, INT64_MAX} : Range{INT32_MIN, INT32_MAX};
  if (depth == 0) return whole;
  const auto of_operand = [&](int index) { return range_of(editor_.operand(value, index), depth - 1); };
  Range result = whole;
  switch (instruction.op) {
    case Op::Convert:
      if (function_[instruction.operands[0]].type.is_integer()) result = of_operand(0);
      break;
    case Op::Add: {
      const Range a = of_operand(0);
      const Range b = of_operand(1);
      if (__builtin_add_overflow(a.low, b.low, &result.low) ||
          __builtin_add_overflow(a.high, b.high, &result.high)) {
        return whole;
      }
      break;
    }
    case Op::Min:
    case Op::Max: {
      const Range a = of_operand(0);
      const Range b = of_operand(1);
      if (instruction.op == Op::Min) return {std::min(a.low, b.low), std::min(a.high, b.high)};
      return {std::max(a.low, b.low), std::max(a.high, b.high)};
    }
    case Op::And:
      if (const Range mask = of_operand(1); mask.low >= 0) return {0, mask.high};
      break;
    default: break;
  }
  return result.low >= whole.low && result.high <= whole.high ? result : whole;
}

KnownConditions::Range KnownConditions::range_of(Value value, int depth) {
  if (editor_.is_constant(value)) return {function_[value].immediate, function_[value].immediate};
  Range range = range_by_definition(value, depth);
  visit_facts(value, [&](const Fact& fact) {
    const int64_t bound = function_[fact.other].immediate;
    if (!editor_.is_constant(fact.other) || bound == INT64_MIN || bound == INT64_MAX) return;
    const int orders = orders_of(fact.relation);
    const int strict = (orders & kEqual) == 0 ? 1 : 0;
    if ((orders & kLess) == 0 || range.low == bound) range.low = std::max(range.low, bound + strict);
    if ((orders & kGreater) == 0 || range.high == bound) range.high = std::min(range.high, bound - strict);
  });
  return range;
}

int KnownConditions::possible_orders(Value a, Value b) {
  const Range left = range_of(a, kMostDepth);
  const Range right = range_of(b, kMostDepth);
  int orders = kAnyOrder;
  if (left.low >= right.high) orders &= ~kLess;
  if (left.high <= right.low) orders &= ~kGreater;
  if (left.low > right.high || left.high < right.low) orders &= ~kEqual;
  visit_facts(a, [&](const Fact& fact) {
    if (fact.other == b) orders &= orders_of(fact.relation);
  });
  return orders;
}

Value KnownConditions::decide(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op != Op::Compare && op != Op::Min && op != Op::Max && op != Op::Abs) return kNoValue;
  const Value a = instruction.operands[0];
  if (!function_[a].type.is_integer() || instruction.type.is_vector()) return kNoValue;
  if (op == Op::Abs) return range_of(a, kMostDepth).low >= 0 ? a : kNoValue;
  const Value b = instruction.operands[1];
  const int orders = possible_orders(a, b);
  if (op != Op::Compare) {
    if ((orders & kGreater) == 0) return op == Op::Min ? a : b;
    if ((orders & kLess) == 0) return op == Op::Min ? b : a;
    return kNoValue;
  }
  const auto relation = static_cast<Relation>(instruction.immediate);
  if (is_unsigned(relation)) return kNoValue;
  if ((orders & orders_of(relation)) == 0) return editor_.leaves.constant(kBool, 0);
  return (orders & ~orders_of(relation)) == 0 ? editor_.leaves.constant(kBool, 1) : kNoValue;
}

}  // namespace fortvec::ir
