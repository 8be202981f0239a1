// A vector loop around ragged ones keeps its order and its inner loops as they are, since an endless loop
// could not be moved. All that is left to choose is its lanes and copies.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

bool has_ragged_loop(const Block& block);

// False if the nest is better run as it was written.
bool shape_ragged_nest(Scheduling& scheduling);

}  // namespace fortvec::schedule
