#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

inline constexpr std::string_view kScalarIsFaster = "scalar code is estimated to be faster";

// Marks, by giving it more than one lane, the loop of each nest that the cost model would run across the
// lanes of a register. A verdict says why any other innermost vector loop is passed over.
void choose_lanes(Scheduling& scheduling);

// Needs the lanes chosen and the loops in their final order. Sets how many registers each strip has in
// flight, its direction and alignment, and which outer loops are unrolled and jammed.
void choose_copies(Scheduling& scheduling);

}  // namespace fortvec::schedule
