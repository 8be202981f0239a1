// Decides what a called name is: a statement function, an intrinsic, or a procedure of the user's.
#pragma once

#include <string_view>

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// The cursor is at the parenthesis after the name.
ExprRef parse_function_reference(Scope& scope, Cursor& cursor, std::string_view text, Location location);
// The cursor is after the word CALL.
Stmt parse_call(Scope& scope, Cursor& cursor);
ExprRef procedure_argument(Scope& scope, Name& name, Location location);
// name ( dummy, ... ) = expression
void parse_statement_function(Scope& scope, Cursor& cursor);

}  // namespace fortvec::frontend
