#include "analysis/arrays/form/sections.hpp"

#include <algorithm>

#include "analysis/polynomial.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::form {
namespace {

bool is_elemental(Op op) { return op >= Op::Parentheses && op < Op::Reinterpret; }

bool is_linear(const ExprRef& subscript, const Lanes& lanes) {
  if (has_element(subscript)) return false;
  return std::all_of(lanes.begin(), lanes.end(), [&](const IndexRange& lane) {
    const ExprRef stride = stride_of(subscript, lane.index);
    return stride && !varies(stride, lanes);
  });
}

}  // namespace

ExprRef Sections::target(const ExprRef& element) {
  if (element->op != Op::Element || !varies(element, order_)) return nullptr;
  const bool is_distinct = distinct_elements(around_, element, order_).has_value();
  if (!is_distinct && (around_.dialect == Dialect::Fortran90 || !keeps_iteration_order_)) return nullptr;
  Lanes order;
  ExprRef plain = section(element, order_, order);
  return plain && same_lanes(order, order_) ? plain : identified(element, order_);
}

ExprRef Sections::over(const ExprRef& expr, const Lanes& lanes) {
  const Lanes used = lanes_in(expr, lanes);
  if (used.empty()) return expr;
  if (used.size() < lanes.size()) return spread(expr, lanes, used);
  if (expr->op == Op::Element) {
    Lanes order;
    ExprRef plain = section(expr, lanes, order);
    if (plain && same_lanes(order, lanes)) return plain;
    return plain && lanes.size() == 2 ? unary(Op::Transpose, plain) : identified(expr, lanes);
  }
  if (lanes.size() == 1 && expr->type.is(Category::Integer) && is_linear(expr, lanes)) {
    if (around_.dialect == Dialect::Fortran90 && !allows_sequences_) return nullptr;
    const ExprRef range = subscript_over(expr, lanes[0]);
    if (range && expr->type == kInteger) return make_node(Op::Sequence, expr->type, range->operands);
  }
  if (!is_elemental(expr->op)) return nullptr;
  Expr whole = *expr;
  for (ExprRef& part : whole.operands) {
    if (!part) continue;
    part = over(part, lanes);
    if (!part) return nullptr;
  }
  return with_operands(*expr, std::move(whole.operands));
}

// Fortran 90 says this better with FORALL.
ExprRef Sections::spread(const ExprRef& expr, const Lanes& lanes, const Lanes& used) {
  if (around_.dialect == Dialect::Fortran90) return nullptr;
  ExprRef array = over(expr, used);
  for (size_t d = 0; array && d < lanes.size(); ++d) {
    const auto& [index, first, last, step] = lanes[d];
    if (mentions(expr, index)) continue;
    const ExprRef dim = integer_constant(static_cast<int64_t>(d) + 1);
    array = make_node(Op::Spread, expr->type, {array, dim, extent_of(first, last, step)});
  }
  return array;
}

ExprRef Sections::section(const ExprRef& element, const Lanes& lanes, Lanes& order) {
  Exprs subscripts;
  for (const ExprRef& subscript : element->operands) {
    const Lanes used = lanes_in(subscript, lanes);
    if (used.size() > 1 || varies(subscript, order)) return nullptr;
    subscripts.push_back(used.empty() ? subscript : subscript_over(subscript, used[0]));
    if (!subscripts.back()) return nullptr;
    order.insert(order.end(), used.begin(), used.end());
  }
  if (order.size() != lanes.size()) return nullptr;
  const bool is_whole = order.size() == subscripts.size() &&
                        std::all_of(order.begin(), order.end(),
                                    [](const IndexRange& lane) { return integer_value(lane.step) == 1; }) &&
                        std::any_of(around_.temporaries.begin(), around_.temporaries.end(),
                                    [&](const ExprRef& made) { return same(made, element); });
  return is_whole ? variable(element->symbol) : with_operands(*element, std::move(subscripts));
}

// A triplet, or else a vector subscript.
ExprRef Sections::subscript_over(const ExprRef& subscript, const IndexRange& lane) {
  const ExprRef stride = stride_of(subscript, lane.index);
  if (!stride) return over(subscript, {lane});
  if (!around_.is_nonzero(stride)) return nullptr;
  const ExprRef step = times(stride, lane.step);
  return triplet(simplify(at_index(subscript, lane.index, lane.first)),
                 simplify(at_index(subscript, lane.index, lane.last)),
                 integer_value(step) == 1 ? nullptr : step);
}

ExprRef Sections::identified(const ExprRef& element, const Lanes& lanes) {
  const auto linear = [&](const ExprRef& subscript) { return is_linear(subscript, lanes); };
  if (around_.dialect == Dialect::Fortran90 ||
      !std::all_of(element->operands.begin(), element->operands.end(), linear)) {
    return nullptr;
  }
  for (const Identify& earlier : identified_) {
    if (same(earlier.element, element) && same_lanes(earlier.ranges, lanes)) return variable(earlier.alias);
  }
  Symbol* alias =
      around_.unit.new_array(element->symbol->name, element->type, static_cast<int>(lanes.size()));
  alias->kind = SymbolKind::Identified;
  alias->storage = nullptr;
  identified_.push_back({alias, lanes, element});
  return variable(alias);
}

Block Sections::identifications(Location location) {
  Block block;
  for (Identify& identify : identified_) block.push_back({location, std::move(identify)});
  identified_.clear();
  return block;
}

}  // namespace fortvec::analysis::form
