#pragma once

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// Expands a Forall into the scope: each statement in turn, for all indices, fetching before it stores.
// `expand_block` serves for the array statements inside it.
void expand_forall(Expansion& x, const Stmt& stmt, const std::function<void(Block&)>& expand_block,
                   Scope& scope);

}  // namespace fortvec::analysis::expand
