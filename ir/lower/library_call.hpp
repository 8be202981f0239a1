// Calls of the procedures that the runtime supplies (Symbol::intrinsic): timers, random numbers and the like.
#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

void lower_library_call(Context& cx, const Symbol& subroutine, const std::vector<ExprRef>& arguments);
Number lower_library_function(Context& cx, const Expr& call);
Text lower_library_text_function(Context& cx, const Expr& call);

}  // namespace fortvec::ir
