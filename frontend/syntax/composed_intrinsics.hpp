// Intrinsics that have no operation of their own, written in terms of others. They still print as the call.
// Each takes the call with its checked operands, its result type and its spelling.
#pragma once

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// EXPONENT, FRACTION, SET_EXPONENT, SPACING and RRSPACING.
ExprRef compose_from_exponent(Scope& scope, Expr call);
// Between scalars or vectors whose elements have one size, from a character constant, or from pairs of reals
// to complex. Anything else is refused.
ExprRef compose_transfer(Scope& scope, Expr call);
// CALL MVBITS(from, frompos, len, to, topos)
Assign compose_move_bits(Scope& scope, const std::vector<ExprRef>& arguments, Location location);

}  // namespace fortvec::frontend
