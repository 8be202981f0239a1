#pragma once

#include "analysis/normalize/normalization.hpp"
#include "analysis/remarks.hpp"

namespace fortvec::analysis::normalize {

// Hands each outermost loop of a normalized block to the vectorizer. Nothing if none became vector; otherwise
// a condition that must hold on entry to the block, which is null if there is none.
std::optional<ExprRef> vectorize_loops(Block& block, const Normalization& normalization, int outer_depth,
                                       UnitRemarks* remarks);

}  // namespace fortvec::analysis::normalize
