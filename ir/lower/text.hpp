// Character expressions. Intermediate results are temporaries of the statement.
#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Of a whole array, its first element.
Text lower_text(Context& cx, const ExprRef& expr);
void assign_text(Context& cx, const Text& target, const Text& value);

Value compare_text(Context& cx, Relation relation, const Expr& comparison);
// ICHAR, LEN, LEN_TRIM or INDEX, as an integer of either size.
Value text_inquiry(Context& cx, const Expr& expr);

}  // namespace fortvec::ir
