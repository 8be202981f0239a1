// SIN and COS. See inline_math.hpp.
#include <array>
#include <numbers>

#include "ir/lower/arithmetic.hpp"
#include "ir/lower/math/inline_math.hpp"
#include "ir/lower/math/real_format.hpp"

namespace fortvec::ir {
namespace {

// Their sum is pi / 2.
std::array<double, 3> quarter_turn(const RealFormat& f) {
  constexpr std::array<double, 3> kParts{std::numbers::pi / 2, 0x1.1a62633145c07p-54,
                                         -0x1.f1976b7ed8fbcp-110};
  if (f.is_double) return kParts;
  const double first = f.nearest(kParts[0]);
  const double second = f.nearest(kParts[0] - first);
  return {first, second, kParts[0] - first - second + kParts[1]};
}

// Of sin(r) / r or cos(r), after its leading 1, as a polynomial in r**2.
std::vector<double> curve(int first_power, int terms) {
  constexpr long double kEighthTurn = std::numbers::pi / 4;
  const auto coefficient = [&](int term) {
    return (term % 2 == 0 ? -1 : 1) * inverse_factorial(first_power + 2 * term);
  };
  return fit_series(coefficient, 0, kEighthTurn * kEighthTurn, terms);
}

// |x| = k pi / 2 + r, and k chooses among the sine and cosine of r and their negatives.
Value sine_or_cosine(Builder& b, Value x, Service service) {
  const RealFormat f(b, x);
  const Value size = b.unary(Op::Abs, x);
  const Value rounded = f.exact(f.mul_add(size, f.real(2 * std::numbers::inv_pi), f.rounder()));
  const Value k = f.exact(b.sub(rounded, f.rounder()));
  Value r = size;
  for (const double part : quarter_turn(f)) r = f.mul_add(k, f.real(-part), r);

  static const std::vector<double> sine_curves[] = {curve(3, 3), curve(3, 6)};
  static const std::vector<double> cosine_curves[] = {curve(2, 4), curve(2, 7)};
  const Value square = f.exact(b.mul(r, r));
  const Value sine = f.mul_add(f.polynomial(square, sine_curves[f.is_double]), f.exact(b.mul(r, square)), r);
  const Value cosine = f.mul_add(f.polynomial(square, cosine_curves[f.is_double]), square, f.real(1));

  const bool is_sine = service == Service::SinF32;
  const Value is_even =
      b.compare(Relation::Equal, b.binary(Op::And, f.bits(rounded), f.integer(1)), f.integer(0));
  const Value chosen = b.select(is_even, is_sine ? sine : cosine, is_sine ? cosine : sine);
  const Value turns = is_sine ? f.bits(rounded) : b.add(f.bits(rounded), f.integer(1));
  Value sign = b.binary(Op::Shl, turns, f.integer(f.is_double ? 62 : 30));
  if (is_sine) sign = b.binary(Op::Xor, sign, f.bits(x));
  const Value usual =
      f.from_bits(b.binary(Op::Xor, f.bits(chosen), b.binary(Op::And, sign, f.bits(f.real(-0.0)))));

  const Value is_usual = b.compare(Relation::Less, size, f.real(f.is_double ? 0x1p30 : 0x1p14));
  return f.unless_unusual(usual, is_usual,
                          [&] { return b.select(is_usual, usual, Arithmetic(b).math(service, x)); });
}

}  // namespace

Value inline_sin(Builder& b, Value x) { return sine_or_cosine(b, x, Service::SinF32); }
Value inline_cos(Builder& b, Value x) { return sine_or_cosine(b, x, Service::CosF32); }

}  // namespace fortvec::ir
