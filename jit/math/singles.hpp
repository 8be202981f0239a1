// The functions of same_bits.hpp for REAL, worked out in doubles, which have bits enough.
#pragma once

#include "jit/math/short_tables.hpp"

namespace fortvec::jit::math {

// glibc's logf may be 0.3 ULP further off than the nearest number, so we evaluate the same approximation. Its
// figures are from Arm's Optimized Routines.
namespace library_log {

inline constexpr unsigned long long kLeastScaled = 0x3fe66000'00000000;
inline constexpr double kReciprocals[kShortTableSize] = {0x1.661ec79f8f3bep+0, 0x1.571ed4aaf883dp+0,
                                                         0x1.49539f0f010bp+0,  0x1.3c995b0b80385p+0,
                                                         0x1.30d190c8864a5p+0, 0x1.25e227b0b8eap+0,
                                                         0x1.1bb4a4a1a343fp+0, 0x1.12358f08ae5bap+0,
                                                         0x1.0953f419900a7p+0, 1,
                                                         0x1.e608cfd9a47acp-1, 0x1.ca4b31f026aap-1,
                                                         0x1.b2036576afce6p-1, 0x1.9c2d163a1aa2dp-1,
                                                         0x1.886e6037841edp-1, 0x1.767dcf5534862p-1};
inline constexpr double kSquare = -0x1.ffffef20a4123p-2;
inline constexpr double kCube = 0x1.5575b0be00b6ap-2;
inline constexpr double kFourth = -0x1.00ea348b88334p-2;

// Each reciprocal beside the logarithm that makes up for it.
inline constexpr ShortTable kTable = short_table(
    [](int index) { return Split{kReciprocals[index], static_cast<double>(-log_of(kReciprocals[index]))}; });

}  // namespace library_log

template <class Reals>
class Singles {
 public:
  static Rounded<Reals> exp(Reals x) { return exp_within(x, kExpDoubt); }

  static Rounded<Reals> log(Reals x) {
    const auto [r, base] = reduce_for_log(x);
    const Reals curve = polynomial(r, library_log::kSquare, library_log::kCube, library_log::kFourth);
    const Reals value = fma(r * r, curve, base + r);
    return {value, rounds_surely(value, kRoundingDoubt) & positive_and_normal(x)};
  }

  static Rounded<Reals> pow(Reals x, Reals y) {
    const auto [r, base] = reduce_for_log(x);
    const Reals r2 = r * r;
    const Reals curve =
        fma(r, polynomial(r2, 1. / 3, 1. / 5, 1. / 7), polynomial(r2, -1. / 2, -1. / 4, -1. / 6));
    const Reals exponent = y * fma(r2, curve, base + r);
    const Rounded power = exp_within(exponent, fma(magnitude(exponent), kDoubtPerExponent, kExpDoubt));
    return {power.value, power.sure & positive_and_normal(x)};
  }

  template <int kQuarterTurns>
  static Rounded<Reals> sine(Reals x) {
    const Steps steps = in_steps_of(short_tables::kSineStep, x);
    const Words<Reals> step = steps.count + kQuarterTurns * kShortTableSize / 2;
    const Reals r = steps.rest.high + steps.rest.low;
    const Reals slope = look_up<Reals>(short_tables::kCosines.high, step) * r *
                        polynomial(r * r, 1, -1. / 6, 1. / 120, -1. / 5040);
    const Reals value = fma(look_up<Reals>(short_tables::kSines.high, step),
                            polynomial(r * r, 1, -1. / 2, 1. / 24, -1. / 720), slope);
    const Reals with_sign = reals<Reals>(bits(value) ^ (step >> 4 << 63));
    return {kQuarterTurns == 0 ? (x == 0 ? x : with_sign) : with_sign,
            rounds_surely(value, kSinDoubt) & less(magnitude(x), 1e6)};
  }

  static Rounded<Reals> hypot(Reals x, Reals y) {
    const Reals value = Machine<Reals>::sqrt(x * x + y * y);
    return {value, (rounds_surely(value, kRoundingDoubt) & positive_and_normal(value)) | equal(value, 0.)};
  }

  static Lanes positive_and_normal(Reals x) { return greater(x, 0x1p-126) & less(x, __builtin_inf()); }

 private:
  // In ULP: the d that glibc's sources state for the function, and then a bound on our own error.
  static constexpr double kExpDoubt = 0.002 + 0.002;
  static constexpr double kSinDoubt = 0.061 + 0.002;
  static constexpr double kDoubtPerExponent = 0.0036 + 0.0004;
  // Only the roundings of doubles set us apart from logf and hypotf.
  static constexpr double kRoundingDoubt = 0x1p-20;

  // The bits that a single drops say how near halfway it is.
  static Lanes rounds_surely(Reals value, auto doubt) {
    return greater(magnitude(reals<Reals>(bits(1 - Reals{}) | (bits(value) << 35 >> 12)) - 1.5), doubt);
  }

  static Rounded<Reals> exp_within(Reals x, auto doubt) {
    const Steps steps = in_steps_of(short_tables::kExpStep, x);
    const Reals curve = polynomial(steps.rest.high, 1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120);
    const Reals value = times_power_of_two(
        look_up<Reals>(short_tables::kPowersOfTwo.high, steps.count) * curve, steps.count >> 4);
    return {value, rounds_surely(value, doubt) & less(magnitude(x), 87.)};
  }

  // log(x) = base + log(1 + r)
  struct Reduced {
    Reals r;
    Reals base;
  };

  static Reduced reduce_for_log(Reals x) {
    const auto [scaled, exponent, offset] = scale_from(library_log::kLeastScaled, x);
    const auto [reciprocal, logarithm] = look_up<Reals>(library_log::kTable, offset >> 48);
    return {fma(scaled, reciprocal, -1.), fma(exponent, split(kLog2).high, logarithm)};
  }
};

}  // namespace fortvec::jit::math
