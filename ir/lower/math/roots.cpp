// Square roots by multiplication. See inline_math.hpp.
#include "ir/lower/math/inline_math.hpp"
#include "ir/lower/math/real_format.hpp"

namespace fortvec::ir {
namespace {

// With an estimate e and h = 1 - x e^2, the root's reciprocal is e (1 + h / 2 + 3 h^2 / 8 + 5 h^3 / 16 ...).
// Within the range of a REAL, h is below 2^-10. Below that range, it is infinite or NaN.
struct Estimate {
  Value reciprocal;
  Value root;
  Value error;
};

Estimate estimate(const RealFormat& f, Value x) {
  Builder& b = f.b;
  const Value reciprocal = b.convert(b.unary(Op::RootEstimate, b.convert(x, Element::F32)), Element::F64);
  const Value root = f.exact(b.mul(x, reciprocal));
  return {reciprocal, root, f.less_product(f.real(1), root, reciprocal)};
}

}  // namespace

// After one step the root and its reciprocal are good to 2^-32, and so is the correction that they give. If
// one a little larger and one a little smaller round alike, so does the true root, which lies between them.
Value exact_root_by_estimate(Builder& b, Value x) {
  const RealFormat f(b, x);
  const Estimate first = estimate(f, x);
  const Value step = f.exact(b.mul(first.error, f.polynomial(first.error, {1. / 2, 3. / 8})));
  const Value root = f.mul_add(first.root, step, first.root);
  const Value reciprocal = f.mul_add(first.reciprocal, step, first.reciprocal);
  const Value twice_correction = f.exact(b.mul(f.less_product(x, root, root), reciprocal));
  const Value larger = f.mul_add(twice_correction, f.real(0.5 + 0x1p-31), root);
  const Value smaller = f.mul_add(twice_correction, f.real(0.5 - 0x1p-31), root);
  const Value agree = b.compare(Relation::Equal, larger, smaller);
  // Both are zero if x is too large for a REAL, and infinite if it is negative and too small for one.
  const Value is_sure =
      b.binary(Op::And, agree, b.compare(Relation::Less, b.add(x, larger), f.real(0x1p126)));
  return f.unless_unusual(larger, is_sure, [&] { return b.unary(Op::Sqrt, x); });
}

Value reciprocal_root_by_estimate(Builder& b, Value x) {
  const RealFormat f(b, x);
  const auto [reciprocal, root, error] = estimate(f, x);
  const Value square = f.exact(b.mul(error, error));
  const Value later_terms = f.polynomial(error, {5. / 16, 35. / 128});
  const Value series = f.mul_add(square, later_terms, f.polynomial(error, {1. / 2, 3. / 8}));
  const Value usual = f.mul_add(f.exact(b.mul(reciprocal, error)), series, reciprocal);
  const Value is_usual = b.compare(Relation::Less, square, f.real(0x1p-20));
  return f.unless_unusual(usual, is_usual, [&] {
    return b.select(is_usual, usual, b.binary(Op::Div, f.real(1), b.unary(Op::Sqrt, x)));
  });
}

}  // namespace fortvec::ir
