// What the inline functions are written with: arithmetic on one real type, and on the integers that hold its
// bits.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "ir/builder.hpp"

namespace fortvec::ir {

// The coefficients, constant first, of a polynomial with so many terms that is nearly the closest to the
// power series from `low` to `high`.
std::vector<double> fit_series(const std::function<long double(int power)>& coefficient, long double low,
                               long double high, int terms);

inline long double inverse_factorial(int n) { return n < 2 ? 1 : inverse_factorial(n - 1) / n; }

class RealFormat {
 public:
  RealFormat(Builder& builder, Value model)
      : b(builder),
        is_double(b.type_of(model).element == Element::F64),
        fraction_bits(is_double ? 52 : 23),
        bias(is_double ? 1023 : 127),
        real_(b.type_of(model)),
        integer_(real_.with_element(is_double ? Element::I64 : Element::I32)) {}

  Builder& b;
  const bool is_double;
  const int fraction_bits;
  const int bias;

  Value real(double value) const { return b.real(real_, value); }
  Value integer(int64_t value) const { return b.integer(integer_, value); }
  Value bits(Value value) const { return b.emit(Op::Bitcast, integer_, {value}); }
  Value from_bits(Value value) const { return b.emit(Op::Bitcast, real_, {value}); }
  Value mul_add(Value x, Value y, Value z) const { return b.emit(Op::MulAdd, real_, {x, y, z}); }
  Value less_product(Value z, Value x, Value y) const { return mul_add(b.unary(Op::Neg, x), y, z); }
  // Keeps fast arithmetic from regrouping a step that is exact only as written.
  Value exact(Value value) const { return b.unary(Op::Fence, value); }

  double nearest(long double value) const {
    return is_double ? static_cast<double>(value) : static_cast<float>(value);
  }
  double least_normal() const { return std::ldexp(1.0, 1 - bias); }
  // Adding this rounds to an integer, which is then in the low bits.
  Value rounder() const { return real(std::ldexp(1.5, fraction_bits)); }

  // In two chains, of the even and of the odd terms, which the processor overlaps.
  Value polynomial(Value x, const std::vector<double>& coefficients) const;

  // `usual` if the mask is full. Otherwise what `otherwise` makes, in a block that is seldom run.
  Value unless_unusual(Value usual, Value is_usual, const std::function<Value()>& otherwise) const;

 private:
  Type real_;
  Type integer_;
};

}  // namespace fortvec::ir
