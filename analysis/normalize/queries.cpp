#include "analysis/normalize/queries.hpp"

#include <algorithm>

#include "analysis/polynomial.hpp"

namespace fortvec::analysis::normalize {
namespace {

bool is_safe_divisor(const ExprRef& divisor) {
  const int64_t value = integer_value(divisor).value_or(0);
  return value != 0 && value != -1;
}

ExprRef bound_of(Op op, const Symbol* array, int dimension, const ExprRef& declared) {
  if (integer_value(declared)) return declared;
  return operation(op, kInteger, {variable(array), integer_constant(dimension + 1)});
}

}  // namespace

bool is_integer_scalar(const Symbol* symbol) {
  return symbol != nullptr && symbol->type.is(Category::Integer) && symbol->type.kind >= kInteger.kind &&
         !symbol->is_array() && symbol->storage != nullptr && !symbol->storage->shared;
}

bool is_plain(const ExprRef& expr) {
  if (!expr->type.is(Category::Integer)) return false;
  switch (expr->op) {
    case Op::Constant: return true;
    case Op::Variable: return is_integer_scalar(expr->symbol);
    case Op::Divide:
    case Op::Mod: return is_safe_divisor(expr->operands[1]) && is_plain(expr->operands[0]);
    case Op::Parentheses:
    case Op::Convert:
    case Op::Negate:
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Abs:
    case Op::Min:
    case Op::Max: return std::all_of(expr->operands.begin(), expr->operands.end(), is_plain);
    default: return false;
  }
}

ExprRef signed_trips(const Do& loop, bool for_printing) {
  const Type type = loop.index->type;
  const Polynomial first(loop.first);
  const Polynomial step(loop.step);
  const Polynomial span = Polynomial(loop.last) - first + step;
  const int64_t by = step.as_constant().value_or(0);
  if (span.as_constant() && by != 0) {
    const int64_t most = type == kInteger ? INT32_MAX : INT64_MAX;
    return integer_constant(std::clamp(span.constant_term() / by, -most, most), type);
  }
  if (const std::optional<Polynomial> exact = span.divide_exactly(step)) {
    const bool may_wrap = std::abs(by) == 1 && (exact->terms().size() > 1 || exact->constant_term() < -1);
    if (for_printing || !may_wrap) return exact->to_expr(type);
    // An empty loop may run from HUGE to -HUGE.
    const Polynomial last(binary(by > 0 ? Op::Max : Op::Min, loop.last, (first - step).to_expr(type)));
    return ((last - first) * by + 1).to_expr(type);
  }
  if (for_printing) return binary(Op::Divide, span.to_expr(type), loop.step);
  const ExprRef count = binary(Op::Divide, span.to_expr(kInteger8), step.to_expr(kInteger8));
  return convert(by != 0 ? count : binary(Op::Max, count, integer_constant(0, kInteger8)), type);
}

ExprRef lower_bound_of(const Symbol* array, int dimension) {
  return bound_of(Op::LowerBound, array, dimension, array->dimensions[dimension].lower);
}

ExprRef upper_bound_of(const Symbol* array, int dimension) {
  return bound_of(Op::UpperBound, array, dimension, array->dimensions[dimension].upper);
}

const Symbol* assigned_scalar(const Stmt& stmt) {
  const auto* assign = stmt.as<Assign>();
  const bool scalar = assign != nullptr && assign->target->op == Op::Variable && assign->target->rank == 0;
  return scalar ? assign->target->symbol : nullptr;
}

Stmt set_scalar(const Symbol* scalar, ExprRef value, Location location) {
  return assignment(variable(scalar, location), std::move(value), location);
}

const Symbol* rename_in_body(Block& body, const Symbol* scalar, Unit& unit) {
  const Symbol* renamed = unit.new_variable(scalar->name, scalar->type);
  substitute(body, scalar, variable(renamed));
  update_stmts(body, [&](Stmt& stmt) {
    if (auto* loop = stmt.as<Do>(); loop != nullptr && loop->index == scalar) loop->index = renamed;
    if (!is_exit(stmt)) return;
    Block& path = stmt.as<If>()->then_block;
    path.insert(path.end() - 1, set_scalar(scalar, variable(renamed), stmt.location));
  });
  return renamed;
}

}  // namespace fortvec::analysis::normalize
