// Real operators and intrinsics, on scalars and vectors alike. See arithmetic.hpp.
#include <cmath>
#include <cstdlib>

#include "frontend/build.hpp"
#include "ir/lower/arithmetic.hpp"
#include "ir/lower/copy.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/math/inline_math.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kLargestInlineExponent = 1 << 10;

constexpr std::pair<TreeOp, Service> kLibraryFunctions[] = {
    {TreeOp::Exp, Service::ExpF32},     {TreeOp::Log, Service::LogF32},
    {TreeOp::Log10, Service::Log10F32}, {TreeOp::Sin, Service::SinF32},
    {TreeOp::Cos, Service::CosF32},     {TreeOp::Tan, Service::TanF32},
    {TreeOp::Asin, Service::AsinF32},   {TreeOp::Acos, Service::AcosF32},
    {TreeOp::Atan, Service::AtanF32},   {TreeOp::Atan2, Service::Atan2F32},
    {TreeOp::Sinh, Service::SinhF32},   {TreeOp::Cosh, Service::CoshF32},
    {TreeOp::Tanh, Service::TanhF32},   {TreeOp::Asinh, Service::AsinhF32},
    {TreeOp::Acosh, Service::AcoshF32}, {TreeOp::Atanh, Service::AtanhF32},
    {TreeOp::Erf, Service::ErfF32},     {TreeOp::Erfc, Service::ErfcF32},
    {TreeOp::Gamma, Service::GammaF32}, {TreeOp::LogGamma, Service::LogGammaF32},
    {TreeOp::Hypot, Service::HypotF32},
};

// Halves go away from zero. Adding the number just below one half is exact enough for every input.
Value plus_nearly_half(Builder& b, Arithmetic& m, Value x) {
  const double half =
      b.type_of(x).element == Element::F64 ? std::nextafter(0.5, 0.0) : std::nextafter(0.5F, 0.0F);
  return m.add(x, m.apply(Op::CopySign, m.like(x, half), x));
}

// Inactive lanes hold zero or worse, which would send a library function down its slow path.
Value harmless_where_inactive(const Context& cx, Arithmetic& m, Value x) {
  if (cx.copy == nullptr || cx.copy->mask == kNoValue || !cx.b.type_of(x).is_vector()) return x;
  return m.select(cx.copy->mask, x, m.like(x, 0.5));
}

bool takes_inline_math(const Context& cx, Value x) {
  return cx.options.fast_math && cx.options.target.fused_multiply_add && cx.b.type_of(x).is_vector();
}

bool takes_root_by_estimate(const Context& cx, Value x) {
  const Type type = cx.b.type_of(x);
  return type.is_vector() && type.element == Element::F64 && cx.copy->estimates_roots &&
         cx.copy->mask == kNoValue;
}

// A half power of minus infinity or of minus zero is positive.
Value half_power(Builder& b, Arithmetic& m, Value base, int64_t halves) {
  const Value size = b.unary(Op::Abs, base);
  const Value is_nan = m.apply(Op::And, m.compare(Relation::Less, base, m.like(base, 0)),
                               m.compare(Relation::Less, size, m.like(base, HUGE_VAL)));
  const Value root = b.unary(Op::Sqrt, m.select(is_nan, base, size));
  return halves == 1 ? root : halves == 3 ? m.mul(root, size) : m.div(m.like(base, 1), root);
}

Value constant_power(Arithmetic& m, Value base, int64_t exponent) {
  if (exponent == 0) return m.like(base, 1);
  const Value product = repeated_product(m, base, std::abs(exponent));
  return exponent < 0 ? m.div(m.like(base, 1), product) : product;
}

Value power(Context& cx, Arithmetic& m, const Expr& expr, Value base, Value exponent) {
  const ExprRef& written = expr.operands[1];
  if (written->type.is(Category::Integer)) {
    const auto constant = integer_value(written);
    const bool is_wide = written->type.kind == 8;
    // The library takes the reciprocal first for a 64-bit exponent.
    if (constant && *constant <= kLargestInlineExponent &&
        *constant >= (is_wide ? -1 : -kLargestInlineExponent)) {
      return constant_power(m, base, *constant);
    }
    if (const ExprRef fixed = without_parentheses(expr.operands[0]);
        fixed->op == TreeOp::Constant && fixed->real == -1) {
      const Value odd = m.apply(Op::And, exponent, m.like(exponent, 1));
      return m.select(m.compare(Relation::Equal, odd, m.like(odd, 0)), m.like(base, 1), base);
    }
    const bool varies = cx.b.type_of(exponent).is_vector();
    if (!is_wide && cx.options.target.vector_length == 0 && (varies || cx.b.type_of(base).is_vector())) {
      // An inactive lane could keep the others waiting.
      if (varies && cx.copy->mask != kNoValue)
        exponent = m.select(cx.copy->mask, exponent, m.like(exponent, 0));
      return inline_integer_power(cx.b, widen(cx.b, base, cx.copy->lanes), exponent);
    }
    return m.math(is_wide ? Service::PowF32I64 : Service::PowF32I32, base, exponent);
  }
  if (written->op == TreeOp::Constant) {
    // gfortran folds these three even without optimisation.
    const double value = written->real;
    const bool folded = value == 0 || value == 1 || value == -1;
    if (folded || (cx.options.fast_math && std::abs(value) <= 16 && value == std::trunc(value))) {
      return constant_power(m, base, static_cast<int64_t>(value));
    }
    if (cx.options.fast_math && (std::abs(value) == 0.5 || value == 1.5))
      return half_power(cx.b, m, base, static_cast<int64_t>(2 * value));
  }
  if (takes_inline_math(cx, base) || takes_inline_math(cx, exponent)) {
    const int lanes = cx.copy->lanes;
    const Value x = harmless_where_inactive(cx, m, widen(cx.b, base, lanes));
    const bool varies = cx.b.type_of(exponent).is_vector();
    return inline_pow(cx.b, x,
                      varies ? harmless_where_inactive(cx, m, exponent) : widen(cx.b, exponent, lanes));
  }
  return m.math(Service::PowF32, harmless_where_inactive(cx, m, base), exponent);
}

Value real_remainder(Context& cx, Arithmetic& m, Value x, Value y) {
  x = harmless_where_inactive(cx, m, x);
  if (!cx.options.target.fused_multiply_add) return m.math(Service::FmodF32, x, y);
  const int lanes = std::max(cx.b.type_of(x).lanes, cx.b.type_of(y).lanes);
  return inline_remainder(cx.b, widen(cx.b, x, lanes), widen(cx.b, harmless_where_inactive(cx, m, y), lanes));
}

Value modulo(Context& cx, Arithmetic& m, Value x, Value y) {
  const Value zero = m.like(x, 0);
  const Value remainder = real_remainder(cx, m, x, y);
  const Value signs_differ =
      m.apply(Op::Xor, m.compare(Relation::Less, x, zero), m.compare(Relation::Less, y, zero));
  return m.select(m.compare(Relation::NotEqual, remainder, zero),
                  m.select(signs_differ, m.add(remainder, y), remainder), m.apply(Op::CopySign, zero, y));
}

}  // namespace

bool is_fast_quotient_by_root(const Context& cx, const Expr& expr) {
  return cx.options.fast_math && cx.copy != nullptr && cx.copy->estimates_roots && expr.type == kDouble &&
         expr.operands[1]->op == TreeOp::Sqrt && expr.operands[1]->type == kDouble;
}

Value fast_quotient_by_root(Context& cx, const Expr& expr) {
  Arithmetic m(cx.b);
  const Value dividend = lower_value(cx, expr.operands[0]);
  const Value radicand = lower_value(cx, expr.operands[1]->operands[0]);
  if (!takes_root_by_estimate(cx, radicand)) return m.div(dividend, cx.b.unary(Op::Sqrt, radicand));
  return m.mul(dividend, reciprocal_root_by_estimate(cx.b, radicand));
}

Value modulus_of(Context& cx, Value x, Value y) {
  if (!takes_inline_math(cx, x) && !takes_inline_math(cx, y))
    return Arithmetic(cx.b).math(Service::HypotF32, x, y);
  return inline_hypot(cx.b, widen(cx.b, x, cx.copy->lanes), widen(cx.b, y, cx.copy->lanes));
}

Value real_function(Context& cx, TreeOp function, Value x, Value y) {
  Arithmetic m(cx.b);
  if (takes_inline_math(cx, x)) {
    const Target& target = cx.options.target;
    const auto argument = [&] { return target.mask_registers ? x : harmless_where_inactive(cx, m, x); };
    if (function == TreeOp::Exp) return inline_exp(cx.b, argument(), target);
    if (function == TreeOp::Log) return inline_log(cx.b, argument(), target);
    if (function == TreeOp::Sin) return inline_sin(cx.b, harmless_where_inactive(cx, m, x));
    if (function == TreeOp::Cos) return inline_cos(cx.b, harmless_where_inactive(cx, m, x));
  }
  for (const auto& [op, service] : kLibraryFunctions) {
    if (op == function) return m.math(service, harmless_where_inactive(cx, m, x), y);
  }
  return kNoValue;
}

Value real_operation(Context& cx, const Expr& expr, std::span<const Number> operands) {
  Builder& b = cx.b;
  Arithmetic m(b);
  const Value x = operands[0].value;
  const Value y = operands.size() > 1 ? operands[1].value : kNoValue;
  const auto integer = [&](Value value) {
    return narrowed(b, b.convert(value, ir_type(expr.type).element), expr.type);
  };
  switch (expr.op) {
    case TreeOp::Divide: return m.div(x, y);
    case TreeOp::Power: return power(cx, m, expr, x, y);
    case TreeOp::Sqrt:
      return takes_root_by_estimate(cx, x) ? exact_root_by_estimate(b, x) : b.unary(Op::Sqrt, x);
    case TreeOp::Sign: return m.apply(Op::CopySign, x, y);
    case TreeOp::Scale: return m.math(Service::ScaleF32, x, b.convert(y, b.type_of(x).element));
    case TreeOp::Neighbour:
      return m.math(Service::NextAfterF32, x,
                    m.apply(Op::CopySign, m.like(x, HUGE_VAL), b.convert(y, b.type_of(x).element)));
    case TreeOp::Mod: return real_remainder(cx, m, x, y);
    case TreeOp::Modulo: return modulo(cx, m, x, y);
    case TreeOp::Dim: {
      const Value difference = m.sub(x, y);
      return m.select(m.compare(Relation::LessEqual, difference, m.like(x, 0)), m.like(x, 0), difference);
    }
    case TreeOp::Truncate: return b.convert(b.unary(Op::Truncate, x), ir_type(expr.type).element);
    case TreeOp::Round:
      return b.convert(b.unary(Op::Truncate, plus_nearly_half(b, m, x)), ir_type(expr.type).element);
    case TreeOp::Nearest: return integer(plus_nearly_half(b, m, x));
    case TreeOp::Floor: return integer(b.unary(Op::Floor, x));
    case TreeOp::Ceiling: return integer(b.unary(Op::Ceiling, x));
    case TreeOp::IsNan: return m.compare(Relation::NotEqual, x, x);
    default: break;
  }
  if (const Value result = real_function(cx, expr.op, x, y); result != kNoValue) return result;
  refuse(cx, expr);
}

}  // namespace fortvec::ir
