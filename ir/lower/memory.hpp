// Reading and writing variables and elements, for one iteration or for the lanes of a copy.
#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// A logical is stored as an integer.
inline TreeType stored_type(TreeType type) {
  return type.is(Category::Logical) ? TreeType{Category::Integer, type.kind} : type;
}

Number from_stored(Builder& b, TreeType type, Number stored);

// One numeric or logical value at a scalar address.
Number load(Context& cx, TreeType type, Value address, Access access);
void store(Context& cx, TreeType type, Value address, Number value, Access access);

// A numeric or logical Variable or Element. In a strip, inactive lanes are neither read nor written.
Number read(Context& cx, const Expr& designator);
void write(Context& cx, const Expr& designator, Number value);

// The scalar's own home, whatever copies of it a strip has.
Number read_home(Context& cx, const Symbol* scalar);
void write_home(Context& cx, const Symbol* scalar, Number value);

// Copies a logical bit for bit, as gfortran does; it may hold Hollerith data. Only outside strips.
void copy_logical(Context& cx, const Expr& target, const Expr& source);

}  // namespace fortvec::ir
