#include "ir/schedule/strides.hpp"

#include <cstdlib>

#include "frontend/walk.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::schedule {
namespace {

using analysis::Polynomial;
using Kind = Stride::Kind;

constexpr int64_t kLongestShortStride = ir::kLargestGroup;

const Symbol* counter_in(const ExprRef& subscript, const Do& loop) {
  if (!loop.vector) return nullptr;
  for (const LaneScalar& scalar : loop.vector->scalars) {
    if (scalar.role == ScalarRole::Counter && mentions(subscript, scalar.symbol)) return scalar.symbol;
  }
  return nullptr;
}

// Whether lowering sees that it moves steadily with the index, as it does not with (2*I)/2.
bool is_plainly_linear(const ExprRef& expr, const Symbol* index) {
  if (expr->op == Op::Variable || !mentions(expr, index)) return true;
  const auto& operands = expr->operands;
  const bool widens = expr->op == Op::Convert && operands[0]->type.is(Category::Integer) &&
                      operands[0]->type.kind <= expr->type.kind;
  const bool scales =
      expr->op == Op::Multiply && !(mentions(operands[0], index) && mentions(operands[1], index));
  const bool adds = expr->op == Op::Parentheses || expr->op == Op::Negate || expr->op == Op::Add ||
                    expr->op == Op::Subtract;
  return (widens || scales || adds) && std::ranges::all_of(operands, [&](const ExprRef& operand) {
           return is_plainly_linear(operand, index);
         });
}

// The elements from one subscript of the dimension to the next, if that is a small constant; else 0.
int64_t short_span_of(const Symbol& array, size_t dimension) {
  int64_t span = 1;
  for (size_t earlier = 0; earlier < dimension; ++earlier) {
    const auto lower = integer_value(array.dimensions[earlier].lower);
    const auto upper = integer_value(array.dimensions[earlier].upper);
    if (!lower || !upper || *upper < *lower || *upper - *lower >= kLongestShortStride) return 0;
    span *= *upper - *lower + 1;
  }
  return span > 1 && span <= kLongestShortStride ? span : 0;
}

}  // namespace

bool has_own_dimension(const Expr& element, const Symbol* index, const Symbols& others) {
  return std::any_of(element.operands.begin(), element.operands.end(), [&](const ExprRef& subscript) {
    const auto coefficient = Polynomial(subscript).coefficient_of(index);
    return coefficient && coefficient->as_constant().value_or(0) != 0 &&
           std::none_of(others.begin(), others.end(),
                        [&](const Symbol* other) { return other != index && mentions(subscript, other); });
  });
}

bool crosses_columns(const Do& loop) {
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return std::any_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
    const Stride stride = stride_of(*use.element, loop, {loop.index});
    return stride.is(Kind::Long) || stride.is(Kind::Unknown);
  });
}

bool rises_by_columns(const Expr& element, const Do& loop, const Symbols& varying) {
  const auto never_falls = [&](const ExprRef& subscript) {
    const auto coefficient = Polynomial(subscript).coefficient_of(loop.index);
    return coefficient && (*coefficient * Polynomial(loop.step)).as_constant().value_or(-1) >= 0;
  };
  return stride_of(element, loop, varying).is(Kind::Long) && !mentions_any(element.operands[0], varying) &&
         std::all_of(element.operands.begin() + 1, element.operands.end(), never_falls);
}

bool moves_by_halves(const Expr& element, const Do& loop, const Symbols& varying, const ir::Target& target) {
  const auto varies = [&](const ExprRef& expr) { return mentions_any(expr, varying); };
  const auto is_division = [](const Expr& node) { return node.op == Op::Divide; };
  if (!target.shuffles || !target.masked_memory || !any_node(element.operands[0], is_division) ||
      element.type.is(Category::Complex) || element.type.kind < 4 || integer_value(loop.step) != 1 ||
      !integer_value(loop.first) || has_role(loop, ScalarRole::Counter) || has_element(element.operands[0]) ||
      std::any_of(element.operands.begin() + 1, element.operands.end(), varies))
    return false;
  ExprRef half;
  const Polynomial subscript(element.operands[0]);
  for (const Polynomial::Term& term : subscript.terms()) {
    if (std::none_of(term.factors.begin(), term.factors.end(), varies)) continue;
    if (half || term.coefficient != 1 || term.factors.size() != 1) return false;
    half = term.factors.front();
  }
  if (!half || half->op != Op::Divide || half->type.kind < 4 || integer_value(half->operands[1]) != 2)
    return false;
  // Division rounds towards zero, so three dividends in a row give 0.
  const auto offset = (Polynomial(half->operands[0]) - Polynomial::of(loop.index)).as_constant();
  const auto mentions_others = [&](const Expr& node) {
    return node.symbol != loop.index && contains(varying, node.symbol);
  };
  int index_uses = 0;
  for_each_node(element.operands[0], [&](const ExprRef& node) { index_uses += node->symbol == loop.index; });
  return offset && (Polynomial(loop.first) + *offset).as_constant().value_or(-1) >= 0 && index_uses == 1 &&
         !any_node(element.operands[0], mentions_others);
}

Stride stride_of(const Expr& element, const Do& loop, const Symbols& varying) {
  Stride stride;
  bool changes_column = false;
  bool packed = false;
  for (size_t dimension = 0; dimension < element.operands.size(); ++dimension) {
    const ExprRef& subscript = element.operands[dimension];
    const bool uses_other_scalars = any_node(subscript, [&](const Expr& node) {
      return node.symbol != loop.index && contains(varying, node.symbol);
    });
    if (uses_other_scalars) return {Kind::Indexed};
    if (const Symbol* counter = counter_in(subscript, loop)) {
      const auto coefficient = Polynomial(subscript).coefficient_of(counter);
      if (dimension > 0 || !coefficient || coefficient->as_constant() != 1) return {Kind::Indexed};
      packed = true;
    }
    if (!mentions(subscript, loop.index)) continue;
    const auto coefficient = Polynomial(subscript).coefficient_of(loop.index);
    if (!coefficient || coefficient->is_zero() || packed || !is_plainly_linear(subscript, loop.index))
      return {Kind::Indexed};
    const Polynomial moved = *coefficient * Polynomial(loop.step);
    // The columns of X(3,N) lie close together.
    const bool is_first_to_move = stride.step.is_zero() && moved.as_constant();
    const int64_t span = dimension == 0     ? 1
                         : is_first_to_move ? short_span_of(*element.symbol, dimension)
                                            : 0;
    if (span != 0) stride.step = moved * span;
    changes_column |= span == 0;
  }
  const auto step = stride.step.as_constant();
  stride.kind = packed                                   ? Kind::Packed
                : changes_column                         ? Kind::Long
                : !step                                  ? Kind::Unknown
                : *step == 0                             ? Kind::Invariant
                : *step == 1                             ? Kind::Forward
                : *step == -1                            ? Kind::Backward
                : std::abs(*step) <= kLongestShortStride ? Kind::Short
                                                         : Kind::Long;
  return stride;
}

}  // namespace fortvec::schedule
