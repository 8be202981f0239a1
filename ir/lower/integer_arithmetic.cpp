// Integer operators and intrinsics, on scalars and vectors alike. See arithmetic.hpp.
#include "frontend/build.hpp"
#include "ir/lower/arithmetic.hpp"
#include "ir/lower/copy.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kLargestIntegerExponent = 64;

Value checked_divisor(Context& cx, Arithmetic& m, Value divisor) {
  Builder& b = cx.b;
  if (b.integer_value(divisor).value_or(0) != 0) return divisor;
  const Copy* copy = cx.copy;
  if (copy != nullptr && copy->mask != kNoValue && (copy->conditional || b.type_of(divisor).is_vector())) {
    // What the lanes share must stay a scalar: the scheduler has counted on that.
    const Value divides = b.type_of(divisor).is_vector() ? copy->mask : any_lane(b, copy->mask);
    divisor = m.select(divides, divisor, m.like(divisor, 1));
  }
  fail_if(cx, any_lane(b, m.compare(Relation::Equal, divisor, m.like(divisor, 0))),
          Service::FailDivisionByZero);
  return divisor;
}

// Across lanes it takes the quotient anyway, which the program often wants too.
Value remainder_of(Context& cx, Arithmetic& m, Value dividend, Value divisor) {
  const Type type = cx.b.type_of(dividend);
  const Value checked = checked_divisor(cx, m, divisor);
  if (!type.is_vector() || type.element != Element::I32 || cx.options.target.vector_length > 0)
    return m.apply(Op::Rem, dividend, checked);
  return m.sub(dividend, m.apply(Op::Mul, m.apply(Op::Div, dividend, checked), checked));
}

// (LO + HI)/2
bool is_midpoint(const Expr& quotient) {
  const Expr* sum = quotient.operands[0].get();
  if (sum->op == TreeOp::Parentheses) sum = sum->operands[0].get();
  return integer_value(quotient.operands[1]) == 2 && sum->op == TreeOp::Add &&
         sum->operands[0]->op == TreeOp::Variable && sum->operands[1]->op == TreeOp::Variable;
}

// A sum of positions is hardly ever negative. A branch on its sign keeps the rounding off the chain of a
// search.
Value halve_positions(Context& cx, Value sum) {
  Builder& b = cx.b;
  const Type type = b.type_of(sum);
  const int raised = b.new_variable(type);
  b.write(raised, sum);
  when(cx, b.compare(Relation::Less, sum, b.integer(type, 0)), [&] {
    b.function().blocks[b.current_block()].cold = true;
    b.write(raised, b.add(sum, b.integer(type, 1)));
  });
  return b.binary(Op::Sar, b.read(raised), b.integer(type, 1));
}

Value integer_power(Context& cx, Arithmetic& m, const Expr& expr, Value base, Value exponent) {
  Builder& b = cx.b;
  const auto constant = integer_value(expr.operands[1]);
  if (constant == 0) return m.like(base, 1);
  if (constant > 0 && constant <= kLargestIntegerExponent) return repeated_product(m, base, *constant);
  const Element element = b.type_of(base).element;
  if (integer_value(expr.operands[0]) == -1) {
    const Value odd = m.apply(Op::And, b.convert(exponent, element), m.like(base, 1));
    return m.sub(m.like(base, 1), m.add(odd, odd));
  }
  if (integer_value(expr.operands[0]) == 2 && b.type_of(exponent).element == element) {
    const Value width = m.like(base, element == Element::I32 ? 32 : 64);
    const Value fits = m.apply(Op::And, m.compare(Relation::GreaterEqual, exponent, m.like(base, 0)),
                               m.compare(Relation::Less, exponent, width));
    return m.select(fits, m.apply(Op::Shl, m.like(base, 1), exponent), m.like(base, 0));
  }
  if (element == Element::I32 && b.type_of(exponent).element == element) {
    return m.math(Service::PowI32I32, base, exponent);
  }
  const Value wide =
      m.math(Service::PowI64I64, b.convert(base, Element::I64), b.convert(exponent, Element::I64));
  return b.convert(wide, element);
}

// Operations on the bits of an integer of a given size.
class Bits {
 public:
  Bits(Builder& b, Arithmetic& m, Value value, TreeType type)
      : b_(b), m_(m), value_(value), size_(8 * type.kind) {}

  Value constant(int64_t value) { return b_.integer(b_.type_of(value_).scalar(), value); }
  Value count(Value value) { return b_.convert(value, b_.type_of(value_).element); }
  Value bit(Value position) { return m_.apply(Op::Shl, constant(1), count(position)); }

  // Without the sign that fills the rest of the register.
  Value unsigned_value() {
    return size_ < 32 ? m_.apply(Op::And, value_, constant((int64_t{1} << size_) - 1)) : value_;
  }

  // Gives zero where the machine would take the count modulo the width.
  Value shift(Op op, Value value, Value places) {
    return m_.select(m_.compare(Relation::Less, places, constant(size_)), m_.apply(op, value, places),
                     constant(0));
  }

  Value low_bits(Value length) { return m_.sub(shift(Op::Shl, constant(1), length), constant(1)); }

  Value shift_either_way(Value places) {
    const Value distance = b_.unary(Op::Abs, places);
    return m_.select(m_.compare(Relation::Less, places, constant(0)),
                     shift(Op::Shr, unsigned_value(), distance), shift(Op::Shl, value_, distance));
  }

  Value rotate(Value places, Value width) {
    const Value left =
        m_.select(m_.compare(Relation::Less, places, constant(0)), m_.add(places, width), places);
    const Value field_mask = low_bits(width);
    const Value field = m_.apply(Op::And, unsigned_value(), field_mask);
    const Value rotated =
        m_.apply(Op::Or, shift(Op::Shl, field, left), shift(Op::Shr, field, m_.sub(width, left)));
    return m_.apply(Op::Or, m_.apply(Op::And, value_, b_.unary(Op::Not, field_mask)),
                    m_.apply(Op::And, rotated, field_mask));
  }

  int size() const { return size_; }

 private:
  Builder& b_;
  Arithmetic& m_;
  Value value_;
  int size_;
};

Value bit_operation(Context& cx, Arithmetic& m, const Expr& expr, std::span<const Number> operands) {
  Builder& b = cx.b;
  const Value x = operands[0].value;
  Bits bits(b, m, x, expr.operands[0]->type);
  const auto count = [&](size_t at) { return bits.count(operands[at].value); };
  const auto result = [&](Value value) { return b.convert(value, ir_type(expr.type).element); };
  switch (expr.op) {
    case TreeOp::BitAnd: return m.apply(Op::And, x, count(1));
    case TreeOp::BitOr: return m.apply(Op::Or, x, count(1));
    case TreeOp::BitXor: return m.apply(Op::Xor, x, count(1));
    case TreeOp::BitNot: return b.unary(Op::Not, x);
    case TreeOp::Shift: return bits.shift_either_way(count(1));
    case TreeOp::ShiftLeft: return bits.shift(Op::Shl, x, count(1));
    case TreeOp::ShiftRight: return bits.shift(Op::Shr, bits.unsigned_value(), count(1));
    case TreeOp::ShiftRightSigned:
      return m.apply(Op::Sar, x, m.apply(Op::Min, count(1), bits.constant(bits.size() - 1)));
    case TreeOp::ShiftCircular: {
      const bool sized = operands.size() > 2 && operands[2].value != kNoValue;
      return bits.rotate(count(1), sized ? count(2) : bits.constant(bits.size()));
    }
    case TreeOp::BitTest:
      return m.compare(Relation::NotEqual, m.apply(Op::And, x, bits.bit(operands[1].value)),
                       bits.constant(0));
    case TreeOp::BitSet: return m.apply(Op::Or, x, bits.bit(operands[1].value));
    case TreeOp::BitClear: return m.apply(Op::And, x, b.unary(Op::Not, bits.bit(operands[1].value)));
    case TreeOp::BitExtract: return m.apply(Op::And, m.apply(Op::Sar, x, count(1)), bits.low_bits(count(2)));
    case TreeOp::PopCount: return result(b.unary(Op::PopCount, bits.unsigned_value()));
    case TreeOp::LeadingZeros:
      return result(m.sub(b.unary(Op::LeadingZeros, bits.unsigned_value()),
                          bits.constant(std::max(32 - bits.size(), 0))));
    case TreeOp::TrailingZeros:
      return result(m.apply(Op::Min, b.unary(Op::TrailingZeros, x), bits.constant(bits.size())));
    default: refuse(cx, expr);
  }
}

Value unwrapped_operation(Context& cx, const Expr& expr, std::span<const Number> operands) {
  Builder& b = cx.b;
  Arithmetic m(b);
  const Value x = operands[0].value;
  const Value y = operands.size() > 1 ? operands[1].value : kNoValue;
  switch (expr.op) {
    case TreeOp::Divide:
      if (is_midpoint(expr) && cx.copy == nullptr && cx.options.target.vector_length == 0)
        return halve_positions(cx, x);
      return m.div(x, checked_divisor(cx, m, y));
    case TreeOp::Mod: return remainder_of(cx, m, x, y);
    case TreeOp::Modulo: {
      const Value remainder = remainder_of(cx, m, x, y);
      const Value zero = m.like(x, 0);
      const Value wrong_sign = m.apply(Op::And, m.compare(Relation::NotEqual, remainder, zero),
                                       m.compare(Relation::Less, m.apply(Op::Xor, remainder, y), zero));
      return m.select(wrong_sign, m.add(remainder, y), remainder);
    }
    case TreeOp::Power: return integer_power(cx, m, expr, x, y);
    case TreeOp::Sign: {
      const Value size = b.unary(Op::Abs, x);
      return m.select(m.compare(Relation::Less, y, m.like(y, 0)), b.unary(Op::Neg, size), size);
    }
    case TreeOp::Dim: return m.apply(Op::Max, m.sub(x, y), m.like(x, 0));
    default: return bit_operation(cx, m, expr, operands);
  }
}

}  // namespace

Value narrowed(Builder& b, Value value, TreeType type) {
  if (!type.is(Category::Integer) || type.kind >= 4) return value;
  const Value spare_bits = b.integer(b.type_of(value), 32 - 8 * type.kind);
  return b.binary(Op::Sar, b.binary(Op::Shl, value, spare_bits), spare_bits);
}

Value repeated_product(Arithmetic& m, Value base, int64_t exponent) {
  Value product = exponent % 2 != 0 ? base : kNoValue;
  while ((exponent /= 2) != 0) {
    base = m.mul(base, base);
    if (exponent % 2 != 0) product = product == kNoValue ? base : m.mul(product, base);
  }
  return product;
}

Value integer_operation(Context& cx, const Expr& expr, std::span<const Number> operands) {
  return narrowed(cx.b, unwrapped_operation(cx, expr, operands), expr.type);
}

}  // namespace fortvec::ir
