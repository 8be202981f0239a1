#pragma once

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// Gives each IDENTIFY statement an alias of its own, whose `members` are its indices and whose `value` is its
// element, over variables that keep the values they had at the statement. Guarantees that no Identify is
// left, and that aliases remain only as whole arrays and sections.
void resolve_identify(Expansion& expansion);

// An element of an array, or the one that an element of an alias stands for.
ExprRef host_element(const Symbol* array, Exprs subscripts, Location location);

}  // namespace fortvec::analysis::expand
