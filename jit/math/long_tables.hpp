// exp, log and sin to about 61 bits, for a machine that reads a table lane by lane. A long table then costs
// no more than a short one, and leaves less arithmetic.
#pragma once

#include <array>

#include "jit/math/lanes.hpp"

namespace fortvec::jit::math {

template <size_t kSize>
struct alignas(64) LongTable : std::array<Split, kSize> {
  constexpr explicit LongTable(auto entry) : std::array<Split, kSize>{} {
    for (size_t index = 0; index < kSize; ++index) (*this)[index] = entry(static_cast<int>(index));
  }
};

// By the lowest bits of each index.
template <class Reals, size_t kSize>
Sum<Reals> look_up(const LongTable<kSize>& table, Words<Reals> index) {
  return Machine<Reals>::look_up_pairs(&table[0], index & (kSize - 1));
}

namespace long_tables {

inline constexpr int kStepBits = 8;
inline constexpr int kSteps = 1 << kStepBits;

inline constexpr Split kExpStep = split(kLog2 / kSteps);
inline constexpr LongTable<kSteps> kPowersOfTwo([](int index) {
  return split(exp_of(kLog2 * index / kSteps));
});

// Of a whole turn. Folding it onto a quarter makes its zeros exact.
inline constexpr Split kSineStep = split(2 * kPi / kSteps);
inline constexpr LongTable<kSteps> kSines([](int index) {
  const int past_zero = index % (kSteps / 2);
  const Quad size = sin_of(2 * kPi * (past_zero <= kSteps / 4 ? past_zero : kSteps / 2 - past_zero) / kSteps);
  return split(index < kSteps / 2 ? size : -size);
});

// So 1 is in the middle of an interval.
inline constexpr unsigned long long kLeastScaled = 0x3fe69000'00000000;
inline constexpr int kIntervalBits = 45;
inline constexpr int kIntervals = 1 << (52 - kIntervalBits);

// It has so few bits that `scaled * reciprocal - 1`, which is below 2^-7, is exact.
inline constexpr LongTable<kIntervals> kReciprocals([](int index) {
  const double middle = middle_of_interval(kLeastScaled, kIntervalBits, index);
  const double parts = middle < 1 ? kIntervals : 2 * kIntervals;
  return Split{(parts / middle + kRounder - kRounder) / parts, 0};
});
inline constexpr LongTable<kIntervals> kLogarithms([](int index) {
  return split_coarsely(-log_of(kReciprocals[index].high));
});

}  // namespace long_tables

// The members are as same_bits.hpp describes them.
template <class Reals>
struct LongTables {
  static constexpr double kExpError = 0.005;
  static constexpr double kSineError = 0.008;

  static Rounded<Reals> exp(Sum<Reals> x, auto doubt) {
    const Steps steps = in_steps_of(long_tables::kExpStep, x.high);
    const Reals r = steps.rest.high + (steps.rest.low + x.low);
    const Reals r2 = r * r;
    const Reals tail = fma(r2, fma(r2, polynomial(r, 1. / 24, 1. / 120), polynomial(r, 1. / 2, 1. / 6)), r);
    const Sum base = look_up<Reals>(long_tables::kPowersOfTwo, steps.count);
    const Rounded scaled = round_within<Reals>({base.high, fma(base.high, tail, base.low)}, doubt * 0x1p-52);
    return {times_power_of_two(scaled.value, steps.count >> long_tables::kStepBits), scaled.sure};
  }

  // x = 2^exponent (1 + r) / reciprocal
  static Sum<Reals> log(Reals x) {
    constexpr Split kLog = split_coarsely(kLog2);
    const auto [scaled, exponent, offset] = scale_from(long_tables::kLeastScaled, x);
    const Words<Reals> interval = offset >> long_tables::kIntervalBits;
    const Reals r = fma(scaled, look_up<Reals>(long_tables::kReciprocals, interval).high, -1.);
    const Sum base = look_up<Reals>(long_tables::kLogarithms, interval);
    const Sum linear = sum(fma(exponent, kLog.high, base.high), r);
    const Reals half = -0.5 * r;
    const Reals high = fma(half, r, linear.high);
    const Reals crumbs = fma(half, r, linear.high - high) + (linear.low + fma(exponent, kLog.low, base.low));
    const Reals r2 = r * r;
    const Reals curve =
        fma(r, polynomial(r2, -1. / 4, -1. / 6, -1. / 8), polynomial(r2, 1. / 3, 1. / 5, 1. / 7, 1. / 9));
    return {high, fma(r2 * r, curve, crumbs)};
  }

  // sin(a + r) = sin a + r cos a + (cos r - 1) sin a + (sin r - r) cos a, where a is a multiple of pi / 128.
  static Sum<Reals> sine(Reals x, int quarter_turns) {
    constexpr int kQuarter = long_tables::kSteps / 4;
    const Steps steps = in_steps_of(long_tables::kSineStep, x);
    const auto [r, r_low] = sum(steps.rest.high, steps.rest.low);
    const Sum sin_a = look_up<Reals>(long_tables::kSines, steps.count + quarter_turns * kQuarter);
    const Sum cos_a = look_up<Reals>(long_tables::kSines, steps.count + (quarter_turns + 1) * kQuarter);
    const Reals high = fma(cos_a.high, r, sin_a.high);
    const Reals crumbs = fma(cos_a.high, r, sin_a.high - high) + fma(cos_a.low, r, sin_a.low);
    const Reals r2 = r * r;
    const Reals sin_rest = fma(r2 * r, polynomial(r2, -1. / 6, 1. / 120, -1. / 5040), r_low);
    const Reals cos_rest = polynomial(r2, -1. / 2, 1. / 24, -1. / 720);
    return {high, fma(sin_a.high * r2, cos_rest, fma(cos_a.high, sin_rest, crumbs))};
  }
};

}  // namespace fortvec::jit::math
