// Numeric and logical expressions, with the operations and their order that gfortran -O0 uses.
// In a strip they are evaluated for the lanes of the current copy.
#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

Number lower_number(Context& cx, const ExprRef& expr);
// Of any type but complex.
Value lower_value(Context& cx, const ExprRef& expr);
// An integer that is the same in every lane, as an I64.
Value lower_index(Context& cx, const ExprRef& expr);
// Branches on a scalar condition, skipping what the outcome does not depend on where that cannot be seen.
void lower_branch(Context& cx, const ExprRef& condition, BlockId if_true, BlockId if_false);

Number convert_number(Context& cx, Number value, TreeType from, TreeType to);

}  // namespace fortvec::ir
