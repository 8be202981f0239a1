// Constants to twice the precision of a double, worked out as the project is compiled.
#pragma once

namespace fortvec::jit::math {

using Quad = __float128;

// Enough for each series below to settle in the 113 bits of a Quad.
inline constexpr int kSeriesTerms = 40;

// log((1 + s) / (1 - s)), or with `alternate` 2 atan(s).
constexpr Quad odd_series(Quad s, bool alternate) {
  Quad sum = 0;
  for (int n = 2 * kSeriesTerms + 1; n > 0; n -= 2) sum = 1 / Quad(n) + (alternate ? -s : s) * s * sum;
  return 2 * s * sum;
}

constexpr Quad log_of(Quad x) { return odd_series((x - 1) / (x + 1), false); }

constexpr Quad exp_of(Quad x) {
  Quad sum = 1;
  for (int n = kSeriesTerms; n > 0; --n) sum = 1 + x * sum / n;
  return sum;
}

constexpr Quad sin_of(Quad x) {
  Quad sum = 1;
  for (int n = kSeriesTerms; n > 0; n -= 2) sum = 1 - x * x * sum / (n * (n + 1));
  return x * sum;
}

inline constexpr Quad kLog2 = log_of(2);
inline constexpr Quad kPi = 8 * odd_series(1 / Quad(5), true) - 2 * odd_series(1 / Quad(239), true);

// The sum of the two is the value.
struct Split {
  double high;
  double low;
};

constexpr Split split(Quad value) { return {double(value), double(value - double(value))}; }

// The high part is a multiple of 2^-42, so that adding log(2) times any exponent to it is exact.
constexpr Split split_coarsely(Quad value) {
  const double high = double(static_cast<long long>(value * 0x1p42)) / 0x1p42;
  return {high, double(value - high)};
}

// A logarithm's argument is scaled to lie from the double with the bits `least` up to twice it. That range is
// cut into intervals of equally many doubles.
constexpr double middle_of_interval(unsigned long long least, int interval_bits, int interval) {
  return __builtin_bit_cast(double, least + ((2ULL * interval + 1) << (interval_bits - 1)));
}

}  // namespace fortvec::jit::math
