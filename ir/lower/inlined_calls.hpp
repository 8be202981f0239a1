// Calls in loops whose procedure is lowered in their place. The translator's own inlining opens the caller's
// loop to vectorization; this only saves the call, and so can take procedures with loops, guards and any
// subscripts.
#pragma once

#include <optional>

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Gives a function's result, or an empty number for a subroutine. Nothing, with no code made, if the call is
// to stay. The statements keep their own source lines.
std::optional<Number> lower_in_place(Context& cx, const Symbol& procedure,
                                     const std::vector<ExprRef>& arguments);

}  // namespace fortvec::ir
