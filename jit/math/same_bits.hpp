// The commonest math functions on vectors, with the same bits as the C library's scalar
// functions.
//
// A function whose error is at most 0.5 + d units in the last place (ULP) can only give the nearest number,
// unless the true value lies within d of halfway between two. So we work out each lane to about 61 bits,
// round it, and call the library only for the few lanes that are too near halfway or are special in any way.
#pragma once

#include <type_traits>

#include "jit/math/angles.hpp"
#include "jit/math/compositions.hpp"
#include "jit/math/singles.hpp"
#include "runtime/services.hpp"

namespace fortvec::jit::math {

const void* same_bits_with_avx2(runtime::Service service);
const void* same_bits_with_avx512(runtime::Service service);

// `Kernels` gives, for ordinary arguments:
//   exp(x, doubt), rounded, where the doubt in ULP must include its own kExpError;
//   log(x), as a sum;
//   sine(x, quarter_turns) of their total, as a sum, within kSineError of the unit that round_sine takes.
template <class Reals, class Kernels>
class SameBits {
 public:
  static const void* find(runtime::Service service) {
    switch (service) {
      case runtime::Service::ExpF64: return reinterpret_cast<const void*>(exp);
      case runtime::Service::LogF64: return reinterpret_cast<const void*>(log);
      case runtime::Service::PowF64: return reinterpret_cast<const void*>(pow);
      case runtime::Service::SinF64: return reinterpret_cast<const void*>(sin);
      case runtime::Service::CosF64: return reinterpret_cast<const void*>(cos);
      case runtime::Service::AtanF64: return reinterpret_cast<const void*>(atan);
      case runtime::Service::Atan2F64: return reinterpret_cast<const void*>(atan2);
      case runtime::Service::AsinF64: return reinterpret_cast<const void*>(asin);
      case runtime::Service::AcosF64: return reinterpret_cast<const void*>(acos);
      case runtime::Service::ExpF32: return reinterpret_cast<const void*>(exp_single);
      case runtime::Service::LogF32: return if_it_agrees(log_single, service);
      case runtime::Service::Log10F32: return if_it_agrees(log10_single, service);
      case runtime::Service::Log10F64: return if_it_agrees(log10, service);
      case runtime::Service::HypotF32: return reinterpret_cast<const void*>(hypot_single);
      case runtime::Service::HypotF64: return if_it_agrees(hypot, service);
      case runtime::Service::PowF32: return reinterpret_cast<const void*>(pow_single);
      case runtime::Service::SinF32: return reinterpret_cast<const void*>(sin_single);
      case runtime::Service::CosF32: return reinterpret_cast<const void*>(cos_single);
      case runtime::Service::RealOfExpF32: return reinterpret_cast<const void*>(part_of_exp_single<1>);
      case runtime::Service::RealOfExpF64: return reinterpret_cast<const void*>(part_of_exp<1>);
      case runtime::Service::ImaginaryOfExpF32: return reinterpret_cast<const void*>(part_of_exp_single<0>);
      case runtime::Service::ImaginaryOfExpF64: return reinterpret_cast<const void*>(part_of_exp<0>);
      default: return nullptr;
    }
  }

 private:
  using Floats = typename Machine<Reals>::Floats;

  // In ULP: the d that glibc's sources state for the function, and then a bound on our own error.
  static constexpr double kExpDoubt = 0.011 + Kernels::kExpError;
  static constexpr double kLogDoubt = 0.020 + 0.010;
  static constexpr double kSinDoubt = 0.050 + Kernels::kSineError;
  // Its 0.024 is the most that sampling has shown, so we allow twice that.
  static constexpr double kAngleDoubt = 0.048 + 0.004;
  // The error of a logarithm, or of a sine, stops growing once the result is this large.
  static constexpr double kLargeLogarithm = 0x1p-4;
  static constexpr double kLargeSine = 0x1p-3;
  // In pow the error of the logarithm grows with y, for us, and with y log(x), for glibc.
  static constexpr double kDoubtPerPower = 0.001;
  static constexpr double kDoubtPerExponent = 0.0001;

  template <class Vector>
  __attribute__((noinline)) static Vector ask_library(Lanes lanes, Vector result, Vector x, Vector y,
                                                      auto scalar) {
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      result = Machine<Reals>::with_lane(result, lane, scalar(x[lane], y[lane]));
    }
    return result;
  }

  static Reals settle(Rounded<Reals> rounded, Reals x, Reals y, auto scalar) {
    return rounded.sure == kAll<Reals>
               ? rounded.value
               : ask_library(kAll<Reals> & ~rounded.sure, rounded.value, x, y, scalar);
  }

  static Lanes positive_and_normal(Reals x) { return greater(x, 0x1p-1022) & less(x, __builtin_inf()); }

  static Rounded<Reals> exp_of_sum(Sum<Reals> x, auto doubt) {
    const Rounded rounded = Kernels::exp(x, doubt);
    return {rounded.value, rounded.sure & less(magnitude(x.high), 700.)};
  }

  static Rounded<Reals> round_sine(Reals x, int quarter_turns) {
    const Sum exact = Kernels::sine(x, quarter_turns);
    const Reals power_of_two = reals<Reals>(bits(exact.high * 1.01) & 0x7ffULL << 52);
    const Rounded rounded = round_within(
        exact, fma(lesser(power_of_two, kLargeSine), kSinDoubt * 0x1p-52, magnitude(x) * 0x1p-100));
    return {rounded.value, rounded.sure & less(magnitude(x), 1e6)};
  }

  __attribute__((flatten)) static Reals exp(Reals x) {
    return settle(exp_of_sum({x, -Reals{}}, kExpDoubt), x, x,
                  [](double a, double) { return __builtin_exp(a); });
  }

  __attribute__((flatten)) static Reals log(Reals x) {
    const Sum exact = Kernels::log(x);
    const Rounded rounded =
        round_within(exact, lesser(magnitude(exact.high), kLargeLogarithm) * (kLogDoubt * 0x1p-52));
    return settle({rounded.value, rounded.sure & positive_and_normal(x)}, x, x,
                  [](double a, double) { return __builtin_log(a); });
  }

  __attribute__((flatten)) static Reals pow(Reals x, Reals y) {
    const Sum parts = Kernels::log(x);
    const Sum logarithm = sum(parts.high, parts.low);
    const Sum exponent = product(y, logarithm.high);
    const Reals doubt =
        fma(magnitude(y), kDoubtPerPower, fma(magnitude(exponent.high), kDoubtPerExponent, kExpDoubt));
    const Rounded rounded = exp_of_sum({exponent.high, fma(y, logarithm.low, exponent.low)}, doubt);
    return settle({rounded.value, rounded.sure & positive_and_normal(x)}, x, y,
                  [](double a, double b) { return __builtin_pow(a, b); });
  }

  __attribute__((flatten)) static Reals sin(Reals x) {
    const Rounded rounded = round_sine(x, 0);
    return settle({x == 0 ? x : rounded.value, rounded.sure}, x, x,
                  [](double a, double) { return __builtin_sin(a); });
  }

  __attribute__((flatten)) static Reals cos(Reals x) {
    return settle(round_sine(x, 1), x, x, [](double a, double) { return __builtin_cos(a); });
  }

  // The library rounds an exponential and a sine, and multiplies them.
  template <int kQuarterTurns>
  __attribute__((flatten)) static Reals part_of_exp(Reals x, Reals y) {
    const Rounded size = equal(x, 0.) == kAll<Reals> ? Rounded<Reals>{1 - Reals{}, kAll<Reals>}
                                                     : exp_of_sum({x, -Reals{}}, kExpDoubt);
    const Rounded turn = round_sine(y, kQuarterTurns);
    const Reals factor = kQuarterTurns == 0 ? (y == 0 ? y : turn.value) : turn.value;
    return settle({size.value * factor, size.sure & turn.sure}, x, y, [](double a, double b) {
      return scalar_part<double>(kQuarterTurns == 0 ? runtime::Service::ImaginaryOfExpF64
                                                    : runtime::Service::RealOfExpF64)(a, b);
    });
  }

  template <class Real>
  static auto scalar_part(runtime::Service service) {
    return reinterpret_cast<Real (*)(Real, Real)>(const_cast<void*>(runtime::info(service).address));
  }

  __attribute__((flatten)) static Reals atan(Reals x) {
    return settle(angle_of<Reals>({x, Reals{}}, {1 - Reals{}, Reals{}}, kAngleDoubt), x, x,
                  [](double a, double) { return __builtin_atan(a); });
  }

  __attribute__((flatten)) static Reals atan2(Reals y, Reals x) {
    return settle(angle_of<Reals>({y, Reals{}}, {x, Reals{}}, kAngleDoubt), y, x,
                  [](double a, double b) { return __builtin_atan2(a, b); });
  }

  __attribute__((flatten)) static Reals asin(Reals x) {
    return settle(angle_of<Reals>({x, Reals{}}, other_leg(x), kAngleDoubt), x, x,
                  [](double a, double) { return __builtin_asin(a); });
  }

  __attribute__((flatten)) static Reals acos(Reals x) {
    return settle(angle_of<Reals>(other_leg(x), {x, Reals{}}, kAngleDoubt), x, x,
                  [](double a, double) { return __builtin_acos(a); });
  }

  __attribute__((flatten)) static Reals log10(Reals x) {
    const auto [exponent, scaled] = exponent_and_scaled(x);
    return settle({decimal_logarithm<double>(exponent, log(scaled)), positive_and_normal(x)}, x, x,
                  [](double a, double) { return __builtin_log10(a); });
  }

  __attribute__((flatten)) static Reals hypot(Reals x, Reals y) {
    return settle(corrected_hypot(x, y), x, y, [](double a, double b) { return __builtin_hypot(a, b); });
  }

  static Lanes lanes_left(Lanes lower, Lanes upper) {
    return (kAll<Reals> & ~lower) | (kAll<Reals> & ~upper) << kLanes<Reals>;
  }

  static Floats by_halves(Floats x, Floats y, auto kernel, auto scalar) {
    using Halves = Machine<Reals>;
    const Rounded lower = kernel(Halves::lower_half(x), Halves::lower_half(y));
    const Rounded upper = kernel(Halves::upper_half(x), Halves::upper_half(y));
    const Floats result = Halves::join(lower.value, upper.value);
    const Lanes unsure = lanes_left(lower.sure, upper.sure);
    return unsure == 0 ? result : ask_library(unsure, result, x, y, scalar);
  }

  template <Rounded<Reals> (*kernel)(Reals)>
  static Floats by_halves(Floats x, auto scalar) {
    return by_halves(x, x, [](Reals half, Reals) { return kernel(half); }, scalar);
  }

  __attribute__((flatten)) static Floats exp_single(Floats x) {
    return by_halves<Singles<Reals>::exp>(x, [](float a, float) { return __builtin_expf(a); });
  }
  __attribute__((flatten)) static Floats log_single(Floats x) {
    return by_halves<Singles<Reals>::log>(x, [](float a, float) { return __builtin_logf(a); });
  }
  __attribute__((flatten)) static Floats log10_single(Floats x) {
    using Halves = Machine<Reals>;
    const Reals low = Halves::lower_half(x);
    const Reals high = Halves::upper_half(x);
    const auto [low_exponent, low_scaled] = exponent_and_scaled(low);
    const auto [high_exponent, high_scaled] = exponent_and_scaled(high);
    const Floats result = decimal_logarithm<float>(Halves::join(low_exponent, high_exponent),
                                                   log_single(Halves::join(low_scaled, high_scaled)));
    const Lanes unsure =
        lanes_left(Singles<Reals>::positive_and_normal(low), Singles<Reals>::positive_and_normal(high));
    return unsure == 0
               ? result
               : ask_library(unsure, result, x, x, [](float a, float) { return __builtin_log10f(a); });
  }

  template <int kQuarterTurns>
  __attribute__((flatten)) static Floats part_of_exp_single(Floats x, Floats y) {
    const auto kernel = [](Reals a, Reals b) {
      const Rounded size = Singles<Reals>::exp(a);
      const Rounded turn = Singles<Reals>::template sine<kQuarterTurns>(b);
      const Floats both = Machine<Reals>::join(size.value, turn.value);
      return Rounded<Reals>{Machine<Reals>::lower_half(both) * Machine<Reals>::upper_half(both),
                            size.sure & turn.sure};
    };
    return by_halves(x, y, kernel, [](float a, float b) {
      return scalar_part<float>(kQuarterTurns == 0 ? runtime::Service::ImaginaryOfExpF32
                                                   : runtime::Service::RealOfExpF32)(a, b);
    });
  }

  __attribute__((flatten)) static Floats hypot_single(Floats x, Floats y) {
    return by_halves(
        x, y, [](Reals a, Reals b) { return Singles<Reals>::hypot(a, b); },
        [](float a, float b) { return __builtin_hypotf(a, b); });
  }

  __attribute__((flatten)) static Floats pow_single(Floats x, Floats y) {
    return by_halves(
        x, y, [](Reals a, Reals b) { return Singles<Reals>::pow(a, b); },
        [](float a, float b) { return __builtin_powf(a, b); });
  }
  __attribute__((flatten)) static Floats sin_single(Floats x) {
    return by_halves<Singles<Reals>::template sine<0>>(x, [](float a, float) { return __builtin_sinf(a); });
  }
  __attribute__((flatten)) static Floats cos_single(Floats x) {
    return by_halves<Singles<Reals>::template sine<1>>(x, [](float a, float) { return __builtin_cosf(a); });
  }

  // For a function that follows the library's own steps. Any other steps would round dozens of these
  // arguments the other way.
  template <class Vector, class... More>
  static const void* if_it_agrees(Vector (*ours)(Vector, More...), runtime::Service service) {
    using Real = std::remove_cvref_t<decltype(Vector{}[0])>;
    constexpr int kProbes = 1024;
    constexpr int kAtOnce = sizeof(Vector) / sizeof(Real);
    const auto library = reinterpret_cast<Real (*)(Real, std::conditional_t<true, Real, More>...)>(
        const_cast<void*>(runtime::info(service).address));
    for (int first = 0; first < kProbes; first += kAtOnce) {
      Vector x{};
      for (int lane = 0; lane < kAtOnce; ++lane)
        x[lane] = static_cast<Real>(0.4 + 1.9 * (first + lane) / kProbes);
      [[maybe_unused]] const Vector y = x * x * x;
      const Vector result = ours(x, More{y}...);
      for (int lane = 0; lane < kAtOnce; ++lane) {
        if (result[lane] != library(x[lane], More{y}[lane]...)) return nullptr;
      }
    }
    return reinterpret_cast<const void*>(ours);
  }
};

}  // namespace fortvec::jit::math
