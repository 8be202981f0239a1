// Masks, expanded scalars and split nodes cost time. Where too little of a loop reaches the vector unit to
// repay them, the loop is better run as the user wrote it.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs the shapes chosen. True only if `original` has one innermost loop, and one iteration of it is
// estimated to take less time than an iteration of some loop that was made from it.
bool is_faster_as_written(const Scheduling& scheduling, const Block& original);

}  // namespace fortvec::schedule
