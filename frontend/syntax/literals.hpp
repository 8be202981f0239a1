#pragma once

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// The unsigned number, logical, character, Hollerith or Z constant that starts here; null if there is none.
ExprRef parse_literal(Scope& scope, Cursor& cursor);

}  // namespace fortvec::frontend
