// Arithmetic on a register of doubles, and on sums of two such, for the functions of same_bits.hpp.
//
// Everything is a template on the register's type, so code for one instruction set is never shared with
// another.
#pragma once

#include "jit/math/series.hpp"

namespace fortvec::jit::math {

// The file for an instruction set gives its types and its few intrinsics here.
template <class Reals>
struct Machine;

template <class Reals>
using Words = typename Machine<Reals>::Words;

using Lanes = unsigned;  // a bit for each

template <class Reals>
inline constexpr int kLanes = sizeof(Reals) / sizeof(double);
template <class Reals>
inline constexpr Lanes kAll = (1U << kLanes<Reals>)-1;

// Adding it rounds to an integer, which is then in the lowest bits.
inline constexpr double kRounder = 0x1.8p52;

template <class Reals>
struct Sum {
  Reals high;
  Reals low;
};

template <class Reals>
struct Rounded {
  Reals value;
  Lanes sure;
};

template <class Reals>
Words<Reals> bits(Reals value) {
  return __builtin_bit_cast(Words<Reals>, value);
}

template <class Reals>
Reals reals(Words<Reals> value) {
  return __builtin_bit_cast(Reals, value);
}

template <class Reals>
Reals magnitude(Reals value) {
  return reals<Reals>(bits(value) & (~0ULL >> 1));
}

// In these, a double after the first operand stands for itself in every lane.
template <class Reals>
Reals fma(Reals a, auto b, auto c) {
  return Machine<Reals>::fma(a, b - Reals{}, c - Reals{});
}

template <class Reals>
Lanes less(Reals a, auto b) {
  return Machine<Reals>::less(a, b - Reals{});
}

template <class Reals>
Lanes greater(Reals a, auto b) {
  return Machine<Reals>::less(b - Reals{}, a);
}

template <class Reals>
Lanes equal(Reals a, auto b) {
  return Machine<Reals>::equal(a, b - Reals{});
}

template <class Reals>
Reals lesser(Reals a, double b) {
  return a < b ? a : b - Reals{};
}

// Exact if `large` is a multiple of the last place of `small`.
template <class Reals>
Sum<Reals> sum(Reals large, Reals small) {
  return {large + small, (large - (large + small)) + small};
}

// Exact.
template <class Reals>
Sum<Reals> product(Reals a, Reals b) {
  return {a * b, fma(a, b, -(a * b))};
}

// The constant term first.
template <class Reals, class... Rest>
Reals polynomial(Reals x, double first, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return first - Reals{};
  } else {
    return fma(x, polynomial(x, rest...), first);
  }
}

template <class Reals>
Rounded<Reals> round_within(Sum<Reals> exact, auto margin) {
  return {exact.high + exact.low,
          equal(exact.high + (exact.low - margin), exact.high + (exact.low + margin))};
}

// x = count * step + rest
template <class Reals>
struct Steps {
  Words<Reals> count;  // in the lowest bits
  Sum<Reals> rest;
};

template <class Reals>
Steps<Reals> in_steps_of(Split step, Reals x) {
  const Reals shifted = fma(x, 1 / step.high, kRounder);
  const Reals count = shifted - kRounder;
  return {bits(shifted), {fma(count, -step.high, x), count * -step.low}};
}

template <class Reals>
Reals times_power_of_two(Reals value, Words<Reals> exponent) {
  return reals<Reals>(bits(value) + (exponent << 52));
}

// x = scaled * 2^exponent, where the bits of `scaled` lie `offset` above a given number's and below twice it.
template <class Reals>
struct Scaled {
  Reals scaled;
  Reals exponent;
  Words<Reals> offset;  // in the lowest 52 bits
};

// Needs a positive normal number.
template <class Reals>
Scaled<Reals> scale_from(unsigned long long least, Reals x) {
  constexpr unsigned long long kBias = 1024;
  const Words<Reals> offset = bits(x) + ((kBias << 52) - least);
  return {reals<Reals>(least + (offset & ((1ULL << 52) - 1))),
          reals<Reals>(bits(kRounder - Reals{}) + (offset >> 52)) - (kRounder + kBias), offset};
}

}  // namespace fortvec::jit::math
