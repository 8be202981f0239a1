#include "frontend/fold.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstring>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"

namespace fortvec {
namespace {

using Quad = __float128;
using Wide = long double;

template <class Number>
double round_to(Number value, Type type) {
  return type.kind == 4 ? static_cast<float>(value) : static_cast<double>(value);
}

const Expr& operand(const Expr& expr, size_t index) { return *expr.operands[index]; }
bool has_operand(const Expr& expr, size_t index) {
  return index < expr.operands.size() && expr.operands[index];
}

template <class Number>
Number raise(Number base, uint64_t count) {
  Number result{1};
  for (; count != 0; count >>= 1, base = base * base) {
    if ((count & 1) != 0) result = result * base;
  }
  return result;
}

uint64_t magnitude(int64_t value) { return value < 0 ? 0 - static_cast<uint64_t>(value) : value; }
uint64_t low_bits(int64_t count) { return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1; }

// Positive counts go left. The bits are already cut to their width.
uint64_t shift(uint64_t bits, int64_t count) {
  if (magnitude(count) >= 64) return 0;
  return count >= 0 ? bits << count : bits >> -count;
}

std::optional<int64_t> fold_bits(const Expr& expr) {
  const int width = 8 * operand(expr, 0).type.kind;
  const uint64_t bits = operand(expr, 0).integer & low_bits(width);
  const int64_t b = has_operand(expr, 1) ? operand(expr, 1).integer : 0;
  const int64_t c = has_operand(expr, 2) ? operand(expr, 2).integer : width;
  switch (expr.op) {
    case Op::BitAnd: return bits & b;
    case Op::BitOr: return bits | b;
    case Op::BitXor: return bits ^ b;
    case Op::BitNot: return ~bits;
    case Op::Shift: return shift(bits, b);
    case Op::PopCount: return std::popcount(bits);
    case Op::LeadingZeros: return std::countl_zero(bits) - (64 - width);
    case Op::TrailingZeros: return std::min(std::countr_zero(bits), width);
    default: break;
  }
  if (c < 0 || c > width || b < -width || b > width) return {};
  if (expr.op == Op::ShiftCircular && c > 0) {
    const int64_t left = (b % c + c) % c;
    const uint64_t field = bits & low_bits(c);
    return (bits ^ field) | ((shift(field, left) | shift(field, left - c)) & low_bits(c));
  }
  if (b < 0) return {};
  switch (expr.op) {
    case Op::ShiftLeft: return shift(bits, b);
    case Op::ShiftRight: return shift(bits, -b);
    case Op::ShiftRightSigned: return operand(expr, 0).integer >> std::min<int64_t>(b, 63);
    case Op::BitTest: return shift(bits, -b) & 1;
    case Op::BitSet: return bits | shift(1, b);
    case Op::BitClear: return bits & ~shift(1, b);
    case Op::BitExtract: return shift(bits, -b) & low_bits(c);
    default: return {};
  }
}

std::optional<int64_t> integer_power(int64_t base, int64_t exponent) {
  if (exponent >= 0 || magnitude(base) == 1) return raise<uint64_t>(base, magnitude(exponent));
  if (base == 0) return {};
  return 0;
}

// Integer operands. Sums and products are unsigned, so that they wrap as the machine's do.
std::optional<int64_t> fold_integers(const Expr& expr) {
  int64_t a = operand(expr, 0).integer;
  const int64_t b = has_operand(expr, 1) ? operand(expr, 1).integer : 0;
  const auto bits = static_cast<uint64_t>(a);
  switch (expr.op) {
    case Op::Convert: return a;
    case Op::Negate: return 0 - bits;
    case Op::Add: return bits + b;
    case Op::Subtract: return bits - b;
    case Op::Multiply: return bits * b;
    case Op::Power: return integer_power(a, b);
    case Op::Abs: return magnitude(a);
    case Op::Sign: return b < 0 ? 0 - magnitude(a) : magnitude(a);
    case Op::Dim: return a > b ? bits - b : 0;
    case Op::Divide:
      if (b == 0) return {};
      return b == -1 ? static_cast<int64_t>(0 - bits) : a / b;
    case Op::Mod:
    case Op::Modulo:
      if (b == 0) return {};
      a = b == -1 ? 0 : a % b;
      return expr.op == Op::Modulo && a != 0 && (a < 0) != (b < 0) ? a + b : a;
    case Op::Min:
    case Op::Max:
      for (const ExprRef& each : expr.operands) {
        a = expr.op == Op::Min ? std::min(a, each->integer) : std::max(a, each->integer);
      }
      return a;
    default: return fold_bits(expr);
  }
}

std::optional<int64_t> fold_logicals(const Expr& expr) {
  const bool a = operand(expr, 0).integer != 0;
  const bool b = has_operand(expr, 1) && operand(expr, 1).integer != 0;
  switch (expr.op) {
    case Op::Convert: return a;
    case Op::Not: return !a;
    case Op::And: return a && b;
    case Op::Or: return a || b;
    case Op::Equivalent: return a == b;
    case Op::NotEquivalent: return a != b;
    default: return {};
  }
}

std::optional<int64_t> real_to_integer(const Expr& expr) {
  double value = operand(expr, 0).real;
  switch (expr.op) {
    case Op::IsNan: return std::isnan(value);
    case Op::Convert: value = std::trunc(value); break;
    case Op::Nearest: value = std::round(value); break;
    case Op::Floor: value = std::floor(value); break;
    case Op::Ceiling: value = std::ceil(value); break;
    default: return {};
  }
  const double bound = std::ldexp(1.0, 8 * expr.type.kind - 1);
  if (value >= -bound && value < bound) return static_cast<int64_t>(value);
  return {};
}

std::optional<int64_t> text_to_integer(const Expr& expr) {
  const std::string& text = operand(expr, 0).text;
  switch (expr.op) {
    case Op::Length: return text.size();
    case Op::LengthTrimmed: return text.find_last_not_of(' ') + 1;
    case Op::CharCode: return static_cast<unsigned char>(text[0]);
    default: break;
  }
  if (!has_operand(expr, 1)) return {};
  const std::string& part = operand(expr, 1).text;
  const bool back = has_operand(expr, 2) && operand(expr, 2).integer != 0;
  switch (expr.op) {
    case Op::Index: return (back ? text.rfind(part) : text.find(part)) + 1;
    case Op::Scan: return (back ? text.find_last_of(part) : text.find_first_of(part)) + 1;
    case Op::Verify: return (back ? text.find_last_not_of(part) : text.find_first_not_of(part)) + 1;
    default: return {};
  }
}

std::partial_ordering order(const Expr& left, const Expr& right) {
  if (left.type.is(Category::Character)) {
    const size_t length = std::max(left.text.size(), right.text.size());
    const auto padded = [&](const std::string& text) {
      return text + std::string(length - text.size(), ' ');
    };
    return padded(left.text).compare(padded(right.text)) <=> 0;
  }
  if (left.type.is(Category::Integer) || left.type.is(Category::Logical))
    return left.integer <=> right.integer;
  return left.imaginary == right.imaginary ? left.real <=> right.real : std::partial_ordering::unordered;
}

bool compare(const Expr& expr) {
  const std::partial_ordering found = order(operand(expr, 0), operand(expr, 1));
  switch (expr.op) {
    case Op::Equal: return std::is_eq(found);
    case Op::NotEqual: return std::is_neq(found);
    case Op::Less: return std::is_lt(found);
    case Op::LessEqual: return std::is_lteq(found);
    case Op::Greater: return std::is_gt(found);
    default: return std::is_gteq(found);
  }
}

// A result that is integer or logical.
std::optional<int64_t> fold_whole(const Expr& expr) {
  if (is_comparison(expr.op)) return compare(expr);
  switch (operand(expr, 0).type.category) {
    case Category::Integer: return fold_integers(expr);
    case Category::Logical: return fold_logicals(expr);
    case Category::Character: return text_to_integer(expr);
    default: return real_to_integer(expr);
  }
}

std::optional<double> real_extremum(const Expr& expr) {
  double best = operand(expr, 0).real;
  for (const ExprRef& each : expr.operands) {
    // Between NaNs, or zeros of both signs, the choice is the machine's.
    if (std::isnan(each->real) || (each->real == best && std::signbit(each->real) != std::signbit(best)))
      return {};
    best = expr.op == Op::Min ? std::min(best, each->real) : std::max(best, each->real);
  }
  return best;
}

// A double has over twice a float's digits, so rounding these results again to float is harmless.
std::optional<double> fold_exact_real(const Expr& expr) {
  const Expr& first = operand(expr, 0);
  const double a = first.real;
  const double b = has_operand(expr, 1) ? operand(expr, 1).real : 0;
  if (first.type.is(Category::Integer) && expr.op == Op::Convert) return round_to(first.integer, expr.type);
  if (first.type.is(Category::Complex) && expr.op == Op::Abs) return {};
  switch (expr.op) {
    case Op::Convert: return a;
    case Op::Imaginary: return first.imaginary;
    case Op::Negate: return -a;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Sqrt: return std::sqrt(a);
    case Op::Abs: return std::fabs(a);
    case Op::Sign: return std::copysign(a, b);
    case Op::Mod: return std::fmod(a, b);
    case Op::Truncate: return std::trunc(a);
    case Op::Round: return std::round(a);
    case Op::Scale: return std::scalbln(a, operand(expr, 1).integer);
    case Op::Neighbour: {
      const double far = std::copysign(HUGE_VAL, b);
      return expr.type == kReal ? std::nextafter(static_cast<float>(a), static_cast<float>(far))
                                : std::nextafter(a, far);
    }
    case Op::Min:
    case Op::Max: return real_extremum(expr);
    default: return {};
  }
}

std::optional<Quad> fold_rounded_real(const Expr& expr) {
  const Wide a = operand(expr, 0).real;
  const Wide b = has_operand(expr, 1) ? operand(expr, 1).real : 0;
  switch (expr.op) {
    case Op::Power: {
      if (operand(expr, 1).type.is(Category::Real)) return std::pow(a, b);
      const int64_t exponent = operand(expr, 1).integer;
      const Quad power = raise<Quad>(a, magnitude(exponent));
      return exponent < 0 ? 1 / power : power;
    }
    case Op::Abs: return std::hypot(a, Wide{operand(expr, 0).imaginary});
    case Op::Dim: return a > b ? Quad{a} - b : 0;
    case Op::Modulo: {
      const Wide rest = std::fmod(a, b);
      return rest == 0 ? std::copysign(rest, b) : (rest < 0) != (b < 0) ? Quad{rest} + b : rest;
    }
    case Op::Exp: return std::exp(a);
    case Op::Log: return std::log(a);
    case Op::Log10: return std::log10(a);
    case Op::Sin: return std::sin(a);
    case Op::Cos: return std::cos(a);
    case Op::Tan: return std::tan(a);
    case Op::Asin: return std::asin(a);
    case Op::Acos: return std::acos(a);
    case Op::Atan: return std::atan(a);
    case Op::Atan2: return std::atan2(a, b);
    case Op::Sinh: return std::sinh(a);
    case Op::Cosh: return std::cosh(a);
    case Op::Tanh: return std::tanh(a);
    case Op::Asinh: return std::asinh(a);
    case Op::Acosh: return std::acosh(a);
    case Op::Atanh: return std::atanh(a);
    case Op::Erf: return std::erf(a);
    case Op::Erfc: return std::erfc(a);
    case Op::Gamma: return std::tgamma(a);
    case Op::LogGamma: {
      int sign = 0;
      return lgammal_r(a, &sign);
    }
    case Op::Hypot: return std::hypot(a, b);
    default: return {};
  }
}

// Holds the product of two doubles exactly.
struct QuadComplex {
  Quad real = 0;
  Quad imaginary = 0;

  QuadComplex operator*(const QuadComplex& other) const {
    return {real * other.real - imaginary * other.imaginary, real * other.imaginary + imaginary * other.real};
  }
  QuadComplex operator/(const QuadComplex& other) const {
    const Quad norm = other.real * other.real + other.imaginary * other.imaginary;
    const QuadComplex top = *this * QuadComplex{other.real, -other.imaginary};
    return {top.real / norm, top.imaginary / norm};
  }
};

std::optional<QuadComplex> fold_exact_complex(const Expr& expr) {
  const Expr& a = operand(expr, 0);
  const Expr& b = has_operand(expr, 1) ? operand(expr, 1) : a;
  switch (expr.op) {
    case Op::Convert:
      return a.type.is(Category::Integer) ? QuadComplex{static_cast<Quad>(a.integer)}
                                          : QuadComplex{a.real, a.imaginary};
    case Op::MakeComplex: return QuadComplex{a.real, b.real};
    case Op::Negate: return QuadComplex{-a.real, -a.imaginary};
    case Op::Conjugate: return QuadComplex{a.real, -a.imaginary};
    case Op::Add: return QuadComplex{a.real + b.real, a.imaginary + b.imaginary};
    case Op::Subtract: return QuadComplex{a.real - b.real, a.imaginary - b.imaginary};
    default: return {};
  }
}

std::optional<QuadComplex> fold_rounded_complex(const Expr& expr) {
  const Expr& a = operand(expr, 0);
  const Expr& b = has_operand(expr, 1) ? operand(expr, 1) : a;
  const QuadComplex left{a.real, a.imaginary};
  const std::complex<Wide> z(a.real, a.imaginary);
  const auto widen = [](std::complex<Wide> value) { return QuadComplex{value.real(), value.imag()}; };
  switch (expr.op) {
    case Op::Multiply: return left * QuadComplex{b.real, b.imaginary};
    case Op::Divide: return left / QuadComplex{b.real, b.imaginary};
    case Op::Power: {
      if (b.type.is(Category::Complex)) return widen(std::pow(z, std::complex<Wide>(b.real, b.imaginary)));
      const QuadComplex power = raise(left, magnitude(b.integer));
      return b.integer < 0 ? QuadComplex{1} / power : power;
    }
    case Op::Sqrt: return widen(std::sqrt(z));
    case Op::Exp: return widen(std::exp(z));
    case Op::Log: return widen(std::log(z));
    case Op::Sin: return widen(std::sin(z));
    case Op::Cos: return widen(std::cos(z));
    default: return {};
  }
}

std::optional<std::string> fold_text(const Expr& expr) {
  const std::string& text = operand(expr, 0).text;
  const auto size = static_cast<int64_t>(text.size());
  const size_t trimmed = text.find_last_not_of(' ') + 1;
  switch (expr.op) {
    case Op::Char: return std::string(1, static_cast<char>(operand(expr, 0).integer));
    case Op::Trim: return text.substr(0, trimmed);
    case Op::AdjustRight: return text.substr(trimmed) + text.substr(0, trimmed);
    case Op::AdjustLeft: {
      const size_t blanks = std::min(text.find_first_not_of(' '), text.size());
      return text.substr(blanks) + text.substr(0, blanks);
    }
    case Op::Concatenate:
      if (size + std::ssize(operand(expr, 1).text) > limits::kConstantCharacters) return {};
      return text + operand(expr, 1).text;
    case Op::Repeat: {
      const int64_t count = operand(expr, 1).integer;
      if (count < 0 || count > limits::kConstantCharacters / std::max<int64_t>(size, 1)) return {};
      std::string result;
      for (int64_t i = 0; i < count; ++i) result += text;
      return result;
    }
    case Op::Substring: {
      const int64_t first = has_operand(expr, 1) ? operand(expr, 1).integer : 1;
      const int64_t last = has_operand(expr, 2) ? operand(expr, 2).integer : size;
      if (last < first) return "";
      if (first < 1 || last > size) return {};
      return text.substr(first - 1, last - first + 1);
    }
    default: return {};
  }
}

bool fold_value(const Expr& expr, Folding folding, Expr& result) {
  const bool may_round = folding == Folding::Source;
  if (expr.type.is(Category::Character)) {
    std::optional<std::string> text = fold_text(expr);
    if (text) result.text = std::move(*text);
    return text.has_value();
  }
  if (expr.type.is(Category::Real)) {
    std::optional<Quad> value = fold_exact_real(expr);
    if (!value && may_round) value = fold_rounded_real(expr);
    if (value) result.real = round_to(*value, expr.type);
    return value && !std::isnan(result.real);
  }
  if (expr.type.is(Category::Complex)) {
    std::optional<QuadComplex> value = fold_exact_complex(expr);
    if (!value && may_round) value = fold_rounded_complex(expr);
    if (!value) return false;
    result.real = round_to(value->real, expr.type);
    result.imaginary = round_to(value->imaginary, expr.type);
    return !std::isnan(result.real) && !std::isnan(result.imaginary);
  }
  const std::optional<int64_t> value = fold_whole(expr);
  if (value) result.integer = wrap_integer(*value, expr.type.kind);
  return value.has_value();
}

bool may_fold(const Expr& expr) {
  const bool elemental = (expr.op >= Op::Parentheses && expr.op < Op::Sum) || expr.op == Op::Substring;
  return elemental && has_operand(expr, 0) &&
         std::all_of(expr.operands.begin(), expr.operands.end(),
                     [](const ExprRef& each) { return !each || each->op == Op::Constant; });
}

// A NaN's payload is moved by hand, since converting between float and double would quieten it.
constexpr int kExtraFractionBits = 29;
constexpr uint32_t kFloatFraction = 0x7FFFFF;

uint32_t float_bits(double value) {
  if (!std::isnan(value)) return std::bit_cast<uint32_t>(static_cast<float>(value));
  const auto bits = std::bit_cast<uint64_t>(value);
  return ((bits >> 32) & 0xFF800000) | ((bits >> kExtraFractionBits) & kFloatFraction);
}

double from_float_bits(uint32_t bits) {
  if (!std::isnan(std::bit_cast<float>(bits))) return std::bit_cast<float>(bits);
  return std::bit_cast<double>(uint64_t{bits >> 31} << 63 | uint64_t{0x7FF} << 52 |
                               uint64_t{bits & kFloatFraction} << kExtraFractionBits);
}

}  // namespace

std::optional<Expr> fold(const Expr& expr, Folding folding) {
  if (!may_fold(expr)) return {};
  Expr result{.type = expr.type};
  if (expr.op == Op::Parentheses || expr.op == Op::Merge) {
    result = operand(expr, expr.op == Op::Merge && operand(expr, 2).integer == 0 ? 1 : 0);
  } else if (expr.op == Op::Reinterpret) {
    result = constant_from_bytes(constant_bytes(operand(expr, 0)), expr.type);
  } else if (!fold_value(expr, folding, result)) {
    return {};
  }
  result.location = expr.location;
  return result;
}

int64_t wrap_integer(int64_t value, int kind) {
  const int spare = 64 - 8 * kind;
  return static_cast<int64_t>(static_cast<uint64_t>(value) << spare) >> spare;
}

std::string constant_bytes(const Expr& constant) {
  const Type type = constant.type;
  if (type.is(Category::Character)) return constant.text;
  const auto part = [&](uint64_t bits) {
    return std::string(reinterpret_cast<const char*>(&bits), type.kind);
  };
  const auto real = [&](double value) {
    return part(type.kind == 4 ? float_bits(value) : std::bit_cast<uint64_t>(value));
  };
  if (type.is(Category::Complex)) return real(constant.real) + real(constant.imaginary);
  return type.is(Category::Real) ? real(constant.real) : part(constant.integer);
}

Expr constant_from_bytes(std::string_view bytes, Type type) {
  const auto part = [&](size_t index) {
    uint64_t bits = 0;
    std::memcpy(&bits, bytes.data() + index * type.kind, type.kind);
    return bits;
  };
  const auto real = [&](size_t index) {
    return type.kind == 4 ? from_float_bits(part(index)) : std::bit_cast<double>(part(index));
  };
  Expr result{.type = type};
  switch (type.category) {
    case Category::Character: result.text = bytes; break;
    case Category::Complex: result.imaginary = real(1); [[fallthrough]];
    case Category::Real: result.real = real(0); break;
    default: result.integer = wrap_integer(static_cast<int64_t>(part(0)), type.kind);
  }
  return result;
}

}  // namespace fortvec
