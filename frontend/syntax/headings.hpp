// The statements that open a unit or a way into it.
#pragma once

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// Takes a PROGRAM, SUBROUTINE, FUNCTION or BLOCK DATA statement, if the whole statement is one.
bool parse_heading(Scope& scope, Cursor cursor);
// Whether the statement could be nothing but a heading.
bool is_plainly_heading(Cursor cursor);
// Adds an entry to the unit. The cursor is after the word ENTRY.
void parse_entry(Scope& scope, Cursor& cursor);
// Declares the procedure that an INTERFACE body describes.
void declare_interface(Scope& scope, std::unique_ptr<Unit> body);

}  // namespace fortvec::frontend
