#pragma once

#include "ir/ir.hpp"
#include "ir/target.hpp"

namespace fortvec::ir {

// Needs a function as a Builder leaves it: with variables, and with blocks that nothing reaches.
// Guarantees SSA form with no variables; blocks all reachable, in reverse postorder, with each loop's blocks
// together; and addresses of the form `base`, or, with indexed addressing, `base + index` or
// `base + (index << 1, 2 or 3)`, any constant part being the operation's immediate.
void optimise(Function& function, const Target& target);

}  // namespace fortvec::ir
