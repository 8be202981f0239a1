#pragma once

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// Needs the whole unit parsed. Reports each reference to a label that is missing or of the wrong sort, and
// drops the labels that nothing jumps to. A DO or IF that is entered from outside, as FORTRAN 66's extended
// range allows, is rewritten with GO TOs, so that no later pass meets a block with two ways in.
void resolve_labels(Scope& scope);

}  // namespace fortvec::frontend
