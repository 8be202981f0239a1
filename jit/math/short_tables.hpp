// exp, log and sin to about 61 bits, from tables of 16 entries, which AVX-512 holds in two registers.
#pragma once

#include "jit/math/lanes.hpp"

namespace fortvec::jit::math {

inline constexpr int kShortTableSize = 16;

struct ShortTable {
  alignas(64) double high[kShortTableSize];
  alignas(64) double low[kShortTableSize];
  Split pairs[kShortTableSize];  // the same, for a machine that reads lane by lane
};

constexpr ShortTable short_table(auto entry) {
  ShortTable table{};
  for (int index = 0; index < kShortTableSize; ++index) {
    table.pairs[index] = entry(index);
    table.high[index] = table.pairs[index].high;
    table.low[index] = table.pairs[index].low;
  }
  return table;
}

// By the lowest four bits of each index.
template <class Reals>
Reals look_up(const double (&column)[kShortTableSize], Words<Reals> index) {
  return Machine<Reals>::look_up(column, index);
}

template <class Reals>
Sum<Reals> look_up(const ShortTable& table, Words<Reals> index) {
  return Machine<Reals>::look_up(table, index);
}

namespace short_tables {

inline constexpr Split kExpStep = split(kLog2 / kShortTableSize);
inline constexpr ShortTable kPowersOfTwo =
    short_table([](int index) { return split(exp_of(kLog2 * index / kShortTableSize)); });

inline constexpr Split kSineStep = split(kPi / kShortTableSize);
inline constexpr ShortTable kSines =
    short_table([](int index) { return split(sin_of(kPi * index / kShortTableSize)); });
inline constexpr ShortTable kCosines = short_table(
    [](int index) { return split(sin_of(kPi * (kShortTableSize - 2 * index) / (2 * kShortTableSize))); });

// So 1 is in the middle of an interval.
inline constexpr unsigned long long kLeastScaled = 0x3fe68000'00000000;
inline constexpr int kIntervalBits = 48;
inline constexpr ShortTable kReciprocals = short_table(
    [](int index) { return Split{1 / middle_of_interval(kLeastScaled, kIntervalBits, index), 0}; });
inline constexpr ShortTable kLogarithms =
    short_table([](int index) { return split_coarsely(-log_of(kReciprocals.high[index])); });

}  // namespace short_tables

// The members are as same_bits.hpp describes them.
template <class Reals>
struct ShortTables {
  static constexpr double kExpError = 0.003;
  static constexpr double kSineError = 0.015;

  static Rounded<Reals> exp(Sum<Reals> x, auto doubt) {
    const Steps steps = in_steps_of(short_tables::kExpStep, x.high);
    const Reals r = steps.rest.high;
    const Reals r2 = r * r;
    const Reals curve = r2 * fma(r, polynomial(r2, 1. / 6, 1. / 120, 1. / 5040),
                                 polynomial(r2, 1. / 2, 1. / 24, 1. / 720, 1. / 40320));
    const Reals tail = fma(steps.rest.low + x.low, 1 + r + curve, curve);
    const Sum base = look_up<Reals>(short_tables::kPowersOfTwo, steps.count);
    const Reals high = fma(base.high, r, base.high);
    const Reals low = fma(base.high, tail, fma(base.high, r, base.high - high) + fma(base.low, r, base.low));
    // The error is relative to the result, and so is the most ULP just below a power of two.
    const Rounded scaled = round_within<Reals>({high, low}, high * (doubt * 0x1.02p-53));
    return {times_power_of_two(scaled.value, steps.count >> 4), scaled.sure};
  }

  // x = 2^exponent (1 + r) / reciprocal
  static Sum<Reals> log(Reals x) {
    constexpr Split kLog = split_coarsely(kLog2);
    const auto [scaled, exponent, offset] = scale_from(short_tables::kLeastScaled, x);
    const Words<Reals> interval = offset >> short_tables::kIntervalBits;
    const Sum near_one = product(scaled, look_up<Reals>(short_tables::kReciprocals.high, interval));
    const Reals r = near_one.high - 1;
    const Sum base = look_up<Reals>(short_tables::kLogarithms, interval);
    const Sum linear = sum(fma(exponent, kLog.high, base.high), r);
    const Sum square = product(-0.5 * r, r);
    const Sum total = sum(linear.high, square.high);
    const Reals r2 = r * r;
    const Reals curve = fma(r, polynomial(r2, -1. / 4, -1. / 6, -1. / 8, -1. / 10, -1. / 12),
                            polynomial(r2, 1. / 3, 1. / 5, 1. / 7, 1. / 9, 1. / 11, 1. / 13));
    const Reals crumbs = fma(near_one.low, 1 - r + r2, fma(exponent, kLog.low, base.low) + square.low);
    return {total.high, fma(r2 * r, curve, crumbs + (linear.low + total.low))};
  }

  // sin(a + r) = sin a + r cos a + (cos r - 1) sin a + (sin r - r) cos a, where a is a multiple of pi / 16.
  static Sum<Reals> sine(Reals x, int quarter_turns) {
    const Steps steps = in_steps_of(short_tables::kSineStep, x);
    const Words<Reals> step = steps.count + quarter_turns * kShortTableSize / 2;
    const auto [r, r_low] = sum(steps.rest.high, steps.rest.low);
    const Sum sin_a = look_up<Reals>(short_tables::kSines, step);
    const Sum cos_a = look_up<Reals>(short_tables::kCosines, step);
    const Sum slope = product(cos_a.high, r);
    const Sum square = product(-0.5 * r, r);
    const Sum bend = product(sin_a.high, square.high);
    const Sum linear = sum(sin_a.high, slope.high);
    const Sum total = sum(linear.high, bend.high);
    const Reals r2 = r * r;
    const Reals cos_rest = fma(r2 * r2, polynomial(r2, 1. / 24, -1. / 720, 1. / 40320, -1. / 3628800),
                               fma(-r, r_low, square.low));
    const Reals sin_rest =
        fma(r2 * r, polynomial(r2, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 39916800),
            fma(r_low, square.high, r_low));
    const Reals crumbs = fma(cos_a.low, r, fma(sin_a.low, square.high, sin_a.low)) + (slope.low + bend.low) +
                         (linear.low + total.low);
    const Reals low = fma(cos_a.high, sin_rest, fma(sin_a.high, cos_rest, crumbs));
    const Words<Reals> sign = step >> 4 << 63;
    return {reals<Reals>(bits(total.high) ^ sign), reals<Reals>(bits(low) ^ sign)};
  }
};

}  // namespace fortvec::jit::math
