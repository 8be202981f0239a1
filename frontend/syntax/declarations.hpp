// The grammar of specification statements. Unless said otherwise, the cursor is after the keyword.
#pragma once

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// Takes a whole type statement, if this is one.
bool parse_type_statement(Scope& scope, Cursor cursor);
void parse_implicit(Scope& scope, Cursor& cursor);
void parse_parameter(Scope& scope, Cursor& cursor);
void parse_common(Scope& scope, Cursor& cursor);
void parse_namelist(Scope& scope, Cursor& cursor);
// Takes a whole statement that gives one attribute to a list of names, if this is one: DIMENSION, SAVE...
bool parse_attribute_statement(Scope& scope, Cursor cursor);

}  // namespace fortvec::frontend
