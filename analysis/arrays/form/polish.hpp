// Changes that serve only the reader.
#pragma once

#include "analysis/arrays/form/lanes.hpp"

namespace fortvec::analysis::form {

// IF conversion leaves `IF (.NOT. c) a ELSE b` and chains that nest to the left. Swaps such arms, where no
// lane of one meets another lane of the other.
void straighten_branches(const Surroundings& around, Block& body, const Lanes& lanes);

// Writes the subscript `i*inc + ix - inc` as `ix + (i - 1)*inc`.
void factor_subscripts(Block& block);

}  // namespace fortvec::analysis::form
