#pragma once

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// Turns the sections and array expressions of an I/O statement into implied DO lists over what the scope
// computes beforehand.
void expand_io(Expansion& x, Io& io, Scope& scope);

}  // namespace fortvec::analysis::expand
