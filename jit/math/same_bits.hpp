// exp, log, pow, sin and cos on vectors, with the same bits as the C library's scalar functions.
//
// A function whose error is at most 0.5 + d units in the last place (ULP) can only give the nearest number,
// unless the true value lies within d of halfway between two. So we work out each lane to about 61 bits,
// round it, and call the library only for the few lanes that are too near halfway or are special in any way.
//
// Each instruction set compiles this with a `Machine` of its own, and so shares no code with another.
#pragma once

#include "jit/math/tables.hpp"
#include "runtime/services.hpp"

namespace fortvec::jit::math {

const void* same_bits_with_avx2(runtime::Service service);
const void* same_bits_with_avx512(runtime::Service service);

template <class Machine>
class SameBits {
 public:
  static const void* find(runtime::Service service) {
    switch (service) {
      case runtime::Service::ExpF64: return reinterpret_cast<const void*>(exp);
      case runtime::Service::LogF64: return reinterpret_cast<const void*>(log);
      case runtime::Service::PowF64: return reinterpret_cast<const void*>(pow);
      case runtime::Service::SinF64: return reinterpret_cast<const void*>(sin);
      case runtime::Service::CosF64: return reinterpret_cast<const void*>(cos);
      case runtime::Service::ExpF32: return reinterpret_cast<const void*>(exp_single);
      case runtime::Service::SinF32: return reinterpret_cast<const void*>(sin_single);
      case runtime::Service::CosF32: return reinterpret_cast<const void*>(cos_single);
      default: return nullptr;
    }
  }

 private:
  using Reals = typename Machine::Reals;
  using Singles = typename Machine::Singles;
  using Words = typename Machine::Words;
  using Lanes = unsigned;  // a bit for each

  static constexpr int kLanes = sizeof(Reals) / sizeof(double);
  static constexpr Lanes kAll = (1U << kLanes) - 1;
  // Adding it rounds to an integer, which is then in the lowest bits.
  static constexpr double kRounder = 0x1.8p52;
  static constexpr unsigned long long kExponentBits = 0x7ffULL << 52;

  // In ULP: the d that glibc's sources state for the function, and then a bound on our own error.
  static constexpr double kExpDoubt = 0.011 + 0.003;
  static constexpr double kLogDoubt = 0.020 + 0.010;
  static constexpr double kSinDoubt = 0.050 + 0.015;
  static constexpr double kSingleExpDoubt = 0.002 + 0.002;
  static constexpr double kSingleSinDoubt = 0.061 + 0.002;
  // The error of a logarithm stops growing once the result is this large.
  static constexpr double kLargeLogarithm = 0x1p-4;
  // In pow the error of the logarithm grows with y, for us, and with y log(x), for glibc.
  static constexpr double kDoubtPerPower = 0.001;
  static constexpr double kDoubtPerExponent = 0.0001;

  struct Sum {
    Reals high;
    Reals low;
  };
  struct Rounded {
    Reals value;
    Lanes sure;
  };

  static Reals all(double value) { return value - Reals{}; }
  static Words bits(Reals value) { return __builtin_bit_cast(Words, value); }
  static Reals reals(Words value) { return __builtin_bit_cast(Reals, value); }
  static Reals magnitude(Reals value) { return reals(bits(value) & (~0ULL >> 1)); }
  static Reals fma(Reals a, Reals b, Reals c) { return Machine::fma(a, b, c); }
  static Lanes less(Reals a, Reals b) { return Machine::less(a, b); }
  static Sum entry(const Table& table, Words index) {
    return {Machine::look_up(table.high, index), Machine::look_up(table.low, index)};
  }

  // Both are exact; the sum needs the larger term first, or zero.
  static Sum sum(Reals large, Reals small) { return {large + small, (large - (large + small)) + small}; }
  static Sum product(Reals a, Reals b) { return {a * b, fma(a, b, -(a * b))}; }

  // The constant term first.
  template <class... Rest>
  static Reals polynomial(Reals x, double first, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) {
      return all(first);
    } else {
      return fma(x, polynomial(x, rest...), all(first));
    }
  }

  // The unit in the last place.
  static Reals unit_of(Reals value) { return reals(bits(value) & kExponentBits) * 0x1p-52; }

  static Rounded round(Sum exact, Reals margin) {
    return {exact.high + exact.low,
            Machine::equal(exact.high + (exact.low - margin), exact.high + (exact.low + margin))};
  }

  template <class Vector, class Scalar>
  __attribute__((noinline)) static Vector ask_library(Lanes lanes, Vector result, Vector x, Vector y,
                                                      Scalar scalar) {
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      result = Machine::with_lane(result, lane, scalar(x[lane], y[lane]));
    }
    return result;
  }

  template <class Scalar>
  static Reals settle(Rounded rounded, Reals x, Reals y, Scalar scalar) {
    return rounded.sure == kAll ? rounded.value
                                : ask_library(kAll & ~rounded.sure, rounded.value, x, y, scalar);
  }

  // x = steps log(2) / 16 + rest
  struct Steps {
    Words count;
    Sum rest;
  };

  static Steps in_steps_of(Split step, Reals x) {
    const Reals shifted = fma(x, all(1 / step.high), all(kRounder));
    const Reals count = shifted - kRounder;
    return {bits(shifted), {fma(count, all(-step.high), x), count * -step.low}};
  }

  static Reals times_power_of_two(Reals value, Words sixteenths) {
    return reals(bits(value) + (sixteenths >> 4 << 52));
  }

  __attribute__((always_inline)) static Rounded exp_of_sum(Sum x, Reals doubt) {
    constexpr Split kStep = split(kLog2 / kTableSize);
    const Steps steps = in_steps_of(kStep, x.high);
    const Reals r = steps.rest.high;
    const Reals r2 = r * r;
    const Reals curve = r2 * fma(r, polynomial(r2, 1. / 6, 1. / 120, 1. / 5040),
                                 polynomial(r2, 1. / 2, 1. / 24, 1. / 720, 1. / 40320));
    const Reals tail = fma(steps.rest.low + x.low, 1 + r + curve, curve);
    const Sum base = entry(kPowersOfTwo, steps.count);
    const Reals high = fma(base.high, r, base.high);
    const Reals low = fma(base.high, tail, fma(base.high, r, base.high - high) + fma(base.low, r, base.low));
    // The error is relative to the result, and so is the most ULP just below a power of two.
    const Rounded scaled = round({high, low}, high * (doubt * 0x1.02p-53));
    return {times_power_of_two(scaled.value, steps.count), scaled.sure & less(magnitude(x.high), all(700))};
  }

  // Needs a positive normal number. x = 2^exponent (1 + r) / reciprocal.
  __attribute__((always_inline)) static Sum log_as_sum(Reals x) {
    constexpr Split kLog = split_coarsely(kLog2);
    constexpr unsigned long long kBias = 1024;
    const Words offset = bits(x) - kLeastScaled + (kBias << 52);
    const Reals exponent = reals(bits(all(kRounder)) + (offset >> 52)) - (kRounder + kBias);
    const Reals scaled = reals(kLeastScaled + (offset << 12 >> 12));
    const Sum near_one = product(scaled, Machine::look_up(kReciprocals.high, offset >> kIntervalBits));
    const Reals r = near_one.high - 1;
    const Sum base = entry(kLogarithms, offset >> kIntervalBits);
    const Sum linear = sum(fma(exponent, all(kLog.high), base.high), r);
    const Sum square = product(-0.5 * r, r);
    const Sum total = sum(linear.high, square.high);
    const Reals r2 = r * r;
    const Reals curve = fma(r, polynomial(r2, -1. / 4, -1. / 6, -1. / 8, -1. / 10, -1. / 12),
                            polynomial(r2, 1. / 3, 1. / 5, 1. / 7, 1. / 9, 1. / 11, 1. / 13));
    const Reals crumbs = fma(near_one.low, 1 - r + r2, fma(exponent, all(kLog.low), base.low) + square.low);
    return {total.high, fma(r2 * r, curve, crumbs + (linear.low + total.low))};
  }

  static Lanes positive_and_normal(Reals x) {
    return less(all(0x1p-1022), x) & less(x, all(__builtin_inf()));
  }

  // sin(a + r) = sin a + r cos a + (cos r - 1) sin a + (sin r - r) cos a, where a is a multiple of pi / 16.
  __attribute__((always_inline)) static Rounded sine(Reals x, int steps_ahead) {
    constexpr Split kStep = split(kPi / kTableSize);
    const Steps steps = in_steps_of(kStep, x);
    const Words step = steps.count + steps_ahead;
    const auto [r, r_low] = sum(steps.rest.high, steps.rest.low);
    const Sum sin_a = entry(kSines, step);
    const Sum cos_a = entry(kCosines, step);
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
    const Rounded half_turn =
        round({total.high, low}, fma(unit_of(total.high * 1.01), all(kSinDoubt), magnitude(x) * 0x1p-100));
    return {reals(bits(half_turn.value) ^ (step >> 4 << 63)), half_turn.sure & less(magnitude(x), all(1e6))};
  }

  static Reals exp(Reals x) {
    return settle(exp_of_sum({x, -Reals{}}, all(kExpDoubt)), x, x,
                  [](double a, double) { return __builtin_exp(a); });
  }

  static Reals log(Reals x) {
    const Sum exact = log_as_sum(x);
    const Reals size = magnitude(exact.high);
    const Rounded rounded =
        round(exact, (size < kLargeLogarithm ? size : all(kLargeLogarithm)) * (kLogDoubt * 0x1p-52));
    // The inactive lanes of a loop's last strip are often zero.
    const Lanes zero = Machine::equal(x, Reals{});
    return settle(
        {x == 0 ? all(-__builtin_inf()) : rounded.value, (rounded.sure & positive_and_normal(x)) | zero}, x,
        x, [](double a, double) { return __builtin_log(a); });
  }

  static Reals pow(Reals x, Reals y) {
    const Sum parts = log_as_sum(x);
    const Sum logarithm = sum(parts.high, parts.low);
    const Sum exponent = product(y, logarithm.high);
    const Reals doubt = fma(magnitude(y), all(kDoubtPerPower),
                            fma(magnitude(exponent.high), all(kDoubtPerExponent), all(kExpDoubt)));
    const Rounded rounded = exp_of_sum({exponent.high, fma(y, logarithm.low, exponent.low)}, doubt);
    const Lanes zero = Machine::equal(reals(bits(x) ^ bits(all(1))), all(1)) & less(Reals{}, y);
    return settle({x == 0 ? x : rounded.value, (rounded.sure & positive_and_normal(x)) | zero}, x, y,
                  [](double a, double b) { return __builtin_pow(a, b); });
  }

  static Reals sin(Reals x) {
    const Rounded rounded = sine(x, 0);
    return settle({x == 0 ? x : rounded.value, rounded.sure}, x, x,
                  [](double a, double) { return __builtin_sin(a); });
  }

  static Reals cos(Reals x) {
    return settle(sine(x, kTableSize / 2), x, x, [](double a, double) { return __builtin_cos(a); });
  }

  // A double has bits enough for a single. Those that the single drops say how near halfway it is.
  static Lanes rounds_surely_to_single(Reals value, double doubt) {
    return less(all(doubt), magnitude(reals(bits(all(1)) | (bits(value) << 35 >> 12)) - 1.5));
  }

  static Rounded exp_for_single(Reals x) {
    constexpr Split kStep = split(kLog2 / kTableSize);
    const Steps steps = in_steps_of(kStep, x);
    const Reals curve = polynomial(steps.rest.high, 1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120);
    const Reals value =
        times_power_of_two(Machine::look_up(kPowersOfTwo.high, steps.count) * curve, steps.count);
    return {value, rounds_surely_to_single(value, kSingleExpDoubt) & less(magnitude(x), all(87))};
  }

  template <int kStepsAhead>
  static Rounded sine_for_single(Reals x) {
    constexpr Split kStep = split(kPi / kTableSize);
    const Steps steps = in_steps_of(kStep, x);
    const Words step = steps.count + kStepsAhead;
    const Reals r = steps.rest.high + steps.rest.low;
    const Reals slope =
        Machine::look_up(kCosines.high, step) * r * polynomial(r * r, 1, -1. / 6, 1. / 120, -1. / 5040);
    const Reals value =
        fma(Machine::look_up(kSines.high, step), polynomial(r * r, 1, -1. / 2, 1. / 24, -1. / 720), slope);
    const Reals with_sign = reals(bits(value) ^ (step >> 4 << 63));
    return {kStepsAhead == 0 ? (x == 0 ? x : with_sign) : with_sign,
            rounds_surely_to_single(value, kSingleSinDoubt) & less(magnitude(x), all(1e6))};
  }

  template <Rounded (*kernel)(Reals), class Scalar>
  __attribute__((flatten)) static Singles by_halves(Singles x, Scalar scalar) {
    const Rounded lower = kernel(Machine::lower_half(x));
    const Rounded upper = kernel(Machine::upper_half(x));
    const Singles result = Machine::join(lower.value, upper.value);
    const Lanes unsure = (kAll & ~lower.sure) | (kAll & ~upper.sure) << kLanes;
    return unsure == 0 ? result : ask_library(unsure, result, x, x, scalar);
  }

  static Singles exp_single(Singles x) {
    return by_halves<exp_for_single>(x, [](float a, float) { return __builtin_expf(a); });
  }
  static Singles sin_single(Singles x) {
    return by_halves<sine_for_single<0>>(x, [](float a, float) { return __builtin_sinf(a); });
  }
  static Singles cos_single(Singles x) {
    return by_halves<sine_for_single<kTableSize / 2>>(x, [](float a, float) { return __builtin_cosf(a); });
  }
};

}  // namespace fortvec::jit::math
