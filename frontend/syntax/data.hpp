// Initial values. All are worked out at the end of the unit, into Unit::initializers.
#pragma once

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// The cursor is after the word DATA.
void parse_data(Scope& scope, Cursor& cursor);
// REAL A(2) /1.0, 2.0/, given what is between the slashes.
void initialize_with_values(Scope& scope, Name& name, const Cursor& values);
// REAL :: A(2) = (/ 1.0, 2.0 /)
void initialize_with_expression(Scope& scope, Name& name, const ExprRef& value);

// Needs the unit's postponed steps run.
void warn_of_second_values(Scope& scope);

// The value of an array PARAMETER's element with constant subscripts; null for any other expression.
ExprRef constant_element(Scope& scope, const Expr& element);

}  // namespace fortvec::frontend
