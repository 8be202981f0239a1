#pragma once

#include "ir/lower/copy.hpp"

namespace fortvec::ir {

// Runs a loop with Do::is_ragged until no active lane of the copies is going. There may be no copies.
void lower_ragged_loop(Context& cx, const Do& loop, const Copies& copies);

}  // namespace fortvec::ir
