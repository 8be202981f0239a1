// Arithmetic on vectors of integers.
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

struct Row {
  Op op;
  Mnemonic first;  // for 32-bit lanes; the next is for 64
  Isa needs[2];
};

constexpr Row kRows[] = {
    {Op::Add, M::paddd, {Isa::Sse2, Isa::Sse2}},     {Op::Sub, M::psubd, {Isa::Sse2, Isa::Sse2}},
    {Op::Mul, M::pmulld, {Isa::Avx2, Isa::Avx512}},  {Op::Min, M::pminsd, {Isa::Avx2, Isa::Avx512}},
    {Op::Max, M::pmaxsd, {Isa::Avx2, Isa::Avx512}},  {Op::Abs, M::pabsd, {Isa::Avx2, Isa::Avx512}},
    {Op::And, M::pandd, {Isa::Avx512, Isa::Avx512}}, {Op::Or, M::pord, {Isa::Avx512, Isa::Avx512}},
    {Op::Xor, M::pxord, {Isa::Avx512, Isa::Avx512}},
};

Operand lane_by_lane(Writer& out, Op op, Type type, const Operand& a, const Operand& b) {
  const LaneMaker first = lanes_in_scratch(out, type, a, 0);
  const LaneMaker second = lanes_in_scratch(out, type, b, 1);
  return join_lanes(out, type,
                    [&](int lane) { return arithmetic(out, op, type.scalar(), first(lane), second(lane)); });
}

// By an immediate, or by the low 64 bits of a register.
Operand shift_all(Writer& out, Mnemonic mnemonic, const Operand& a, const Operand& count) {
  const Operand value = out.reg(a);
  return out.avx() ? out.define(mnemonic, shape_of(a), value, count) : out.update(mnemonic, value, count);
}

// `places` after the left shift in each family of mnemonics.
Operand shift(Writer& out, Op op, int places, Type type, const Operand& a, const Operand& count) {
  const int width = 8 * type.element_bytes();
  if (op == Op::Sar && width == 64 && !out.avx512()) {
    // Shifts zeros in, and spreads the sign from where it lands.
    const Operand amount = count.is_memory() ? out.reg(count) : count;
    const Operand sign = arithmetic(out, Op::Shr, type, out.constant(type, INT64_MIN), amount);
    const Operand shifted = arithmetic(out, Op::Shr, type, a, amount);
    return arithmetic(out, Op::Sub, type, arithmetic(out, Op::Xor, type, shifted, sign), sign);
  }
  if (count.is_immediate()) {
    return shift_all(out, by_width(M::pslld + places, type), a, immediate(count.bits & (width - 1)));
  }
  if (!out.avx()) return lane_by_lane(out, op, type, a, count);
  const Operand amount = arithmetic(out, Op::And, type, count, out.constant(type, width - 1));
  return out.packed(by_width(M::psllvd + places, type), a.size, a, amount);
}

// pmuludq multiplies the low halves of 64-bit lanes.
Operand multiply_by_halves(Writer& out, Type type, const Operand& a, const Operand& b) {
  const int size = std::max(16, bytes_of(type));
  const Operand left = out.reg(out.whole(a, size));
  const Operand right = out.reg(out.whole(b, size));
  const Operand left_high = shift_all(out, M::psrlq, left, immediate(32));
  const Operand right_high = shift_all(out, M::psrlq, right, immediate(32));
  const Operand low = out.packed(M::pmuludq, size, left, right);
  if (type.element == Element::I32) {
    const Operand odd = out.packed(M::pmuludq, size, left_high, right_high);
    const Operand both = out.packed(M::shufps, size, low, odd, immediate(0b10'00'10'00));
    return out.packed_unary(M::pshufd, a.size, both, immediate(0b11'01'10'00));
  }
  const Operand first = out.packed(M::pmuludq, size, left_high, right);
  const Operand cross = out.packed(M::paddq, size, first, out.packed(M::pmuludq, size, left, right_high));
  return out.packed(M::paddq, size, low, shift_all(out, M::psllq, cross, immediate(32)));
}

// A double holds the quotient of 32-bit integers closely enough to truncate.
Operand divide_as_doubles(Writer& out, Type type, const Operand& a, const Operand& b) {
  if (2 * bytes_of(type) > out.vector_bytes()) {
    const Type half = type.with_lanes(type.lanes / 2);
    const Operand lower = divide_as_doubles(out, half, a.sized(a.size / 2), b.sized(b.size / 2));
    const Operand dividend = upper_half(out, a);
    return join_halves(out, lower, divide_as_doubles(out, half, dividend, upper_half(out, b)));
  }
  const Type reals = type.with_element(Element::F64);
  const Operand dividend = convert(out, reals, type, a);
  const Operand divisor = convert(out, reals, type, b);
  return convert(out, type, reals, arithmetic(out, Op::Div, reals, dividend, divisor));
}

// Divides the magnitude, as only pmuludq is in every instruction set.
Operand divide_lanes_by_constant(Writer& out, Type type, const Operand& dividend, int32_t divisor) {
  const auto [factor, scale] = reciprocal_of(divisor, 32);
  const Type whole = type.with_lanes(std::max<int>(type.lanes, 4));
  const int size = bytes_of(whole);
  const Operand magnitude = arithmetic(out, Op::Abs, type, dividend).sized(size);
  const Operand even = out.packed(M::pmuludq, size, magnitude, out.constant(whole, factor));
  const Operand odd = out.packed(M::pmuludq, size, shift_all(out, M::psrlq, magnitude, immediate(32)),
                                 out.constant(whole, factor));
  // AVX2 has no cheap way to take the upper halves from both at once.
  const bool blends = out.avx() && !out.avx512();
  Pattern pattern(whole.lanes);
  for (int lane = 0; lane < whole.lanes; ++lane)
    pattern[lane] = lane % 2 == 1 ? whole.lanes + lane : blends ? lane : lane + 1;
  const Operand upper =
      shuffle(out, whole, blends ? shift_all(out, M::psrlq, even, immediate(32)) : even, odd, pattern);
  const Operand quotient =
      arithmetic(out, Op::Shr, type, upper.sized(dividend.size), out.constant(type, scale));
  const Operand signs = arithmetic(out, Op::Sar, type, dividend, out.constant(type, 31));
  const Operand flipped = arithmetic(out, Op::Xor, type, quotient, signs);
  return divisor < 0 ? arithmetic(out, Op::Sub, type, signs, flipped)
                     : arithmetic(out, Op::Sub, type, flipped, signs);
}

// A shift and an addition are quicker than any multiplication of vectors, if the factor is next to a power of
// two.
Operand multiply_by_shifting(Writer& out, Type type, const Operand& a, const Operand& b) {
  const uint64_t factor = type.element == Element::I32 ? static_cast<uint32_t>(b.bits) : b.bits;
  const bool above = std::has_single_bit(factor - 1);
  if (!b.is_immediate() || factor > INT32_MAX || (!above && !std::has_single_bit(factor + 1))) return {};
  const Operand value = out.reg(a);
  const Operand count = out.constant(type, std::countr_zero(above ? factor - 1 : factor + 1));
  return arithmetic(out, above ? Op::Add : Op::Sub, type, arithmetic(out, Op::Shl, type, value, count),
                    value);
}

Operand divide(Writer& out, Op op, Type type, const Operand& a, const Operand& b) {
  if (type.element == Element::I64) return lane_by_lane(out, op, type, a, b);
  const Operand dividend = out.reg(a);
  const Operand divisor = b.is_memory() ? out.reg(b) : b;
  const Operand quotient = b.is_immediate() && b.bits != 0
                               ? divide_lanes_by_constant(out, type, dividend, static_cast<int32_t>(b.bits))
                               : divide_as_doubles(out, type, dividend, divisor);
  if (op == Op::Div) return quotient;
  return arithmetic(out, Op::Sub, type, dividend, arithmetic(out, Op::Mul, type, quotient, divisor));
}

Operand vector_choose_extreme(Writer& out, Relation relation, Type type, const Operand& a, const Operand& b) {
  const Operand first = out.reg(a);
  const Operand second = out.reg(b);
  return blend(out, type, compare_to_lanes(out, relation, type, first, second), first, second);
}

Operand vector_absolute(Writer& out, Type type, const Operand& a) {
  const Operand value = out.reg(a);
  const Operand signs = compare_to_lanes(out, Relation::Less, type, value, out.constant(type, 0));
  return arithmetic(out, Op::Sub, type, arithmetic(out, Op::Xor, type, value, signs), signs);
}

}  // namespace

Operand vector_integer_arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b) {
  if (const Operand product = op == Op::Mul ? multiply_by_shifting(out, type, a, b) : Operand{})
    return product;
  const int size = bytes_of(type);
  for (const Row& row : kRows) {
    if (row.op != op || out.function().isa < row.needs[type.element_bytes() / 8]) continue;
    const Mnemonic mnemonic = by_width(row.first, type);
    return b ? out.packed(mnemonic, size, a, b) : out.packed_unary(mnemonic, size, a);
  }
  switch (op) {
    case Op::And: return out.packed(M::pand, size, a, b);
    case Op::Or: return out.packed(M::por, size, a, b);
    case Op::Xor: return out.packed(M::pxor, size, a, b);
    case Op::Not: return arithmetic(out, Op::Xor, type, a, out.constant(type, -1));
    case Op::Neg: return arithmetic(out, Op::Sub, type, out.constant(type, 0), a);
    case Op::Abs: return vector_absolute(out, type, a);
    case Op::Mul: return multiply_by_halves(out, type, a, b);
    case Op::Min: return vector_choose_extreme(out, Relation::Less, type, a, b);
    case Op::Max: return vector_choose_extreme(out, Relation::Greater, type, a, b);
    case Op::Shl: return shift(out, op, 0, type, a, b);
    case Op::Shr: return shift(out, op, 2, type, a, b);
    case Op::Sar: return shift(out, op, 4, type, a, b);
    default: return divide(out, op, type, a, b);
  }
}

}  // namespace fortvec::jit
