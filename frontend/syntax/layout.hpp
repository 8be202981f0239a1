#pragma once

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// The cursor is after the word EQUIVALENCE. The sets are kept for lay_out_storage.
void parse_equivalence(Scope& scope, Cursor& cursor);

// Needs the whole unit parsed and its postponed steps run. Guarantees that every variable has its type,
// storage and offset, and every storage its size and initial values. COMMON is padded as gfortran pads it.
void lay_out_storage(Scope& scope);

}  // namespace fortvec::frontend
