// Computing ahead the parts of an expression that have no element-by-element form.
#pragma once

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// False too of a whole array, or a call on whole arrays: neither needs expanding as an argument.
bool has_array_syntax(const ExprRef& expr);
// Whether the expression is prepared as it stands.
bool is_elementwise(const ExprRef& expr);
// An operand of the same shape, so that the others need not be evaluated to find it.
ExprRef shape_model(const ExprRef& array);

// The same value, prepared. Null stays null.
ExprRef prepare(Expansion& x, const ExprRef& expr, Scope& scope);
// The same scalar without array syntax, valid after the statements that this adds to `out`.
ExprRef scalar_value(Expansion& x, const ExprRef& expr, Block& out);
// What to pass: a contiguous section's first element, or else a copy that the scope copies back.
ExprRef actual_argument(Expansion& x, const ExprRef& argument, Scope& scope, bool needs_size);

}  // namespace fortvec::analysis::expand
