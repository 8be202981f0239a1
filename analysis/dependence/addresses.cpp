#include "analysis/dependence/addresses.hpp"

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::dependence {
namespace {

// The variables in an adjustable bound may have changed since it was evaluated, so the array itself is asked.
Polynomial inquiry(Op op, const Symbol* array, int dimension) {
  return Polynomial(operation(op, kInteger, {variable(array), integer_constant(dimension + 1)}));
}

Polynomial lower_bound(const Symbol* array, int dimension) {
  const std::optional<int64_t> lower = integer_value(array->dimensions[dimension].lower);
  return lower ? Polynomial(*lower) : inquiry(Op::LowerBound, array, dimension);
}

Polynomial extent(const Symbol* array, int dimension) {
  const std::optional<int64_t> lower = integer_value(array->dimensions[dimension].lower);
  const std::optional<int64_t> upper = integer_value(array->dimensions[dimension].upper);
  return lower && upper ? Polynomial(*upper) - *lower + 1 : inquiry(Op::Size, array, dimension);
}

Polynomial final_index(const Do& loop, int64_t step) {
  if (step == 1 || step == -1) return Polynomial(loop.last);
  const Polynomial first(loop.first);
  const ExprRef span = (Polynomial(loop.last) - first).to_expr(loop.index->type);
  return first + Polynomial(binary(Op::Divide, span, loop.step)) * step;
}

bool looks_flat(const Expr& element, int dimension) {
  for (int later = dimension + 1; later < element.symbol->rank(); ++later) {
    const std::optional<int64_t> subscript = integer_value(element.operands[later]);
    if (!subscript || *subscript != integer_value(element.symbol->dimensions[later].lower).value_or(1))
      return false;
  }
  return true;
}

bool has_product(const Polynomial& value) {
  return std::any_of(value.terms().begin(), value.terms().end(),
                     [](const Polynomial::Term& term) { return term.factors.size() > 1; });
}

bool is_rectangular(const IterationSpace& space) {
  return !space.under_index_test && std::none_of(space.loops.begin(), space.loops.end(), [&](const Do* loop) {
    return space.nest.changes_bounds(*loop);
  });
}

}  // namespace

ExprRef to_fitting_expr(const Polynomial& value) {
  const auto is_wide = [](int64_t number) { return number != static_cast<int32_t>(number); };
  bool wide = is_wide(value.constant_term());
  for (const Polynomial::Term& term : value.terms()) {
    wide |= is_wide(term.coefficient);
    for (const ExprRef& factor : term.factors) wide |= factor->type == kInteger8;
  }
  return value.to_expr(wide ? kInteger8 : kInteger);
}

Polynomial element_offset(const Expr& reference) {
  Polynomial offset;
  for (int dimension = static_cast<int>(reference.operands.size()) - 1; dimension >= 0; --dimension) {
    if (!offset.is_zero()) offset = offset * extent(reference.symbol, dimension);
    offset = offset + Polynomial(reference.operands[dimension]) - lower_bound(reference.symbol, dimension);
  }
  return offset;
}

std::optional<Range> range_of(const Polynomial& value, const IterationSpace& space) {
  Range range{value, value};
  for (const Do* loop : space.loops) {
    if (!value.mentions(loop->index)) continue;
    const std::optional<Polynomial> coefficient = value.coefficient_of(loop->index);
    const std::optional<int64_t> step = integer_value(loop->step);
    if (!coefficient || !coefficient->as_constant() || step.value_or(0) == 0) return std::nullopt;
    if (space.nest.changes_bounds(*loop) || !cannot_fault(loop->first) || !cannot_fault(loop->last)) {
      return std::nullopt;
    }
    const bool rises = (coefficient->constant_term() > 0) == (*step > 0);
    const Polynomial first(loop->first);
    const Polynomial last = final_index(*loop, *step);
    range.least = range.least.substitute(loop->index, rises ? first : last);
    range.greatest = range.greatest.substitute(loop->index, rises ? last : first);
  }
  if (space.nest.changes(range.least) || space.nest.changes(range.greatest)) return std::nullopt;
  return range;
}

ColumnFit column_fit(const Expr& element, int dimension, const IterationSpace& space) {
  const ExprRef& subscript = element.operands[dimension];
  const Dimension& declared = element.symbol->dimensions[dimension];
  const bool is_fixed = !space.nest.changes(subscript);
  if ((is_fixed && subscript->op != Op::Constant) || !cannot_fault(subscript)) return {};
  const bool flat = looks_flat(element, dimension);
  const std::optional<Range> range =
      is_fixed || is_rectangular(space) ? range_of(Polynomial(subscript), space) : std::nullopt;
  if (!range) return {flat, {}};

  ColumnFit fit;
  // `room` is not negative if the subscript fits at this end.
  const auto is_settled = [&](const std::optional<Polynomial>& room) {
    if (room && room->as_constant()) fit.overruns |= room->constant_term() < 0;
    return is_fixed || (room && room->as_constant());
  };
  const auto assume = [&](const Polynomial& smaller, const Polynomial& larger) {
    fit.assumptions.push_back(
        {binary(Op::LessEqual, to_fitting_expr(smaller), to_fitting_expr(larger)), !flat});
  };
  const Polynomial lower = lower_bound(element.symbol, dimension);
  if (!is_settled(declared.lower ? std::optional(range->least - Polynomial(declared.lower)) : std::nullopt)) {
    assume(lower, range->least);
  }
  if (!is_settled(declared.upper ? std::optional(Polynomial(declared.upper) - range->greatest)
                                 : std::nullopt)) {
    fit.overruns |= has_product(range->greatest);
    assume(range->greatest, lower + extent(element.symbol, dimension) - 1);
  }
  return fit;
}

bool leaves_array(const Expr& reference, const IterationSpace& space) {
  if (reference.op != Op::Element) return false;
  const std::optional<Range> range = range_of(element_offset(reference), space);
  if (!range) return false;
  Polynomial size(1);
  for (int dimension = 0; dimension < reference.symbol->rank(); ++dimension) {
    size = size * extent(reference.symbol, dimension);
  }
  return range->least.as_constant().value_or(0) < 0 ||
         (range->greatest - size).as_constant().value_or(-1) >= 0;
}

}  // namespace fortvec::analysis::dependence
