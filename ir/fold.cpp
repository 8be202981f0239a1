#include "ir/fold.hpp"

#include <bit>
#include <cmath>

namespace fortvec::ir {
namespace {

template <typename Number>
bool holds(Relation relation, Number a, Number b) {
  switch (relation) {
    case Relation::Equal: return a == b;
    case Relation::NotEqual: return a != b;
    case Relation::Below:
    case Relation::Less: return a < b;
    case Relation::LessEqual: return a <= b;
    case Relation::Greater: return a > b;
    default: return a >= b;
  }
}

bool compare(Relation relation, Element element, int64_t a, int64_t b) {
  if (Type{element}.is_real()) return holds(relation, real_of(element, a), real_of(element, b));
  return is_unsigned(relation) ? holds<uint64_t>(relation, a, b) : holds(relation, a, b);
}

int64_t convert(Element to, Element from, int64_t bits) {
  if (!Type{from}.is_real()) {
    if (to == Element::F32) return std::bit_cast<int32_t>(static_cast<float>(bits));
    if (to == Element::F64) return bits_of(to, static_cast<double>(bits));
    return to == Element::Bool ? bits != 0 : bits;
  }
  const double value = real_of(from, bits);
  if (Type{to}.is_real()) return bits_of(to, value);
  const int64_t least = to == Element::I32 ? INT32_MIN : INT64_MIN;
  return std::fabs(value) < -static_cast<double>(least) ? static_cast<int64_t>(value) : least;
}

template <typename Real, typename Bits>
std::optional<int64_t> fold_real(Op op, const std::array<int64_t, 3>& operands) {
  const auto operand = [&](int index) { return std::bit_cast<Real>(static_cast<Bits>(operands[index])); };
  const auto bits = [](Real value) { return std::bit_cast<Bits>(value); };
  const Real a = operand(0);
  const Real b = operand(1);
  switch (op) {
    case Op::Add: return bits(a + b);
    case Op::Sub: return bits(a - b);
    case Op::Mul: return bits(a * b);
    case Op::Div: return bits(a / b);
    case Op::Neg: return bits(-a);
    case Op::Abs: return bits(std::fabs(a));
    case Op::Sqrt: return bits(std::sqrt(a));
    case Op::CopySign: return bits(std::copysign(a, b));
    case Op::Min: return bits(a < b ? a : b);
    case Op::Max: return bits(a > b ? a : b);
    case Op::MulAdd: return bits(std::fma(a, b, operand(2)));
    case Op::Truncate: return bits(std::trunc(a));
    case Op::Floor: return bits(std::floor(a));
    case Op::Ceiling: return bits(std::ceil(a));
    default: return std::nullopt;
  }
}

std::optional<int64_t> fold_integer(Op op, int width, int64_t a, int64_t b) {
  const uint64_t left = width == 32 ? static_cast<uint32_t>(a) : static_cast<uint64_t>(a);
  const auto right = static_cast<uint64_t>(b);
  const int count = static_cast<int>(b & (width - 1));
  if ((op == Op::Div || op == Op::Rem) && b == 0) return std::nullopt;
  switch (op) {
    case Op::Add: return left + right;
    case Op::Sub: return left - right;
    case Op::Mul: return left * right;
    case Op::Div: return b == -1 ? -left : a / b;
    case Op::Rem: return b == -1 ? 0 : a % b;
    case Op::Neg: return -left;
    case Op::Abs: return a < 0 ? -left : left;
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Not: return ~a;
    case Op::Shl: return left << count;
    case Op::Shr: return left >> count;
    case Op::Sar: return a >> count;
    case Op::PopCount: return std::popcount(left);
    case Op::LeadingZeros: return std::countl_zero(left) - (64 - width);
    case Op::TrailingZeros: return std::min(std::countr_zero(left), width);
    default: return std::nullopt;
  }
}

}  // namespace

int64_t wrap(Element element, int64_t bits) {
  if (element == Element::Bool) return bits & 1;
  return Type{element}.element_bytes() == 8 ? bits : static_cast<int32_t>(bits);
}

int64_t bits_of(Element real_element, double value) {
  if (real_element == Element::F32) return std::bit_cast<int32_t>(static_cast<float>(value));
  return std::bit_cast<int64_t>(value);
}

double real_of(Element real_element, int64_t bits) {
  if (real_element == Element::F32) return std::bit_cast<float>(static_cast<int32_t>(bits));
  return std::bit_cast<double>(bits);
}

std::optional<int64_t> fold(const Instruction& instruction, Element source,
                            const std::array<int64_t, 3>& operands) {
  const auto [a, b, c] = operands;
  switch (instruction.op) {
    case Op::Bitcast:
    case Op::Fence:
    case Op::Splat: return a;
    case Op::Convert: return convert(instruction.type.element, source, a);
    case Op::Compare: return compare(static_cast<Relation>(instruction.immediate), source, a, b);
    default: break;
  }
  if (source == Element::F32) return fold_real<float, int32_t>(instruction.op, operands);
  if (source == Element::F64) return fold_real<double, int64_t>(instruction.op, operands);
  return fold_integer(instruction.op, 8 * Type{source}.element_bytes(), a, b);
}

}  // namespace fortvec::ir
