// Constants to twice the precision of a double, worked out as the project is compiled.
#pragma once

namespace fortvec::jit::math {

using Quad = __float128;

inline constexpr int kTableSize = 16;
// Enough for each series below to settle in the 113 bits of a Quad.
inline constexpr int kSeriesTerms = 80;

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
inline constexpr Quad kPi = 2 * (odd_series(1 / Quad(2), true) + odd_series(1 / Quad(3), true));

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

struct Table {
  alignas(64) double high[kTableSize];
  alignas(64) double low[kTableSize];
};

template <class Entry>
constexpr Table tabulate(Entry entry) {
  Table table{};
  for (int index = 0; index < kTableSize; ++index) {
    const Split value = entry(index);
    table.high[index] = value.high;
    table.low[index] = value.low;
  }
  return table;
}

inline constexpr Table kPowersOfTwo =
    tabulate([](int index) { return split(exp_of(kLog2 * index / kTableSize)); });
inline constexpr Table kSines = tabulate([](int index) { return split(sin_of(kPi * index / kTableSize)); });
inline constexpr Table kCosines =
    tabulate([](int index) { return split(sin_of(kPi * (kTableSize - 2 * index) / (2 * kTableSize))); });

// A logarithm's argument is scaled to lie from this double up to twice it. That range is cut into intervals
// of equally many doubles, and 1 is in the middle of one.
inline constexpr unsigned long long kLeastScaled = 0x3fe68000'00000000;
inline constexpr int kIntervalBits = 48;

constexpr double reciprocal_of_middle(int interval) {
  return 1 / __builtin_bit_cast(double, kLeastScaled + ((2ULL * interval + 1) << (kIntervalBits - 1)));
}

inline constexpr Table kReciprocals =
    tabulate([](int index) { return Split{reciprocal_of_middle(index), 0}; });
inline constexpr Table kLogarithms =
    tabulate([](int index) { return split_coarsely(-log_of(reciprocal_of_middle(index))); });

}  // namespace fortvec::jit::math
