// Complex operators and intrinsics, on scalars and vectors alike. See arithmetic.hpp.
#include "frontend/build.hpp"
#include "ir/lower/arithmetic.hpp"
#include "ir/lower/memory.hpp"

namespace fortvec::ir {
namespace {

constexpr std::pair<TreeOp, Service> kComplexFunctions[] = {
    {TreeOp::Sqrt, Service::ComplexSqrtF32}, {TreeOp::Exp, Service::ComplexExpF32},
    {TreeOp::Log, Service::ComplexLogF32},   {TreeOp::Sin, Service::ComplexSinF32},
    {TreeOp::Cos, Service::ComplexCosF32},   {TreeOp::Tan, Service::ComplexTanF32},
};

Number product(Arithmetic& m, Number x, Number y) {
  return {m.sub(m.mul(x.value, y.value), m.mul(x.imaginary, y.imaginary)),
          m.add(m.mul(x.value, y.imaginary), m.mul(x.imaginary, y.value))};
}

// The sign goes into the sums, which gives the same bits.
Number product_with_conjugate(Arithmetic& m, Number x, Number y) {
  return {m.add(m.mul(x.value, y.value), m.mul(x.imaginary, y.imaginary)),
          m.sub(m.mul(x.imaginary, y.value), m.mul(x.value, y.imaginary))};
}

// Smith's method, with its two cases told apart by selection so that it suits vectors too.
Number quotient(Builder& b, Arithmetic& m, Number x, Number y) {
  const Value steep = m.compare(Relation::Less, b.unary(Op::Abs, y.value), b.unary(Op::Abs, y.imaginary));
  const Value small = m.select(steep, y.value, y.imaginary);
  const Value large = m.select(steep, y.imaginary, y.value);
  const Value ratio = m.div(small, large);
  const Value divisor = m.add(m.mul(small, ratio), large);
  const Value scaled_real = m.mul(x.value, ratio);
  const Value scaled_imaginary = m.mul(x.imaginary, ratio);
  const Value real = m.select(steep, m.add(scaled_real, x.imaginary), m.add(scaled_imaginary, x.value));
  const Value imaginary = m.select(steep, m.sub(scaled_imaginary, x.value), m.sub(x.imaginary, scaled_real));
  return {m.div(real, divisor), m.div(imaginary, divisor)};
}

Number call_library(Context& cx, Service service, TreeType type, Number x, Number y) {
  if (type.kind == 8) service = runtime::widened(service);
  const Text result = frame_buffer(cx, type.bytes());
  if (y.imaginary != kNoValue) {
    call_service(cx, service, {result.address, x.value, x.imaginary, y.value, y.imaginary});
  } else if (y.value != kNoValue) {
    call_service(cx, service, {result.address, x.value, x.imaginary, y.value});
  } else {
    call_service(cx, service, {result.address, x.value, x.imaginary});
  }
  // Part by part, as the library may have stored it.
  const auto part = [&](int offset) {
    return cx.b.emit(Op::Load, ir_type(type), {result.address}, offset, result.access);
  };
  return {part(0), part(type.kind)};
}

Number power(Context& cx, Arithmetic& m, const Expr& expr, Number base, Number exponent) {
  if (exponent.imaginary != kNoValue)
    return call_library(cx, Service::ComplexPowF32, expr.type, base, exponent);
  const Number one{m.like(base.value, 1), m.like(base.value, 0)};
  switch (integer_value(expr.operands[1]).value_or(3)) {
    case -1: return quotient(cx.b, m, one, base);
    case 0: return one;
    case 1: return base;
    case 2: return product(m, base, base);
    default: return call_library(cx, Service::ComplexPowIntegerF32, expr.type, base, exponent);
  }
}

// The larger part comes from a sum and the smaller from a quotient, so that neither cancels.
Number root(Context& cx, Arithmetic& m, Number x) {
  Builder& b = cx.b;
  const Value zero = m.like(x.value, 0);
  const Value half = m.like(x.value, 0.5);
  const Value modulus = modulus_of(cx, x.value, x.imaginary);
  const Value large = b.unary(Op::Sqrt, m.add(m.mul(half, modulus), m.mul(half, b.unary(Op::Abs, x.value))));
  const Value small = m.select(m.compare(Relation::Equal, large, zero), zero,
                               m.div(m.mul(half, b.unary(Op::Abs, x.imaginary)), large));
  const Value is_left = m.compare(Relation::Less, x.value, zero);
  return {m.select(is_left, small, large),
          m.apply(Op::CopySign, m.select(is_left, large, small), x.imaginary)};
}

// No library has these functions of complex vectors. Only EXP can be had without fast arithmetic.
std::optional<Number> by_real_functions(Context& cx, Arithmetic& m, TreeOp op, Number x) {
  Builder& b = cx.b;
  const auto term = [&](TreeOp of_real, TreeOp of_imaginary) {
    const Value first = real_function(cx, of_real, x.value);
    return m.mul(first, real_function(cx, of_imaginary, x.imaginary));
  };
  if (op == TreeOp::Exp && !cx.options.fast_math) {
    return Number{m.math(Service::RealOfExpF32, x.value, x.imaginary),
                  m.math(Service::ImaginaryOfExpF32, x.value, x.imaginary)};
  }
  switch (op) {
    case TreeOp::Sqrt: return root(cx, m, x);
    case TreeOp::Exp: return Number{term(TreeOp::Exp, TreeOp::Cos), term(TreeOp::Exp, TreeOp::Sin)};
    case TreeOp::Sin: return Number{term(TreeOp::Sin, TreeOp::Cosh), term(TreeOp::Cos, TreeOp::Sinh)};
    case TreeOp::Cos:
      return Number{term(TreeOp::Cos, TreeOp::Cosh), b.unary(Op::Neg, term(TreeOp::Sin, TreeOp::Sinh))};
    case TreeOp::Log:
      return Number{real_function(cx, TreeOp::Log, modulus_of(cx, x.value, x.imaginary)),
                    m.math(Service::Atan2F32, x.imaginary, x.value)};
    default: return {};
  }
}

bool is_converted_real(const ExprRef& expr) {
  return expr->op == TreeOp::Convert && !expr->operands[0]->type.is(Category::Complex);
}

}  // namespace

Number complex_operation(Context& cx, const Expr& expr, std::span<const Number> operands) {
  Builder& b = cx.b;
  Arithmetic m(b);
  const Number x = operands[0];
  const Number y = operands.size() > 1 ? operands[1] : Number{};
  switch (expr.op) {
    case TreeOp::MakeComplex: {
      const Element element = ir_type(expr.type).element;
      return {b.convert(x.value, element), b.convert(y.value, element)};
    }
    case TreeOp::Negate: return {b.unary(Op::Neg, x.value), b.unary(Op::Neg, x.imaginary)};
    case TreeOp::Conjugate: return {x.value, b.unary(Op::Neg, x.imaginary)};
    case TreeOp::Imaginary: return {x.imaginary};
    case TreeOp::Abs: return {modulus_of(cx, x.value, x.imaginary)};
    case TreeOp::Add: return {m.add(x.value, y.value), m.add(x.imaginary, y.imaginary)};
    case TreeOp::Subtract: return {m.sub(x.value, y.value), m.sub(x.imaginary, y.imaginary)};
    case TreeOp::Multiply:
      // Multiplying by the zero imaginary part of a real matters only to signed zeros and infinities.
      if (cx.options.fast_math && is_converted_real(expr.operands[0])) {
        return {m.mul(x.value, y.value), m.mul(x.value, y.imaginary)};
      }
      if (cx.options.fast_math && is_converted_real(expr.operands[1])) {
        return {m.mul(x.value, y.value), m.mul(x.imaginary, y.value)};
      }
      for (const size_t side : {1, 0}) {
        const Instruction& imaginary = b.function()[operands[side].imaginary];
        if (imaginary.op == Op::Neg)
          return product_with_conjugate(m, operands[1 - side], {operands[side].value, imaginary.operands[0]});
      }
      return product(m, x, y);
    case TreeOp::Divide:
      if (cx.options.fast_math && is_converted_real(expr.operands[1])) {
        return {m.div(x.value, y.value), m.div(x.imaginary, y.value)};
      }
      return quotient(b, m, x, y);
    case TreeOp::Power: return power(cx, m, expr, x, y);
    case TreeOp::Equal:
    case TreeOp::NotEqual: {
      const Value equal = m.apply(Op::And, m.compare(Relation::Equal, x.value, y.value),
                                  m.compare(Relation::Equal, x.imaginary, y.imaginary));
      return {expr.op == TreeOp::Equal ? equal : b.unary(Op::Not, equal)};
    }
    default: break;
  }
  if (b.type_of(x.value).is_vector() || b.type_of(x.imaginary).is_vector()) {
    if (const std::optional<Number> result = by_real_functions(cx, m, expr.op, x)) return *result;
  }
  for (const auto& [op, service] : kComplexFunctions) {
    if (op == expr.op) return call_library(cx, service, expr.type, x, {});
  }
  refuse(cx, expr);
}

}  // namespace fortvec::ir
