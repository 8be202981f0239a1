// Subscripts and addresses. They are computed in 64 bits from their leaves, which lets the optimiser take
// them apart; a subscript that overflows its own type is not Fortran.
#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// For lane i of the current copy: base + i * step + offsets[i]. The base is a scalar I64, and so is the step
// if there is one; the offsets, if any, are an I32 or I64 vector.
struct LaneIndex {
  Value base = kNoValue;
  Value step = kNoValue;
  Value offsets = kNoValue;

  bool is_uniform() const { return step == kNoValue && offsets == kNoValue; }
};

LaneIndex lower_lane_index(Context& cx, const ExprRef& expr);
// As an integer of the given type: a vector unless it is uniform.
Value lane_values(Context& cx, const LaneIndex& index, Element element);

// Of a Variable or Element in memory. Base and step are in bytes, offsets in elements.
LaneIndex lower_address(Context& cx, const Expr& designator, bool checked = true);

// Under --check-bounds, stops the program unless lower <= value <= upper. `upper` may be none.
void check_subscript(Context& cx, std::string_view name, int dimension, Value value, Value lower,
                     Value upper);

}  // namespace fortvec::ir
