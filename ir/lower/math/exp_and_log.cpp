// EXP, LOG and real powers. See inline_math.hpp.
#include <limits>
#include <numbers>

#include "ir/lower/arithmetic.hpp"
#include "ir/lower/math/inline_math.hpp"
#include "ir/lower/math/real_format.hpp"

namespace fortvec::ir {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr long double kLog2 = std::numbers::ln2_v<long double>;
// Beyond it, the error of the logarithm would show in a power.
constexpr double kLargestPower = 16;

// The high part of log(2) times any exponent is exact.
double log2_high(const RealFormat& f) {
  const double scale = f.is_double ? 0x1p40 : 0x1p15;
  return std::round(std::numbers::ln2 * scale) / scale;
}

double log2_low(const RealFormat& f) {
  constexpr double kBeyondDouble = 0x1.abc9e3b39803fp-56;
  return std::numbers::ln2 - log2_high(f) + kBeyondDouble;
}

// x = k log(2) + r
struct InLogTwos {
  Value rounded;  // with k in its low bits
  Value k;
};

InLogTwos in_log_twos(const RealFormat& f, Value x) {
  const Value rounded = f.exact(f.mul_add(x, f.real(std::numbers::log2e), f.rounder()));
  return {rounded, f.exact(f.b.sub(rounded, f.rounder()))};
}

Value exp_of_rest(const RealFormat& f, Value r) {
  const auto fit = [](int terms) {
    return fit_series([](int power) { return inverse_factorial(power + 2); }, -kLog2 / 2, kLog2 / 2, terms);
  };
  static const std::vector<double> curves[] = {fit(5), fit(10)};
  return f.mul_add(f.polynomial(r, curves[f.is_double]), f.exact(f.b.mul(r, r)),
                   f.exact(f.b.add(r, f.real(1))));
}

Value exp_of_rest(const RealFormat& f, Value x, const InLogTwos& parts) {
  return exp_of_rest(f,
                     f.mul_add(parts.k, f.real(-log2_low(f)), f.mul_add(parts.k, f.real(-log2_high(f)), x)));
}

// Needs a normal result.
Value times_power_of_two(const RealFormat& f, Value value, const InLogTwos& parts) {
  return f.from_bits(
      f.b.add(f.bits(value), f.b.binary(Op::Shl, f.bits(parts.rounded), f.integer(f.fraction_bits))));
}

Value has_normal_exp(const RealFormat& f, Value x) {
  return f.b.compare(Relation::Less, f.b.unary(Op::Abs, x), f.real((f.bias - 3) * std::numbers::ln2));
}

Value exp_of_anything(const RealFormat& f, Value x) {
  Builder& b = f.b;
  const double beyond_range = (f.bias + f.fraction_bits + 2) * std::numbers::ln2;
  x = b.binary(Op::Min, f.real(beyond_range), b.binary(Op::Max, f.real(-beyond_range), x));
  const InLogTwos parts = in_log_twos(f, x);
  Value result = exp_of_rest(f, x, parts);
  // 2**k in two factors, so that overflow and gradual underflow come out right.
  const Value exponents = b.add(f.bits(parts.rounded), b.sub(f.integer(2 * f.bias), f.bits(f.rounder())));
  const Value half = b.binary(Op::Shr, exponents, f.integer(1));
  for (const Value exponent : {half, b.sub(exponents, half)}) {
    result = f.exact(b.mul(result, f.from_bits(b.binary(Op::Shl, exponent, f.integer(f.fraction_bits)))));
  }
  return result;
}

// x = m 2**k with m near 1. Then log(m) = 2 atanh(s) = 2 s + s**3 curve, where s = (m - 1) / (m + 1).
struct NearOne {
  Value k;
  Value above_one;  // m - 1
  Value s;
  Value square;  // of s
  Value curve;
};

// Needs a positive normal number, which is x times 2**scale.
NearOne near_one(const RealFormat& f, Value x, Value scale, int terms) {
  Builder& b = f.b;
  const Value least_m = f.bits(f.real(std::numbers::sqrt2 / 2));
  const Value shifted = b.add(f.bits(x), b.sub(f.bits(f.real(1)), least_m));
  const Value fraction = b.binary(Op::And, shifted, f.integer((int64_t{1} << f.fraction_bits) - 1));
  const Value m = f.from_bits(b.add(fraction, least_m));
  const Value biased =
      f.from_bits(b.add(b.binary(Op::Shr, shifted, f.integer(f.fraction_bits)), f.bits(f.rounder())));
  const Value k =
      f.exact(b.sub(biased, f.exact(b.add(scale, f.real(std::ldexp(1.5, f.fraction_bits) + f.bias)))));

  const Value above_one = f.exact(b.sub(m, f.real(1)));
  const Value s = f.exact(b.binary(Op::Div, above_one, f.exact(b.add(m, f.real(1)))));
  const Value square = f.exact(b.mul(s, s));
  constexpr double kLargestS = (std::numbers::sqrt2 - 1) / (std::numbers::sqrt2 + 1);
  const std::vector<double> curve =
      fit_series([](int power) { return 2.0L / (2 * power + 3); }, 0, kLargestS * kLargestS, terms);
  return {k, above_one, s, square, f.polynomial(square, curve)};
}

Value log_of_normal(const RealFormat& f, Value x, Value scale) {
  const auto [k, above_one, s, square, curve] = near_one(f, x, scale, f.is_double ? 7 : 3);
  // 2s = (m - 1) - s (m - 1), which leaves the rounding of s in the smaller term.
  const Value log_m = f.mul_add(s, f.mul_add(curve, square, f.b.unary(Op::Neg, above_one)), above_one);
  return f.mul_add(k, f.real(log2_high(f)), f.mul_add(k, f.real(log2_low(f)), log_m));
}

Value log_of_anything(const RealFormat& f, Value x) {
  Builder& b = f.b;
  const Value is_tiny = b.compare(Relation::Less, x, f.real(f.least_normal()));
  const Value normal = b.select(is_tiny, f.exact(b.mul(x, f.real(std::ldexp(1.0, f.fraction_bits)))), x);
  const Value result = log_of_normal(f, normal, b.select(is_tiny, f.real(f.fraction_bits), f.real(0)));
  const Value not_positive = b.select(b.compare(Relation::Equal, x, f.real(0)), f.real(-kInfinity),
                                      f.real(std::numeric_limits<double>::quiet_NaN()));
  return b.select(b.compare(Relation::Greater, x, f.real(0)),
                  b.select(b.compare(Relation::Less, x, f.real(kInfinity)), result, x), not_positive);
}

Value is_positive_and_normal(const RealFormat& f, Value x) {
  const Value is_large_enough = f.b.compare(Relation::GreaterEqual, x, f.real(f.least_normal()));
  return f.b.binary(Op::And, is_large_enough, f.b.compare(Relation::Less, x, f.real(kInfinity)));
}

}  // namespace

// With mask registers, the form for any argument costs little more. Both give the same bits.
Value inline_exp(Builder& b, Value x, const Target& target) {
  const RealFormat f(b, x);
  if (target.mask_registers) return exp_of_anything(f, x);
  const InLogTwos parts = in_log_twos(f, x);
  const Value usual = times_power_of_two(f, exp_of_rest(f, x, parts), parts);
  return f.unless_unusual(usual, has_normal_exp(f, x), [&] { return exp_of_anything(f, x); });
}

Value inline_log(Builder& b, Value x, const Target& target) {
  const RealFormat f(b, x);
  if (target.mask_registers) return log_of_anything(f, x);
  const Value usual = log_of_normal(f, x, f.real(0));
  return f.unless_unusual(usual, is_positive_and_normal(f, x), [&] { return log_of_anything(f, x); });
}

// exp(y log x), with the logarithm as a sum of two.
Value inline_pow(Builder& b, Value x, Value y) {
  const RealFormat f(b, x);
  const auto [k, above_one, s, square, curve] = near_one(f, x, f.real(0), f.is_double ? 8 : 4);
  const Value whole = f.exact(b.mul(k, f.real(log2_high(f))));
  const Value high = f.mul_add(s, f.real(2), whole);
  // What the roundings of `high` and of s have dropped.
  const Value sum_error = f.mul_add(s, f.real(2), f.exact(b.sub(whole, high)));
  const Value remainder = f.less_product(f.mul_add(s, f.real(-2), above_one), s, above_one);
  const Value crumbs =
      f.mul_add(remainder, f.exact(b.sub(f.real(1), s)), f.mul_add(k, f.real(log2_low(f)), sum_error));
  const Value low = f.mul_add(f.exact(b.mul(s, square)), curve, crumbs);

  const Value exponent = f.mul_add(y, low, f.exact(b.mul(y, high)));
  const InLogTwos parts = in_log_twos(f, exponent);
  const Value rest_high = f.mul_add(y, high, f.exact(b.mul(parts.k, f.real(-log2_high(f)))));
  const Value rest = f.mul_add(parts.k, f.real(-log2_low(f)), f.mul_add(y, low, rest_high));
  const Value usual = times_power_of_two(f, exp_of_rest(f, rest), parts);

  Value is_usual = b.compare(Relation::LessEqual, b.unary(Op::Abs, y), f.real(kLargestPower));
  is_usual = b.binary(Op::And, is_usual, is_positive_and_normal(f, x));
  is_usual = b.binary(Op::And, is_usual, has_normal_exp(f, exponent));
  return f.unless_unusual(
      usual, is_usual, [&] { return b.select(is_usual, usual, Arithmetic(b).math(Service::PowF32, x, y)); });
}

}  // namespace fortvec::ir
