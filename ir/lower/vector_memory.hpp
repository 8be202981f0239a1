// Loads and stores of a vector of elements, by the cheapest form that their addresses allow.
#pragma once

#include "ir/lower/addresses.hpp"

namespace fortvec::ir {

// Whether the lanes of the current copy mean different elements.
bool is_vector_access(const Context& cx, const Expr& element, const LaneIndex& address);

// Both keep to the copy's mask. Logicals are in their stored form.
Number load_lanes(Context& cx, const Expr& element, const LaneIndex& address, Access access);
// See schedule::moves_by_halves.
bool is_loaded_by_halves(const Context& cx, const Expr& element);
Value load_by_halves(Context& cx, const Expr& element);
void store_lanes(Context& cx, const Expr& element, const LaneIndex& address, Number value, Access access);

}  // namespace fortvec::ir
