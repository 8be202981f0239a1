#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// What the optimiser may assume of a variable in memory. Outside loops a block of storage is one object, so
// running off one member of COMMON into the next has its old effect. Inside loops, members that do not
// overlap are told apart; an array whose last extent is 1 is taken to reach the end of its block.
Access memory_access(Context& cx, const Symbol& symbol, bool in_loop);

}  // namespace fortvec::ir
