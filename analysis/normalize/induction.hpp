// Induction-variable substitution (Allen and Kennedy, section 3).
//
// An induction variable K is renamed inside its loop, and the new name is set from the index at the top of
// the body. K itself then holds its initial value throughout, and gets its final one after the loop, where an
// enclosing loop sees it as an ordinary increment. Forward substitution and dead-statement removal do the
// rest. Unlike the paper, a loop is made to count from 1 by 1 only if the increments are no multiple of its
// step.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Needs a normalized block. Handles integer scalars to which an iteration adds an invariant amount or, in an
// innermost loop, an amount linear in the index; under fast math, reals that grow by a constant too.
// True if it changed anything.
bool substitute_induction_variables(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
