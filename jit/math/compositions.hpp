// log10 and hypot. glibc makes them from simpler operations, with roundings that are too large to be told
// from the true value. So we take the same steps, and same_bits.hpp probes that the library still does.
#pragma once

#include "jit/math/lanes.hpp"

namespace fortvec::jit::math {

// x = scaled * 2^exponent, where `scaled` lies within a factor of 2 of 1, on the same side as x.
template <class Reals>
Sum<Reals> exponent_and_scaled(Reals x) {
  const auto [scaled, exponent, offset] = scale_from(0x3ff00000'00000000, x);
  return {exponent < 0 ? exponent + 1 : exponent, exponent < 0 ? scaled * 0.5 : scaled};
}

// log10(2) in two parts, of which the first times an exponent is exact; and log10(e). From fdlibm.
template <class Real>
struct DecimalFactors;
template <>
struct DecimalFactors<double> {
  static constexpr double kHigh = 0x1.34413509f6p-2;
  static constexpr double kLow = 0x1.9fef311f12b36p-42;
  static constexpr double kOfNatural = 0x1.bcb7b1526e50ep-2;
};
template <>
struct DecimalFactors<float> {
  static constexpr float kHigh = 0x1.3441p-2F;
  static constexpr float kLow = 0x1.a84fb6p-21F;
  static constexpr float kOfNatural = 0x1.bcb7b2p-2F;
};

template <class Real, class Vector>
Vector decimal_logarithm(Vector exponent, Vector log_of_scaled) {
  using Factors = DecimalFactors<Real>;
  return (exponent * Factors::kLow + log_of_scaled * Factors::kOfNatural) + exponent * Factors::kHigh;
}

// The root of the squares, corrected without fused operations, as by Borges (2019).
template <class Reals>
Rounded<Reals> corrected_hypot(Reals x, Reals y) {
  const Reals a = magnitude(x);
  const Reals b = magnitude(y);
  const Reals large = a < b ? b : a;
  const Reals small = a < b ? a : b;
  const Reals root = Machine<Reals>::sqrt(large * large + small * small);
  const Reals over_small = root - small;
  const Reals over_large = root - large;
  const Reals excess =
      root <= 2 * small ? large * (2 * over_small - large) + (over_small - 2 * (large - small)) * over_small
                        : 2 * over_large * (large - 2 * small) +
                              ((4 * over_large - small) * small + over_large * over_large);
  const Reals negligible = large * 0x1p-54;
  const Lanes is_plain = greater(small, 0x1p-450) | equal(small, 0.);
  return {small <= negligible ? large + small : root - excess / (2 * root), less(large, 0x1p500) & is_plain};
}

}  // namespace fortvec::jit::math
