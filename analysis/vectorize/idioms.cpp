#include "analysis/vectorize/idioms.hpp"

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

struct Operand {
  ExprRef expr;
  bool negative = false;
};

bool is_order(Op op) {
  return op == Op::Less || op == Op::LessEqual || op == Op::Greater || op == Op::GreaterEqual;
}

bool is_reducible(Op op, Type type) {
  switch (op) {
    case Op::Add:
    case Op::Min:
    case Op::Max:
    case Op::And:
    case Op::Or:
    case Op::BitAnd:
    case Op::BitOr:
    case Op::BitXor: return true;
    case Op::Multiply: return !type.is(Category::Complex);
    default: return false;
  }
}

bool uses(const ExprRef& expr, const ExprRef& target) {
  if (target->op == Op::Variable) return mentions(expr, target->symbol);
  bool found = false;
  for_each_node(expr, [&](const ExprRef& node) { found = found || same(node, target); });
  return found;
}

// Opens only the operations on the way to the target, so that the rest keep their order.
void flatten(const ExprRef& expr, Op kind, const ExprRef& target, bool negative,
             std::vector<Operand>& operands) {
  const bool continues = expr->op == kind || (kind == Op::Add && expr->op == Op::Subtract);
  if (!continues || !uses(expr, target)) {
    operands.push_back({expr, negative});
    return;
  }
  for (size_t i = 0; i < expr->operands.size(); ++i) {
    flatten(expr->operands[i], kind, target, negative != (i == 1 && expr->op == Op::Subtract), operands);
  }
}

std::optional<Accumulation> accumulation_in(const Assign& assign) {
  const ExprRef value = without_parentheses(assign.value);
  const Op kind = value->op == Op::Subtract ? Op::Add : value->op;
  if (!is_reducible(kind, value->type)) return std::nullopt;
  std::vector<Operand> operands;
  flatten(value, kind, assign.target, false, operands);
  const auto self = std::find_if(operands.begin(), operands.end(),
                                 [&](const Operand& operand) { return same(operand.expr, assign.target); });
  if (self == operands.end() || self->negative) return std::nullopt;
  operands.erase(self);
  const bool subtracts = operands.front().negative;
  ExprRef rest;
  for (const Operand& operand : operands) {
    if (uses(operand.expr, assign.target)) return std::nullopt;
    const Op op = operand.negative == subtracts ? kind : Op::Subtract;
    rest = rest ? operation(op, value->type, {rest, operand.expr}) : operand.expr;
  }
  return Accumulation{assign.target, subtracts ? Op::Subtract : kind, rest};
}

// MAX and MIN keep their first operand on a tie and on a NaN.
std::optional<RunningExtremum> extremum_in(const Assign& assign, Location location) {
  const ExprRef bare = without_parentheses(assign.value);
  const Expr& value = *bare;
  if ((value.op != Op::Max && value.op != Op::Min) || value.operands.size() != 2) return std::nullopt;
  const bool is_second = same(value.operands[1], assign.target);
  const ExprRef& other = value.operands[is_second ? 0 : 1];
  if (!same(value.operands[is_second ? 1 : 0], assign.target) || uses(other, assign.target))
    return std::nullopt;
  const Op beats = value.op == Op::Max ? Op::Greater : Op::Less;
  return RunningExtremum{assign.target,
                         other,
                         is_second ? opposite(mirrored(beats)) : beats,
                         {},
                         location,
                         is_second && value.type.is(Category::Real)};
}

// Lanes try iterations that the serial loop would pass over, so a companion must not be able to trap.
bool may_be_companion(const Assign& assign, const ExprRef& best, const ExprRef& compared) {
  bool reads_more = false;
  for_each_node(assign.value,
                [&](const ExprRef& node) { reads_more |= node->op == Op::Element && !uses(compared, node); });
  const auto may_trap = [](const Expr& node) {
    return node.type.is(Category::Integer) &&
           (node.op == Op::Divide || node.op == Op::Mod || node.op == Op::Modulo || node.op == Op::Power);
  };
  return assign.target->op == Op::Variable && !same(assign.target, best) && !uses(assign.value, best) &&
         !reads_more && !any_node(assign.value, may_trap);
}

std::optional<RunningExtremum> extremum_in(const OneSidedTest& test, size_t best_side) {
  const ExprRef best = without_parentheses(test.comparison->operands[best_side]);
  const ExprRef value = without_parentheses(test.comparison->operands[1 - best_side]);
  if ((best->op != Op::Variable && best->op != Op::Element) || uses(value, best)) return std::nullopt;
  const Op written = best_side == 1 ? test.comparison->op : mirrored(test.comparison->op);
  RunningExtremum found{best, value, test.negated ? opposite(written) : written};
  found.takes_nan = test.negated && best->type.is(Category::Real);
  bool is_updated = false;
  for (const Stmt& stmt : *test.block) {
    const auto* assign = stmt.as<Assign>();
    if (assign == nullptr) return std::nullopt;
    if (!is_updated && same(assign->target, best) && same(without_parentheses(assign->value), value)) {
      is_updated = true;
      found.location = stmt.location;
    } else if (may_be_companion(*assign, best, value) && !uses(value, assign->target)) {
      found.companions.push_back(stmt);
    } else {
      return std::nullopt;
    }
  }
  return is_updated ? std::optional(found) : std::nullopt;
}

}  // namespace

Stmt Accumulation::to_stmt(Location location) const {
  return assignment(target, operation(op, target->type, {target, operand}), location);
}

Stmt RunningExtremum::to_stmt(Location if_location) const {
  Block block{assignment(best, value, location)};
  block.insert(block.end(), companions.begin(), companions.end());
  return {if_location, If{operation(comparison, kLogical, {value, best}), std::move(block), {}}};
}

std::optional<OneSidedTest> as_one_sided_test(const Stmt& stmt) {
  const auto* test = stmt.as<If>();
  if (test == nullptr || test->then_block.empty() == test->else_block.empty()) return std::nullopt;
  OneSidedTest found{without_parentheses(test->condition), test->then_block.empty()};
  found.block = found.negated ? &test->else_block : &test->then_block;
  while (found.comparison->op == Op::Not) {
    found.comparison = without_parentheses(found.comparison->operands[0]);
    found.negated = !found.negated;
  }
  if (!is_order(found.comparison->op) || found.comparison->operands[0]->type.is(Category::Character)) {
    return std::nullopt;
  }
  return found;
}

std::optional<RunningExtremum> as_extremum(const Stmt& stmt) {
  if (const auto* assign = stmt.as<Assign>()) return extremum_in(*assign, stmt.location);
  const std::optional<OneSidedTest> test = as_one_sided_test(stmt);
  if (!test) return std::nullopt;
  std::optional<RunningExtremum> found = extremum_in(*test, 1);
  return found ? found : extremum_in(*test, 0);
}

std::optional<Accumulation> as_accumulation(const Stmt& stmt) {
  if (const auto* assign = stmt.as<Assign>()) return accumulation_in(*assign);
  const std::optional<RunningExtremum> extremum = as_extremum(stmt);
  if (!extremum || !extremum->companions.empty() || extremum->takes_nan) return std::nullopt;
  const bool rises = extremum->comparison == Op::Greater || extremum->comparison == Op::GreaterEqual;
  return Accumulation{extremum->best, rises ? Op::Max : Op::Min, extremum->value};
}

}  // namespace fortvec::analysis::vectorize
