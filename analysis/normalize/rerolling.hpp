// Undoing unrolling that was done by hand, which would otherwise become strided vector code.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// The same work in the same order with a smaller step, if the body is copies of one piece at successive
// indices or one sum `s = s + t(i) + t(i+1) + ...`. The bounds are left as they were. Needs a normalized
// loop.
std::optional<Do> roll_up(const Do& loop);

// Alike but for the way in which their subscripts are written.
bool alike(std::span<const Stmt> left, std::span<const Stmt> right);

// Needs a normalized block. Rerolls its innermost loops.
void reroll_loops(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
