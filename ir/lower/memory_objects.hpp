#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// What the optimiser may assume of a variable in memory. Outside loops a block of storage is one object, so
// running off one member of COMMON into the next has its old effect. Inside loops, members that do not
// overlap are told apart; an array whose last extent is 1 is taken to reach the end of its block.
Access memory_access(Context& cx, const Symbol& symbol, bool in_loop);

// A new object for the storage of a variable that is passed to an inlined procedure. It overlaps all that the
// variable may, but the procedure's own guards can still tell it from its other arguments.
ObjectId argument_object(Context& cx, const Symbol& actual);
// Makes every access to the dummy one to that object.
void bind_object(Context& inlined, const Storage& dummy, ObjectId object);

}  // namespace fortvec::ir
