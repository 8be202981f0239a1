#pragma once

#include "analysis/arrays/expand/element_loop.hpp"

namespace fortvec::analysis::expand {

// Expands an array assignment or a Where into the scope. A last loop that could be fused with its neighbours
// is returned instead of being added.
std::optional<ElementLoop> expand_assignment(Expansion& x, const Stmt& stmt, Scope& scope);

// The variables that a statement and those inside it assign.
std::vector<const Symbol*> targets_of(const Stmt& stmt);

}  // namespace fortvec::analysis::expand
