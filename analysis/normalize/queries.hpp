// Small questions about scalars and array bounds, which several normalizing passes ask.
#pragma once

#include "analysis/exits.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {

// An integer scalar that changes only under its own name, and is wide enough not to wrap in honest use.
bool is_integer_scalar(const Symbol* symbol);
// Integer arithmetic on such scalars that cannot fault, so it may be moved wherever they hold the same
// values.
bool is_plain(const ExprRef& expr);

// A loop's number of iterations, not yet kept from falling below zero. The distance between the bounds need
// not fit the index, unless the count is for printing and is no constant.
ExprRef signed_trips(const Do& loop, bool for_printing);

// As they were on entry to the unit. Dimensions count from 0.
ExprRef lower_bound_of(const Symbol* array, int dimension);
ExprRef upper_bound_of(const Symbol* array, int dimension);

// The scalar that the statement assigns, if it does.
const Symbol* assigned_scalar(const Stmt& stmt);

Stmt set_scalar(const Symbol* scalar, ExprRef value, Location location);
// Gives a scalar a new name in a loop's body, whose exits hand the value back to the old one.
const Symbol* rename_in_body(Block& body, const Symbol* scalar, Unit& unit);

}  // namespace fortvec::analysis::normalize
