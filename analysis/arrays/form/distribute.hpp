#pragma once

#include "analysis/arrays/form/lanes.hpp"

namespace fortvec::analysis::form {

// Runs a vector loop, with the vector loops inside it, at full width: each statement becomes an array
// statement, a FORALL, or failing those a DO loop of its own. Needs a plan with no safe length.
// Guarantees the same effect but for the exit values of the loops' indices; or nothing, and no new symbol, if
// no work of the user's became an array statement.
std::optional<Block> distribute(const Surroundings& around, const Stmt& loop);

}  // namespace fortvec::analysis::form
