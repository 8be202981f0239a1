// Block IFs taken apart so that their statements can move, and put together again afterwards (section 6).
#pragma once

#include "analysis/dependence/stores.hpp"
#include "analysis/vectorize/place.hpp"

namespace fortvec::analysis::vectorize {

// Appends statements of the same effect, none of which holds more than one assignment, inner loop or running
// extremum. A condition that `body` might change, or that is dear to repeat, is first stored in a mask.
void split_branches(Stmt stmt, const dependence::Stores& body, Workspace& workspace, Block& out);

// Joins neighbouring Ifs of one condition, and removes each mask that is then tested only once. The order of
// the assignments does not change.
void join_branches(Block& body, const Workspace& workspace);

}  // namespace fortvec::analysis::vectorize
