// The operators and elemental intrinsics, on values that have been evaluated.
#pragma once

#include <span>

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Builder's operations, for operands of which some may be vectors and others scalars.
class Arithmetic {
 public:
  explicit Arithmetic(Builder& b) : b_(b) {}

  Value apply(Op op, Value left, Value right) {
    const int lanes = lanes_of({left, right});
    return b_.binary(op, widen(b_, left, lanes), widen(b_, right, lanes));
  }
  Value add(Value left, Value right) { return apply(Op::Add, left, right); }
  Value sub(Value left, Value right) { return apply(Op::Sub, left, right); }
  Value mul(Value left, Value right) { return apply(Op::Mul, left, right); }
  Value div(Value left, Value right) { return apply(Op::Div, left, right); }

  Value compare(Relation relation, Value left, Value right) {
    const int lanes = lanes_of({left, right});
    return b_.compare(relation, widen(b_, left, lanes), widen(b_, right, lanes));
  }

  Value select(Value condition, Value if_true, Value if_false) {
    const int lanes = lanes_of({condition, if_true, if_false});
    return b_.select(widen(b_, condition, lanes), widen(b_, if_true, lanes), widen(b_, if_false, lanes));
  }

  // A scalar constant of the model's element type.
  Value like(Value model, double value) {
    const Type type = b_.type_of(model).scalar();
    return type.is_real() ? b_.real(type, value) : b_.integer(type, static_cast<int64_t>(value));
  }

  // Takes the F32 form of a libm service, or a power.
  Value math(Service service, Value first, Value second = kNoValue) {
    const int lanes = lanes_of({first, second == kNoValue ? first : second});
    Operands operands{widen(b_, first, lanes)};
    if (second != kNoValue) operands.push_back(widen(b_, second, lanes));
    const Type type = b_.type_of(operands[0]);
    if (type.element == Element::F64) service = runtime::widened(service);
    return b_.emit(Op::Math, type, operands, static_cast<int64_t>(service));
  }

 private:
  int lanes_of(std::initializer_list<Value> values) const {
    int lanes = 1;
    for (const Value value : values) lanes = std::max<int>(lanes, b_.type_of(value).lanes);
    return lanes;
  }

  Builder& b_;
};

// `operands` are the values of the expression's operands. Each handles the operations whose first operand is
// of its category; MakeComplex goes with complex.
Value integer_operation(Context& cx, const Expr& expr, std::span<const Number> operands);
Value real_operation(Context& cx, const Expr& expr, std::span<const Number> operands);
Number complex_operation(Context& cx, const Expr& expr, std::span<const Number> operands);

// For a Divide whose operands have not been evaluated: whether it is by a root whose reciprocal is estimated.
bool is_fast_quotient_by_root(const Context& cx, const Expr& expr);
Value fast_quotient_by_root(Context& cx, const Expr& expr);

// One that the math library has, such as EXP; otherwise kNoValue.
Value real_function(Context& cx, TreeOp function, Value x, Value y = kNoValue);
Value modulus_of(Context& cx, Value x, Value y);

// Wraps an I32 to the range of a one- or two-byte integer.
Value narrowed(Builder& b, Value value, TreeType type);
// base ** exponent by repeated squaring, in the order of libgcc's powi. The exponent is above zero.
Value repeated_product(Arithmetic& m, Value base, int64_t exponent);
[[noreturn]] void refuse(const Context& cx, const Expr& expr);

}  // namespace fortvec::ir
