// Arithmetic in general registers. A Bool is 0 or 1 in 32 bits. Above a 32-bit value the register may hold
// anything.
#include <stdexcept>

#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

// An instruction that works on rax and rcx, and may use rdx.
Operand in_fixed_registers(Writer& out, const Instruction& instruction, const Operand& a, const Operand& b,
                           Reg result) {
  const Reg first = out.reg(a).reg;
  const Reg second = out.reg(b).reg;
  const Operand value = out.fresh(shape_of(a));
  out.emit_with(instruction,
                {{{first, kRax}, {second, kRcx}}, {{value.reg, result}}, bit(kRax) | bit(kRcx) | bit(kRdx)});
  return value;
}

Operand multiply(Writer& out, const Operand& a, const Operand& b) {
  if (!b.is_immediate() || !fits_32_bits(b.bits)) return out.update(M::imul, a, out.reg_or_memory(b));
  if (b.bits == 3 || b.bits == 5 || b.bits == 9) {
    const Reg factor = out.reg(a).reg;
    const int shift = std::countr_zero(static_cast<uint64_t>(b.bits - 1));
    return out.define(M::lea, shape_of(a), memory_at(factor, 0, factor, shift).sized(0));
  }
  return out.define(M::imul, shape_of(a), out.reg_or_memory(a), b);
}

Operand divide_by_constant(Writer& out, const Operand& dividend, int64_t divisor) {
  const int width = 8 * dividend.size;
  const auto [reciprocal, scale] = reciprocal_of(divisor, width);
  Operand product;
  if (width == 32) {
    product = multiply(out, out.define(M::movsxd, general(8), dividend), immediate(reciprocal));
  } else {
    // imul takes the reciprocal to be 2^64 less than it is.
    const Operand upper =
        in_fixed_registers(out, {M::imul, {physical(kRcx)}}, immediate(reciprocal), dividend, kRdx);
    product = out.update(M::add, upper, dividend);
  }
  const Operand floor = out.update(M::sar, product, immediate(width % 64 + scale)).sized(dividend.size);
  const Operand sign = out.update(M::sar, dividend, immediate(width - 1));
  return divisor < 0 ? out.update(M::sub, sign, floor) : out.update(M::sub, floor, sign);
}

Operand divide(Writer& out, Op op, const Operand& a, const Operand& b) {
  if (!b.is_immediate() || b.bits == 0) {
    const Reg result = op == Op::Div ? kRax : kRdx;
    return in_fixed_registers(out, {M::divide, {physical(result, a.size)}}, a, b, result);
  }
  const Operand dividend = out.reg(a);
  const Operand quotient = divide_by_constant(out, dividend, b.bits);
  return op == Op::Div ? quotient : out.update(M::sub, dividend, multiply(out, quotient, b));
}

// `places` after shl, and after shlx.
Operand shift(Writer& out, int places, const Operand& a, const Operand& count) {
  if (count.is_immediate()) {
    const int64_t bits = count.bits & (8 * a.size - 1);
    const Operand value = out.reg(a);
    return places == 0 && bits == 1 ? out.update(M::add, value, value)
                                    : out.update(M::shl + places, value, immediate(bits));
  }
  if (!out.avx()) {
    return in_fixed_registers(out, {M::shl + places, {physical(kRax, a.size), physical(kRcx, 1)}}, a, count,
                              kRax);
  }
  const Operand value = out.reg_or_memory(a);
  return out.define(M::shlx + places, shape_of(a), value, out.reg(count));
}

Operand choose_extreme(Writer& out, Relation relation, Type type, const Operand& a, const Operand& b) {
  const Operand first = out.reg(a);
  const Operand second = b.is_memory() ? out.reg(b) : b;
  return select_by_flags(out, compare_to_flags(out, relation, type, first, second), first, second);
}

Operand magnitude_of(Writer& out, const Operand& a) {
  const Operand value = out.reg(a);
  return select_by_flags(out, Condition::Sign, value, out.update(M::neg, value));
}

// Sums neighbouring fields of 1, 2 and 4 bits, and then all the bytes.
Operand count_ones_by_fields(Writer& out, Type type, const Operand& a) {
  const auto with = [&](Op op, const Operand& value, uint64_t bits) {
    return arithmetic(out, op, type, value, out.constant(type, bits));
  };
  constexpr uint64_t kFields[] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
  Operand sums = out.reg(a);
  for (int step = 0; step < 3; ++step) {
    const Operand upper = with(Op::And, with(Op::Shr, sums, 1 << step), kFields[step]);
    sums = out.update(M::add, with(Op::And, sums, kFields[step]), upper);
  }
  return with(Op::Shr, with(Op::Mul, sums, 0x0101010101010101), 8 * a.size - 8);
}

Operand count_bits(Writer& out, Op op, Type type, const Operand& a) {
  if (out.avx()) {
    const Mnemonic mnemonic = op == Op::PopCount ? M::popcnt : op == Op::LeadingZeros ? M::lzcnt : M::tzcnt;
    return out.define(mnemonic, shape_of(a), out.reg_or_memory(a));
  }
  if (op == Op::PopCount) return count_ones_by_fields(out, type, a);
  const int width = 8 * a.size;
  const bool leading = op == Op::LeadingZeros;
  const Operand position = out.define(leading ? M::bsr : M::bsf, shape_of(a), out.reg_or_memory(a));
  const Operand found =
      select_by_flags(out, Condition::Equal, out.constant(type, leading ? -1 : width), position);
  return leading ? out.update(M::sub, out.constant(type, width - 1), found) : found;
}

}  // namespace

Operand scalar_integer_arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b) {
  switch (op) {
    case Op::Add: return out.update(M::add, a, out.any(b));
    case Op::Sub: return out.update(M::sub, a, out.any(b));
    case Op::And: return out.update(M::and_, a, out.any(b));
    case Op::Or: return out.update(M::or_, a, out.any(b));
    case Op::Xor: return out.update(M::xor_, a, out.any(b));
    case Op::Not: return type == ir::kBool ? out.update(M::xor_, a, immediate(1)) : out.update(M::not_, a);
    case Op::Neg: return out.update(M::neg, a);
    case Op::Abs: return magnitude_of(out, a);
    case Op::Mul: return multiply(out, a, b);
    case Op::Div:
    case Op::Rem: return divide(out, op, a, b);
    case Op::Min: return choose_extreme(out, Relation::Less, type, a, b);
    case Op::Max: return choose_extreme(out, Relation::Greater, type, a, b);
    case Op::Shl: return shift(out, 0, a, b);
    case Op::Shr: return shift(out, 1, a, b);
    case Op::Sar: return shift(out, 2, a, b);
    case Op::PopCount:
    case Op::LeadingZeros:
    case Op::TrailingZeros: return count_bits(out, op, type, a);
    default: throw std::logic_error("no such operation on integers");
  }
}

}  // namespace fortvec::jit
