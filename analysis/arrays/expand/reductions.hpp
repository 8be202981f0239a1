#pragma once

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// SUM, PRODUCT, COUNT, ANY, ALL, MAXVAL, MINVAL, MAXLOC, MINLOC, FINDLOC and DOT_PRODUCT.
bool is_reduction(Op op);
// Computes one in the scope, in array element order, and returns the scalar or temporary that holds it.
// Empty arrays and NaN give what they give under gfortran.
ExprRef reduce(Expansion& x, const ExprRef& call, Scope& scope);

// sum + left * right, or its logical counterpart.
ExprRef add_product(const ExprRef& sum, const ExprRef& left, const ExprRef& right);
// Zero, false or blank.
ExprRef zero_of(Type type);

}  // namespace fortvec::analysis::expand
