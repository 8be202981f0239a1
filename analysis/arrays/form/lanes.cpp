#include "analysis/arrays/form/lanes.hpp"

#include <algorithm>

#include "analysis/polynomial.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::form {

bool Surroundings::is_nonzero(const ExprRef& stride) const {
  const Polynomial value(stride);
  if (const auto constant = value.as_constant()) return *constant != 0;
  return std::any_of(nonzero.begin(), nonzero.end(), [&](const ExprRef& known) {
    const auto ratio = value.divide_exactly(Polynomial(known));
    return ratio && ratio->as_constant();
  });
}

bool Surroundings::may_trap(const Expr& node) const {
  if (node.op == Op::Divide || node.op == Op::Mod || node.op == Op::Modulo) {
    return node.type.is(Category::Integer) && !is_nonzero(node.operands[1]);
  }
  if (node.op == Op::Power) return node.type.is(Category::Integer) && !integer_value(node.operands[1]);
  const auto holds_element = [](const ExprRef& subscript) {
    return any_node(subscript, [](const Expr& part) { return part.op == Op::Element; });
  };
  return node.op == Op::Element && std::any_of(node.operands.begin(), node.operands.end(), holds_element);
}

bool Surroundings::holds_trap(const ExprRef& expr) const {
  return any_node(expr, [&](const Expr& node) { return may_trap(node); });
}

bool varies(const ExprRef& expr, const Lanes& lanes) {
  return std::any_of(lanes.begin(), lanes.end(),
                     [&](const IndexRange& lane) { return mentions(expr, lane.index); });
}

Lanes lanes_in(const ExprRef& expr, const Lanes& lanes) {
  Lanes used = lanes;
  std::erase_if(used, [&](const IndexRange& lane) { return !mentions(expr, lane.index); });
  return used;
}

bool same_lanes(const Lanes& left, const Lanes& right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](const auto& one, const auto& other) {
                      return one.index == other.index && same(one.first, other.first) &&
                             same(one.last, other.last) && same(one.step, other.step);
                    });
}

ExprRef stride_of(const ExprRef& subscript, const Symbol* index) {
  const auto coefficient = Polynomial(subscript).coefficient_of(index);
  return coefficient ? coefficient->to_expr(subscript->type) : nullptr;
}

std::optional<Lanes> distinct_elements(const Surroundings& around, const ExprRef& target,
                                       const Lanes& lanes) {
  Lanes order;
  for (const ExprRef& subscript : target->operands) {
    const Lanes used = lanes_in(subscript, lanes);
    if (used.size() != 1 || varies(variable(used[0].index), order)) continue;
    const ExprRef stride = stride_of(subscript, used[0].index);
    if (stride && around.is_nonzero(stride)) order.push_back(used[0]);
  }
  if (order.size() != lanes.size()) return std::nullopt;
  return order;
}

ExprRef runs_at_all(const IndexRange& range) {
  const auto step = integer_value(range.step);
  if (!step) return binary(Op::Greater, extent_of(range.first, range.last, range.step), integer_constant(0));
  if (const auto gap = integer_value(minus(range.last, range.first))) {
    return logical_constant(*step > 0 ? *gap >= 0 : *gap <= 0);
  }
  return *step > 0 ? binary(Op::GreaterEqual, range.last, range.first)
                   : binary(Op::GreaterEqual, range.first, range.last);
}

ExprRef final_index(const IndexRange& range) {
  return nth(range.first, range.step, extent_of(range.first, range.last, range.step));
}

ExprRef at_index(const ExprRef& expr, const Symbol* index, const ExprRef& value) {
  return with_simple_subscripts(substitute(expr, index, convert(value, index->type)));
}

bool mentioned_in(const Stmt& stmt, const Symbol* symbol) {
  return any_stmt({&stmt, 1}, [&](const Stmt& each) {
    return any_expr(each, [&](const ExprRef& expr) { return mentions(expr, symbol); });
  });
}

bool changes(const Stmt& stmt, const ExprRef& expr) {
  bool found = stmt.is<Call>() || stmt.is<Io>();
  if (const auto* assign = stmt.as<Assign>()) found = reads(expr, designated(assign->target));
  if (const auto* loop = stmt.as<Do>()) found = reads(expr, loop->index);
  found = found || any_expr(stmt, has_call);
  for_each_block(stmt, [&](const Block& block) { found = found || changes(block, expr); });
  return found;
}

bool changes(const Block& block, const ExprRef& expr) {
  return std::any_of(block.begin(), block.end(), [&](const Stmt& stmt) { return changes(stmt, expr); });
}

}  // namespace fortvec::analysis::form
