// Arithmetic on reals, scalar or vector.
#include <stdexcept>

#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

// The immediates of roundsd and vrndscalesd; the 8 suppresses the inexact flag.
constexpr int kRoundDown = 9, kRoundUp = 10, kRoundToZero = 11;

Operand binary(Writer& out, Mnemonic first, Type type, const Operand& a, const Operand& b) {
  const Mnemonic mnemonic = by_type(first, type);
  return type.is_vector() ? out.packed(mnemonic, a.size, a, b) : out.scalar(mnemonic, a, b);
}

// A sum needs no constant, and leaves the multipliers free.
Operand multiply_reals(Writer& out, Type type, const Operand& a, const Operand& b) {
  if (!b.is_immediate() || b.bits != out.real(type, 2).bits || !a.is_register())
    return binary(out, M::mulss, type, a, b);
  return binary(out, M::addss, type, a, a);
}

Operand unary(Writer& out, Mnemonic first, Type type, const Operand& a, const Operand& control = {}) {
  if (type.is_vector()) return out.packed_unary(by_type(first, type), a.size, a, control);
  // The upper lanes come from the operand itself, so the instruction waits for nothing else.
  const Operand value = out.reg(a);
  return out.scalar(by_type(first, type), value, value, control);
}

Operand bitwise(Writer& out, Mnemonic first, Type type, const Operand& a, const Operand& b) {
  return out.packed(by_width(first, type), bytes_of(type), a, b);
}

Operand sign_bit(Writer& out, Type type) { return out.real(type, -0.0); }

Operand all_but_sign(Writer& out, Type type) {
  return out.constant(type, type.element == Element::F64 ? INT64_MAX : INT32_MAX);
}

Operand with_sign_of(Writer& out, Type type, const Operand& a, const Operand& b) {
  Operand magnitude = a;
  magnitude.bits &= all_but_sign(out, type).bits;
  if (!a.is_immediate()) magnitude = bitwise(out, M::andps, type, a, all_but_sign(out, type));
  return bitwise(out, M::orps, type, bitwise(out, M::andps, type, b, sign_bit(out, type)), magnitude);
}

// Adding and taking away 2^52 rounds to nearest; the result is then put right by one.
Operand round_without_sse41(Writer& out, Op op, Type type, const Operand& a) {
  const Operand value = out.reg(a);
  const Operand magnitude = arithmetic(out, Op::Abs, type, value);
  const Operand big = out.real(type, type.element == Element::F64 ? 0x1p52 : 0x1p23);
  Operand nearest = binary(out, M::subss, type, binary(out, M::addss, type, magnitude, big), big);
  nearest = blend(out, type, compare_to_lanes(out, Relation::Less, type, magnitude, big), nearest, magnitude);
  if (op != Op::Truncate) nearest = with_sign_of(out, type, nearest, value);
  const Relation overshoots = op == Op::Ceiling ? Relation::Less : Relation::Greater;
  const Operand wrong =
      compare_to_lanes(out, overshoots, type, nearest, op == Op::Truncate ? magnitude : value);
  const Operand step = bitwise(out, M::andps, type, wrong, out.real(type, op == Op::Ceiling ? -1 : 1));
  return with_sign_of(out, type, binary(out, M::subss, type, nearest, step), value);
}

Operand round(Writer& out, Op op, Type type, const Operand& a) {
  if (!out.avx()) return round_without_sse41(out, op, type, a);
  const int mode = op == Op::Floor ? kRoundDown : op == Op::Ceiling ? kRoundUp : kRoundToZero;
  return unary(out, out.avx512() ? M::rndscaless : M::roundss, type, a, immediate(mode));
}

}  // namespace

Operand real_arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b) {
  switch (op) {
    case Op::Add: return binary(out, M::addss, type, a, b);
    case Op::Sub: return binary(out, M::subss, type, a, b);
    case Op::Mul: return multiply_reals(out, type, a, b);
    case Op::Div: return binary(out, M::divss, type, a, b);
    case Op::Min: return binary(out, M::minss, type, a, b);
    case Op::Max: return binary(out, M::maxss, type, a, b);
    case Op::Sqrt: return unary(out, M::sqrtss, type, a);
    case Op::RootEstimate: return out.packed_unary(M::rsqrtps, a.size, out.reg(a));
    case Op::Neg: return bitwise(out, M::xorps, type, sign_bit(out, type), a);
    case Op::Abs: return bitwise(out, M::andps, type, all_but_sign(out, type), a);
    case Op::CopySign: return with_sign_of(out, type, a, b);
    case Op::Truncate:
    case Op::Floor:
    case Op::Ceiling: return round(out, op, type, a);
    default: throw std::logic_error("no such operation on reals");
  }
}

// With an estimate e and h = 1 - a e^2, the root's reciprocal is e (1 + h / 2 + 3 h^2 / 8 + 5 h^3 / 16 ...).
Operand reciprocal_root(Writer& out, Type type, const Operand& a) {
  const Operand value = out.reg(a);
  const Operand estimate = out.packed_unary(by_width(M::rsqrt14ps, type), value.size, value);
  const Operand root = binary(out, M::mulss, type, value, estimate);
  const Operand error = multiply_add(out, M::fnmadd231ss, type, root, estimate, out.real(type, 1));
  Operand series = out.real(type, 1. / 2);
  if (type.element == Element::F64) {
    const Operand inner =
        multiply_add(out, M::fmadd231ss, type, error, out.real(type, 5. / 16), out.real(type, 3. / 8));
    series = multiply_add(out, M::fmadd231ss, type, error, inner, series);
  }
  const Operand refined =
      multiply_add(out, M::fmadd231ss, type, binary(out, M::mulss, type, estimate, error), series, estimate);
  // For zero and infinity the estimate is exact, and the error is NaN.
  return blend(out, type, compare_to_lanes(out, Relation::Equal, type, error, error), refined, estimate);
}

Operand multiply_add(Writer& out, Mnemonic first, Type type, Operand a, Operand b, const Operand& c) {
  const auto source = [&](const Operand& operand) {
    return type.is_vector() ? out.whole(operand, operand.size) : out.reg_or_memory(operand);
  };
  const Mnemonic mnemonic = by_type(first, type);
  if (a.is_memory() || (a.is_immediate() && !b.is_memory())) std::swap(a, b);
  a = out.reg(source(a));
  b = source(b);
  // With only the addend in memory, this form saves a load; but it overwrites a factor.
  if (c.is_memory() && !b.is_memory() && out.definition(b) != nullptr) {
    return out.update(mnemonic + kTo213, b.sized(c.size), a, source(c));
  }
  return out.update(mnemonic, c, a, b);
}

}  // namespace fortvec::jit
