// IF conversion (Allen and Kennedy, section 6). The paper guards every statement with branch variables; here
// branches that nest become block IFs, which read better, and only the rest get variables.
#pragma once

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

// Needs the body of a loop, whose inner loops are free of labels.
// Guarantees a body of the same effect without labels, whose only jumps are in exits (see is_exit) that stand
// directly in it. False, leaving a useless body, if it has no branch graph or too many conditions.
bool convert_branches(Block& body, Unit& unit);

}  // namespace fortvec::analysis::normalize
