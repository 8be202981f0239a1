#include "ir/lower/expressions.hpp"

#include <array>

#include "frontend/build.hpp"
#include "frontend/diagnostics.hpp"
#include "frontend/print.hpp"
#include "frontend/walk.hpp"
#include "ir/lower/addresses.hpp"
#include "ir/lower/arithmetic.hpp"
#include "ir/lower/calls.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/text.hpp"

namespace fortvec::ir {
namespace {

Number constant(Builder& b, const Expr& expr) {
  const Type type = ir_type(expr.type);
  if (!type.is_real()) return {b.integer(type, type == kBool ? int64_t{expr.integer != 0} : expr.integer)};
  return {b.real(type, expr.real), expr.type.is(Category::Complex) ? b.real(type, expr.imaginary) : kNoValue};
}

std::optional<Relation> relation_of(TreeOp op) {
  if (op < TreeOp::Equal || op > TreeOp::GreaterEqual) return std::nullopt;
  return static_cast<Relation>(static_cast<int>(op) - static_cast<int>(TreeOp::Equal));
}

Value array_inquiry(Context& cx, const Expr& expr) {
  Builder& b = cx.b;
  const Symbol* array = expr.operands[0]->symbol;
  if (expr.operands.size() < 2 || !expr.operands[1]) return element_count(cx, array);
  const int dimension = static_cast<int>(integer_value(expr.operands[1]).value()) - 1;
  const Value lower = lower_bound(cx, array, dimension);
  const Value upper = upper_bound(cx, array, dimension);
  if (upper == kNoValue) return expr.op == TreeOp::LowerBound ? lower : element_count(cx, array);
  const Value empty = b.compare(Relation::Less, upper, lower);
  if (expr.op == TreeOp::LowerBound) return b.select(empty, b.i64(1), lower);
  return b.select(empty, b.i64(0),
                  expr.op == TreeOp::UpperBound ? upper : b.add(b.sub(upper, lower), b.i64(1)));
}

Number reinterpret(Context& cx, const Expr& expr) {
  const ExprRef& operand = expr.operands[0];
  if (operand->type.is(Category::Character)) {
    const Text text = lower_text(cx, operand);
    return load(cx, expr.type, text.address, text.access);
  }
  const Number value = lower_number(cx, operand);
  const Type from = cx.b.type_of(value.value);
  const Type to = ir_type(expr.type).with_lanes(from.lanes);
  if (from.element != Element::Bool && to.element != Element::Bool && value.imaginary == kNoValue &&
      !expr.type.is(Category::Complex) && from.element_bytes() == to.element_bytes()) {
    return {from == to ? value.value : cx.b.emit(Op::Bitcast, to, {value.value})};
  }
  const Text bytes = frame_buffer(cx, 16);
  store(cx, operand->type, bytes.address, value, bytes.access);
  return load(cx, expr.type, bytes.address, bytes.access);
}

// The earlier operand survives a tie or a NaN. gfortran has no rule: its choice varies from call to call.
Value extreme(Context& cx, const Expr& expr) {
  Arithmetic m(cx.b);
  Value result = lower_value(cx, expr.operands[0]);
  for (size_t at = 1; at < expr.operands.size(); ++at) {
    result = m.apply(expr.op == TreeOp::Min ? Op::Min : Op::Max, lower_value(cx, expr.operands[at]), result);
  }
  return result;
}

// Only fast arithmetic regroups, so only it needs to be told of parentheses.
Number parenthesised(Context& cx, Number value) {
  if (!cx.options.fast_math || !cx.b.type_of(value.value).is_real()) return value;
  return {cx.b.unary(Op::Fence, value.value),
          value.imaginary == kNoValue ? kNoValue : cx.b.unary(Op::Fence, value.imaginary)};
}

Number operation(Context& cx, const Expr& expr) {
  Builder& b = cx.b;
  Arithmetic m(b);
  std::array<Number, 3> values;
  if (expr.operands.size() > values.size()) refuse(cx, expr);
  for (size_t at = 0; at < expr.operands.size(); ++at) {
    if (expr.operands[at]) values[at] = lower_number(cx, expr.operands[at]);
  }
  const std::span<const Number> operands(values.data(), expr.operands.size());
  const Value x = values[0].value;
  const Value y = values[1].value;
  const TreeType type = expr.operands[0]->type;

  if (expr.op == TreeOp::Parentheses) return parenthesised(cx, values[0]);
  if (expr.op == TreeOp::Convert) return convert_number(cx, values[0], type, expr.type);
  if (expr.op == TreeOp::Merge) {
    const Value mask = values[2].value;
    return {m.select(mask, x, y),
            type.is(Category::Complex) ? m.select(mask, values[0].imaginary, values[1].imaginary) : kNoValue};
  }
  if (type.is(Category::Complex) || expr.op == TreeOp::MakeComplex)
    return complex_operation(cx, expr, operands);
  if (const auto relation = relation_of(expr.op)) return {m.compare(*relation, x, y)};
  switch (expr.op) {
    case TreeOp::Not: return {b.unary(Op::Not, x)};
    case TreeOp::And: return {m.apply(Op::And, x, y)};
    case TreeOp::Or: return {m.apply(Op::Or, x, y)};
    case TreeOp::Equivalent: return {b.unary(Op::Not, m.apply(Op::Xor, x, y))};
    case TreeOp::NotEquivalent: return {m.apply(Op::Xor, x, y)};
    case TreeOp::Negate: return {narrowed(b, b.unary(Op::Neg, x), type)};
    case TreeOp::Abs: return {narrowed(b, b.unary(Op::Abs, x), type)};
    case TreeOp::Add: return {narrowed(b, m.add(x, y), type)};
    case TreeOp::Subtract: return {narrowed(b, m.sub(x, y), type)};
    case TreeOp::Multiply: return {narrowed(b, m.mul(x, y), type)};
    default: break;
  }
  if (type.is(Category::Real)) return {real_operation(cx, expr, operands)};
  if (type.is(Category::Integer)) return {integer_operation(cx, expr, operands)};
  refuse(cx, expr);
}

// gfortran -O0 evaluates both sides of .AND. and .OR., which shows if one calls a function or fails.
bool may_be_skipped(const Context& cx, const ExprRef& expr) {
  return !any_node(expr, [&](const Expr& node) {
    return node.op == TreeOp::Call || node.type.is(Category::Character) ||
           (node.op == TreeOp::Element && cx.options.check_bounds);
  });
}

}  // namespace

void refuse(const Context& cx, const Expr& expr) {
  throw SourceError(expr.location.line != 0 ? expr.location : cx.b.location,
                    "cannot compile '" + to_text(std::make_shared<Expr>(expr)) + "' for these operand types");
}

Number lower_number(Context& cx, const ExprRef& expr) {
  Builder& b = cx.b;
  switch (expr->op) {
    case TreeOp::Constant: return constant(b, *expr);
    case TreeOp::Label: return {b.integer(kI32, expr->integer)};
    case TreeOp::Variable:
    case TreeOp::Element: return read(cx, *expr);
    case TreeOp::Call: return lower_function_call(cx, *expr);
    case TreeOp::AddressOf: return {lower_address(cx, *expr->operands[0], false).base};
    case TreeOp::Reinterpret: return reinterpret(cx, *expr);
    case TreeOp::Size:
    case TreeOp::LowerBound:
    case TreeOp::UpperBound: return {b.convert(array_inquiry(cx, *expr), ir_type(expr->type).element)};
    case TreeOp::Min:
    case TreeOp::Max: return {extreme(cx, *expr)};
    case TreeOp::Divide:
      if (is_fast_quotient_by_root(cx, *expr)) return {fast_quotient_by_root(cx, *expr)};
      break;
    default: break;
  }
  if (expr->operands.empty() || !expr->operands[0]) refuse(cx, *expr);
  if (!expr->operands[0]->type.is(Category::Character)) return operation(cx, *expr);
  if (const auto relation = relation_of(expr->op)) return {compare_text(cx, *relation, *expr)};
  return {b.convert(text_inquiry(cx, *expr), ir_type(expr->type).element)};
}

Value lower_value(Context& cx, const ExprRef& expr) { return lower_number(cx, expr).value; }

Value lower_index(Context& cx, const ExprRef& expr) {
  const LaneIndex index = lower_lane_index(cx, expr);
  if (!index.is_uniform()) throw std::logic_error("a bound differs between the lanes of a strip");
  return index.base;
}

void lower_branch(Context& cx, const ExprRef& condition, BlockId if_true, BlockId if_false) {
  const auto& operands = condition->operands;
  if (condition->op == TreeOp::Parentheses) return lower_branch(cx, operands[0], if_true, if_false);
  if (condition->op == TreeOp::Not) return lower_branch(cx, operands[0], if_false, if_true);
  const bool is_and = condition->op == TreeOp::And;
  if ((is_and || condition->op == TreeOp::Or) && may_be_skipped(cx, operands[1])) {
    const BlockId undecided = cx.b.new_block();
    lower_branch(cx, operands[0], is_and ? undecided : if_true, is_and ? if_false : undecided);
    cx.b.move_to(undecided);
    return lower_branch(cx, operands[1], if_true, if_false);
  }
  const Value value = lower_value(cx, condition);
  release_temporaries(cx);
  branch_by_parts(cx.b, value, if_true, if_false);
}

Number convert_number(Context& cx, Number value, TreeType from, TreeType to) {
  Builder& b = cx.b;
  const Element element = ir_type(to).element;
  if (to.is(Category::Logical)) {
    if (from.is(Category::Logical)) return value;
    return {b.compare(Relation::NotEqual, value.value, b.integer(b.type_of(value.value), 0))};
  }
  const Value converted = narrowed(b, b.convert(value.value, element), to);
  if (!to.is(Category::Complex)) return {converted};
  return {converted, from.is(Category::Complex) ? b.convert(value.imaginary, element) : b.real({element}, 0)};
}

}  // namespace fortvec::ir
