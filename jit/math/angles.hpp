// The angle of a point to about 61 bits, from which atan, atan2, asin and acos all follow.
#pragma once

#include "jit/math/short_tables.hpp"

namespace fortvec::jit::math {

// By the tangent of half the angle, for which the series settles sooner.
constexpr Quad atan_of(Quad x) {
  Quad secant = 1;
  for (int step = 0; step < 8; ++step) secant = (secant + (1 + x * x) / secant) / 2;
  return odd_series(x / (1 + secant), true);
}

inline constexpr ShortTable kArctangents =
    short_table([](int index) { return split(atan_of(Quad(index) / kShortTableSize)); });

// Needs 0 <= rise <= run. atan(t) = atan(c) + atan((t - c) / (1 + t c)), where c is a sixteenth near t.
template <class Reals>
Sum<Reals> angle_in_first_octant(Sum<Reals> rise, Sum<Reals> run) {
  // Rounding a little downwards keeps c below 2 t, and so the difference exact.
  const Reals shifted =
      lesser(fma(rise.high / run.high, 1. * kShortTableSize, -0.05), kShortTableSize - 1) + kRounder;
  const Reals c = (shifted - kRounder) * (1. / kShortTableSize);
  const Sum part_of_run = product(c, run.high);
  const Sum part_of_rise = product(c, rise.high);
  const Sum<Reals> above{rise.high - part_of_run.high, fma(-c, run.low, rise.low - part_of_run.low)};
  const Sum below = sum(run.high, part_of_rise.high);
  const Reals below_low = below.low + fma(c, rise.low, run.low + part_of_rise.low);

  const Reals reciprocal = 1 / below.high;
  const Reals r = above.high * reciprocal;
  const Reals r_low = fma(-r, below_low, fma(-r, below.high, above.high) + above.low) * reciprocal;
  const Reals r2 = r * r;
  const Reals curve = r * r2 * polynomial(r2, -1. / 3, 1. / 5, -1. / 7, 1. / 9, -1. / 11, 1. / 13);
  const Sum base = look_up<Reals>(kArctangents, bits(shifted));
  const Sum total = sum(base.high, r);
  return {total.high, curve + (fma(-r2, r_low, r_low) + (base.low + total.low))};
}

// atan2(y, x). It is not sure of a point on an axis, or at an extreme distance. The doubt is in ULP.
template <class Reals>
Rounded<Reals> angle_of(Sum<Reals> y, Sum<Reals> x, double doubt) {
  constexpr Split kQuarter = split(kPi / 2);
  const auto size = [](Sum<Reals> part) {
    return Sum<Reals>{magnitude(part.high), part.high < 0 ? -part.low : part.low};
  };
  const Sum a = size(y);
  const Sum b = size(x);
  const auto is_steep = a.high > b.high;
  const Sum<Reals> rise{is_steep ? b.high : a.high, is_steep ? b.low : a.low};
  const Sum<Reals> run{is_steep ? a.high : b.high, is_steep ? a.low : b.low};
  const Sum octant = angle_in_first_octant(rise, run);

  const Reals zero{};
  const Reals quarters = is_steep ? zero + 1 : x.high < 0 ? zero + 2 : zero;
  const Reals sense = (is_steep ^ (x.high < 0)) ? zero - 1 : zero + 1;
  const Sum turned = sum(quarters * kQuarter.high, sense * octant.high);
  const Sum<Reals> exact{turned.high, fma(sense, octant.low, fma(quarters, kQuarter.low, turned.low))};
  const Reals power_of_two = reals<Reals>(bits(exact.high * 1.01) & 0x7ffULL << 52);
  const Rounded rounded = round_within(exact, power_of_two * (doubt * 0x1p-52));
  return {y.high < 0 ? -rounded.value : rounded.value,
          rounded.sure & greater(rise.high, 0x1p-400) & less(run.high, 0x1p400)};
}

// sqrt(1 - x^2)
template <class Reals>
Sum<Reals> other_leg(Reals x) {
  const Sum square = product(x, x);
  const Sum rough = sum(1 - Reals{}, -square.high);
  const Sum rest = sum(rough.high, rough.low - square.low);
  const Reals root = Machine<Reals>::sqrt(rest.high);
  return {root, (fma(-root, root, rest.high) + rest.low) / (2 * root)};
}

}  // namespace fortvec::jit::math
