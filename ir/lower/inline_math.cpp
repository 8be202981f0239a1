#include "ir/lower/inline_math.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace fortvec::ir {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Arithmetic on one real type and on the integers that hold its bits.
class RealFormat {
 public:
  RealFormat(Builder& b, Type type)
      : is_double(type.element == Element::F64),
        fraction_bits(is_double ? 52 : 23),
        bias(is_double ? 1023 : 127),
        b_(b),
        real_(type),
        integer_(type.with_element(is_double ? Element::I64 : Element::I32)) {}

  const bool is_double;
  const int fraction_bits;
  const int bias;

  Value real(double value) const { return b_.real(real_, value); }
  Value integer(int64_t value) const { return b_.integer(integer_, value); }
  Value bits(Value value) const { return b_.emit(Op::Bitcast, integer_, {value}); }
  Value from_bits(Value value) const { return b_.emit(Op::Bitcast, real_, {value}); }
  Value mul_add(Value x, Value y, Value z) const { return b_.emit(Op::MulAdd, real_, {x, y, z}); }
  // Keeps fast arithmetic from regrouping a step that is exact only as written.
  Value exact(Value value) const { return b_.unary(Op::Fence, value); }

  double least_normal() const { return std::ldexp(1.0, 1 - bias); }
  // Adding this rounds to an integer, which is then in the low bits.
  Value rounder() const { return real(std::ldexp(1.5, fraction_bits)); }

  // `sum + multiple * log(2)`, with the logarithm in two parts.
  Value plus_log_twos(Value sum, Value multiple, double sign, bool small_part_first) const {
    constexpr long double kLog2 = std::numbers::ln2_v<long double>;
    const double high = is_double ? static_cast<double>(kLog2) : static_cast<float>(kLog2);
    const auto low = static_cast<double>(kLog2 - high);
    sum = mul_add(multiple, real(sign * (small_part_first ? low : high)), sum);
    return mul_add(multiple, real(sign * (small_part_first ? high : low)), sum);
  }

 private:
  Builder& b_;
  Type real_;
  Type integer_;
};

enum class Arguments : uint8_t { Ordinary, Any };

// x = k log(2) + r, and exp(r) by its Taylor series.
Value exponential(Builder& b, Value x, Arguments arguments) {
  const RealFormat f(b, b.type_of(x));
  const double beyond_range = (f.bias + f.fraction_bits + 2) * std::numbers::ln2;
  if (arguments == Arguments::Any)
    x = b.binary(Op::Min, f.real(beyond_range), b.binary(Op::Max, f.real(-beyond_range), x));
  const Value rounded = f.exact(f.mul_add(x, f.real(std::numbers::log2e), f.rounder()));
  const Value r = f.plus_log_twos(x, f.exact(b.sub(rounded, f.rounder())), -1, false);

  const int degree = f.is_double ? 13 : 7;
  double factorial = 1;
  for (int term = 2; term <= degree; ++term) factorial *= term;
  Value series = f.real(1 / factorial);
  for (int term = degree; term > 0; --term) {
    factorial /= term;
    series = f.mul_add(series, r, f.real(1 / factorial));
  }
  if (arguments == Arguments::Ordinary)
    return f.from_bits(b.add(f.bits(series), b.binary(Op::Shl, f.bits(rounded), f.integer(f.fraction_bits))));

  // 2**k in two factors, so that overflow and gradual underflow come out right.
  const Value exponents = b.add(f.bits(rounded), b.sub(f.integer(2 * f.bias), f.bits(f.rounder())));
  const Value half = b.binary(Op::Shr, exponents, f.integer(1));
  for (const Value exponent : {half, b.sub(exponents, half)}) {
    series = f.exact(b.mul(series, f.from_bits(b.binary(Op::Shl, exponent, f.integer(f.fraction_bits)))));
  }
  return series;
}

// x = m 2**k with m near 1, and log(m) = 2 atanh(s) by its series, where s = (m - 1) / (m + 1).
Value logarithm(Builder& b, Value x, Arguments arguments) {
  const RealFormat f(b, b.type_of(x));
  const Value is_tiny = arguments == Arguments::Any ? b.compare(Relation::Less, x, f.real(f.least_normal()))
                                                    : b.integer(b.type_of(x).with_element(Element::Bool), 0);
  const Value normal = b.select(is_tiny, f.exact(b.mul(x, f.real(std::ldexp(1.0, f.fraction_bits)))), x);
  const Value least_m = f.bits(f.real(std::numbers::sqrt2 / 2));
  const Value shifted = b.add(f.bits(normal), b.sub(f.bits(f.real(1)), least_m));
  const Value fraction = b.binary(Op::And, shifted, f.integer((int64_t{1} << f.fraction_bits) - 1));
  const Value m = f.from_bits(b.add(fraction, least_m));
  const Value biased =
      f.from_bits(b.add(b.binary(Op::Shr, shifted, f.integer(f.fraction_bits)), f.bits(f.rounder())));
  const double origin = std::ldexp(1.5, f.fraction_bits) + f.bias;
  const Value k = f.exact(b.sub(biased, b.select(is_tiny, f.real(origin + f.fraction_bits), f.real(origin))));

  const Value above_one = f.exact(b.sub(m, f.real(1)));
  const Value s = f.exact(b.binary(Op::Div, above_one, f.exact(b.add(m, f.real(1)))));
  const Value square = f.exact(b.mul(s, s));
  const int terms = f.is_double ? 10 : 4;
  Value series = f.real(2.0 / (2 * terms + 1));
  for (int term = terms - 1; term > 0; --term)
    series = f.mul_add(series, square, f.real(2.0 / (2 * term + 1)));
  // 2s = (m - 1) - s (m - 1), which leaves the rounding of s in the smaller term.
  const Value log_m = f.mul_add(s, f.mul_add(series, square, b.unary(Op::Neg, above_one)), above_one);
  const Value result = f.plus_log_twos(log_m, k, 1, true);
  if (arguments == Arguments::Ordinary) return result;

  const Value not_positive = b.select(b.compare(Relation::Equal, x, f.real(0)), f.real(-kInfinity),
                                      f.real(std::numeric_limits<double>::quiet_NaN()));
  return b.select(b.compare(Relation::Greater, x, f.real(0)),
                  b.select(b.compare(Relation::Less, x, f.real(kInfinity)), result, x), not_positive);
}

// Takes the shorter form unless a lane needs the other. Both give the same bits.
Value by_arguments(Builder& b, Value x, Value is_ordinary, Value (*function)(Builder&, Value, Arguments)) {
  const int result = b.new_variable(b.type_of(x));
  const BlockId usual = b.new_block();
  const BlockId rare = b.new_block();
  const BlockId after = b.new_block();
  b.function().blocks[rare].cold = true;
  const Value all = b.i64((int64_t{1} << b.type_of(x).lanes) - 1);
  b.branch(b.compare(Relation::Equal, b.emit(Op::MaskBits, kI64, {is_ordinary}), all), usual, rare);
  for (const BlockId block : {usual, rare}) {
    b.move_to(block);
    b.write(result, function(b, x, block == usual ? Arguments::Ordinary : Arguments::Any));
    b.jump(after);
  }
  b.move_to(after);
  return b.read(result);
}

}  // namespace

Value inline_exp(Builder& b, Value x, const Target& target) {
  if (target.mask_registers) return exponential(b, x, Arguments::Any);
  const RealFormat f(b, b.type_of(x));
  const Value limit = f.real((f.bias - 3) * std::numbers::ln2);
  return by_arguments(b, x, b.compare(Relation::Less, b.unary(Op::Abs, x), limit), exponential);
}

Value inline_log(Builder& b, Value x, const Target& target) {
  if (target.mask_registers) return logarithm(b, x, Arguments::Any);
  const RealFormat f(b, b.type_of(x));
  const Value is_ordinary = b.binary(Op::And, b.compare(Relation::GreaterEqual, x, f.real(f.least_normal())),
                                     b.compare(Relation::Less, x, f.real(kInfinity)));
  return by_arguments(b, x, is_ordinary, logarithm);
}

}  // namespace fortvec::ir
