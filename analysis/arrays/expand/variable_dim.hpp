#pragma once

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// The shape of a result depends on DIM. Where that is no constant, an assignment, call or I/O statement
// becomes an If for each value that it may have.
void branch_on_variable_dims(Block& block);

}  // namespace fortvec::analysis::expand
