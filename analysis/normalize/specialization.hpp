// Taking IFs out of innermost loops by making copies of the loops. Both passes need a normalized block, and
// bound the number and size of the copies.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Splits a loop's range where an IF compares the index with an invariant. True if it split any.
bool split_index_ranges(Block& block, Normalization& normalization);

// Moves an IF whose condition is invariant out of as many loops as possible.
void unswitch_loops(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
