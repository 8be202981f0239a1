// Powers whose exponent is an integer variable, moduli and remainders. See inline_math.hpp.
#include <limits>

#include "ir/lower/arithmetic.hpp"
#include "ir/lower/math/inline_math.hpp"
#include "ir/lower/math/real_format.hpp"

namespace fortvec::ir {

Value inline_integer_power(Builder& b, Value x, Value exponent) {
  Arithmetic m(b);
  const Value zero = m.like(exponent, 0);
  const Value one = m.like(exponent, 1);
  const auto is_odd = [&](Value value) {
    return m.compare(Relation::NotEqual, m.apply(Op::And, value, one), zero);
  };
  const int square = b.new_variable(b.type_of(x));
  const int product = b.new_variable(b.type_of(x));
  const int bits_left = b.new_variable(b.type_of(exponent));
  const BlockId top = b.new_block();
  const BlockId after = b.new_block();
  const auto take_next_bit = [&](Value bits) {
    b.write(bits_left, m.apply(Op::Shr, bits, one));
    b.branch(any_lane(b, m.compare(Relation::NotEqual, b.read(bits_left), zero)), top, after);
  };
  b.write(square, x);
  b.write(product, m.select(is_odd(exponent), x, m.like(x, 1)));
  take_next_bit(b.unary(Op::Abs, exponent));

  b.move_to(top);
  b.write(square, b.mul(b.read(square), b.read(square)));
  b.write(product,
          m.select(is_odd(b.read(bits_left)), b.mul(b.read(product), b.read(square)), b.read(product)));
  take_next_bit(b.read(bits_left));

  b.move_to(after);
  const Value is_negative = m.compare(Relation::Less, exponent, zero);
  const BlockId invert = b.new_block();
  const BlockId done = b.new_block();
  b.branch(any_lane(b, is_negative), invert, done);
  b.move_to(invert);
  b.write(product, m.select(is_negative, m.div(m.like(x, 1), b.read(product)), b.read(product)));
  b.jump(done);
  b.move_to(done);
  return b.read(product);
}

Value inline_hypot(Builder& b, Value x, Value y) {
  const RealFormat f(b, x);
  const Value squares = f.mul_add(x, x, f.exact(b.mul(y, y)));
  const Value usual = b.unary(Op::Sqrt, squares);
  const Value is_zero =
      b.compare(Relation::Equal, b.add(b.unary(Op::Abs, x), b.unary(Op::Abs, y)), f.real(0));
  const Value is_usual = b.binary(
      Op::And, b.compare(Relation::Less, squares, f.real(std::numeric_limits<double>::infinity())),
      b.binary(Op::Or, is_zero, b.compare(Relation::Greater, squares, f.real(4 * f.least_normal()))));
  return f.unless_unusual(usual, is_usual, [&] {
    return b.select(is_usual, usual, Arithmetic(b).math(Service::HypotF32, x, y));
  });
}

// The quotient may have been rounded up to an integer, which one step back mends. Both steps are exact.
Value inline_remainder(Builder& b, Value x, Value y) {
  const RealFormat f(b, x);
  const Value dividend = b.unary(Op::Abs, x);
  const Value divisor = b.unary(Op::Abs, y);
  const Value quotient = b.unary(Op::Truncate, f.exact(b.binary(Op::Div, dividend, divisor)));
  const Value rest = f.exact(f.less_product(dividend, quotient, divisor));
  const Value mended =
      b.select(b.compare(Relation::Less, rest, f.real(0)), f.exact(b.add(rest, divisor)), rest);
  const Value usual = b.binary(Op::CopySign, mended, x);
  const Value is_usual =
      b.binary(Op::And, b.compare(Relation::Less, quotient, f.real(std::ldexp(1.0, f.fraction_bits - 2))),
               b.compare(Relation::Less, rest, divisor));
  return f.unless_unusual(usual, is_usual, [&] { return Arithmetic(b).math(Service::FmodF32, x, y); });
}

}  // namespace fortvec::ir
