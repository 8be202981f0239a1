// Constant propagation and expression folding (Allen and Kennedy, section 3).
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Needs a normalized block. In subscripts, bounds, integer comparisons and the values of integer scalars,
// puts plain expressions in place of the scalars that hold them. Drops the arms of IFs that become constant.
// The assignments themselves stay, for remove_dead_statements to judge.
void substitute_forward(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
