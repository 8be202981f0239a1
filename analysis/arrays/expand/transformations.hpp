#pragma once

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// Constructors, MATMUL, RESHAPE, PACK, UNPACK, CSHIFT and EOSHIFT.
bool is_transformation(Op op);
// Computes one in the scope and returns the array that holds it: `destination`, which must be prepared and
// apart from the operands, or a temporary if that is null.
ExprRef transform(Expansion& x, const ExprRef& call, const ExprRef& destination, Scope& scope);

}  // namespace fortvec::analysis::expand
