// Masks, expanded scalars and split nodes cost time. Where too little of a loop reaches the vector unit to
// repay them, the loop is better run as the user wrote it.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs the shapes chosen. True only if `original` has one innermost loop, and one iteration of it is
// estimated to take less time than an iteration of some loop that was made from it.
bool is_faster_as_written(const Scheduling& scheduling, const Block& original);

// The nest as written, to run behind its overlap guard, where its scalars can stay in registers. Nothing if
// it has no guard, or has ways out, which the guard does not cover.
std::optional<Block> copy_for_guard(const Nest& nest, Unit& unit);

}  // namespace fortvec::schedule
