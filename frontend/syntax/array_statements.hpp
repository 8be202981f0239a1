// The statements of Fortran 8x that work on arrays.
#pragma once

#include "frontend/syntax/statements.hpp"

namespace fortvec::frontend {

// Of a scalar or an array. The cursor is at the start of the statement.
void parse_assignment(const StatementContext& context);
void parse_where(const StatementContext& context);
void parse_elsewhere(const StatementContext& context);
void parse_forall(const StatementContext& context);
void parse_identify(const StatementContext& context);
void parse_allocate(const StatementContext& context);
void parse_deallocate(const StatementContext& context);

}  // namespace fortvec::frontend
