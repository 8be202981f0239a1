#pragma once

#include "analysis/options.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis {

// Turns Fortran 8x into serial DO loops of the same meaning, which the vectorizer then treats like any other.
// Guarantees that no Where, Forall or Identify is left, and that the only expressions of rank above zero are
// whole arrays as actual arguments, I/O items, formats or internal files. An array-valued function becomes a
// subroutine whose first dummy is the result. Size, LowerBound and UpperBound remain only on a whole array
// with a constant dimension.
void expand_array_syntax(Unit& unit, const Options& options);

}  // namespace fortvec::analysis
