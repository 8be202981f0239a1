// What is alike for scalars and vectors of integers, and the way to the code for each kind of type.
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

// Of a constant divisor that is a power of two, or the negative of one; otherwise -1.
int exponent_of(Type type, const Operand& divisor) {
  if (!divisor.is_immediate()) return -1;
  const int64_t value = type.element_bytes() == 4 ? static_cast<int32_t>(divisor.bits) : divisor.bits;
  const uint64_t magnitude = value < 0 ? -static_cast<uint64_t>(value) : value;
  return std::has_single_bit(magnitude) ? std::countr_zero(magnitude) : -1;
}

// A shift rounds down, so a negative dividend is first raised by all but one of the divisor.
Operand divide_by_shifting(Writer& out, Op op, Type type, const Operand& a, int exponent, bool negative) {
  const auto with = [&](Op step, const Operand& value, int64_t bits) {
    return arithmetic(out, step, type, value, out.constant(type, bits));
  };
  const int width = 8 * type.element_bytes();
  const Operand dividend = out.reg(a);
  Operand raised = dividend;
  if (exponent > 1 && exponent < 31 && !type.is_vector()) {
    const Operand biased = with(Op::Add, dividend, (int64_t{1} << exponent) - 1);
    out.emit({M::test, {dividend, dividend}});
    raised = select_by_flags(out, Condition::NoSign, dividend, biased);
  } else if (exponent > 0) {
    const Operand signs = exponent == 1 ? dividend : with(Op::Sar, dividend, width - 1);
    raised = arithmetic(out, Op::Add, type, with(Op::Shr, signs, width - exponent), dividend);
  }
  if (op == Op::Rem)
    return arithmetic(out, Op::Sub, type, dividend, with(Op::And, raised, ~uint64_t{0} << exponent));
  const Operand quotient = with(Op::Sar, raised, exponent);
  return negative ? arithmetic(out, Op::Neg, type, quotient) : quotient;
}

Operand copy_sign(Writer& out, Type type, const Operand& a, const Operand& b) {
  const Operand signs = arithmetic(out, Op::Sar, type, b, out.constant(type, 8 * type.element_bytes() - 1));
  const Operand flipped = arithmetic(out, Op::Xor, type, arithmetic(out, Op::Abs, type, a), signs);
  return arithmetic(out, Op::Sub, type, flipped, signs);
}

}  // namespace

Reciprocal reciprocal_of(int64_t divisor, int width) {
  const uint64_t magnitude = std::abs(divisor);
  const int scale = static_cast<int>(std::bit_width(magnitude)) - 1;
  return {static_cast<int64_t>((__uint128_t{1} << (width + scale)) / magnitude + 1), scale};
}

Operand arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b) {
  if (ir::has_trait(op, ir::kCommutes) && !a.is_register() && !b.is_immediate() &&
      (b.is_register() || a.is_immediate())) {
    return arithmetic(out, op, type, b, a);
  }
  if (type.is_real()) return real_arithmetic(out, op, type, a, b);
  if (is_mask(type)) return mask_logic(out, op, type, a, b);
  if (op == Op::CopySign) return copy_sign(out, type, a, b);
  if (op == Op::Div || op == Op::Rem || op == Op::Mul) {
    const int exponent = exponent_of(type, b);
    if (exponent >= 0 && op != Op::Mul) return divide_by_shifting(out, op, type, a, exponent, b.bits < 0);
    if (exponent >= 0 && b.bits > 0) return arithmetic(out, Op::Shl, type, a, out.constant(type, exponent));
  }
  return type.is_vector() ? vector_integer_arithmetic(out, op, type, a, b)
                          : scalar_integer_arithmetic(out, op, type, a, b);
}

}  // namespace fortvec::jit
