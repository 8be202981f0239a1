#pragma once

#include "analysis/arrays/form/lanes.hpp"

namespace fortvec::analysis::form {

// Replaces reads of a Private scalar by the value assigned to it, where that is legal in lockstep and no
// harder to read. Drops those assignments, except in the loop's own body if the scalar `is_live` after it.
void substitute_forward(Block& body, const Symbol* scalar, bool is_live);

// Whether a constant in place of the scalar would let another compiler fold a library function, to other
// bits.
bool feeds_library_function(const Stmt& stmt, const Symbol* scalar);

bool assigns_directly(const Stmt& stmt, const Symbol* scalar);
// At any depth.
bool assigns(const Stmt& stmt, const Symbol* scalar);
int count_reads(const Stmt& stmt, const Symbol* scalar);

}  // namespace fortvec::analysis::form
