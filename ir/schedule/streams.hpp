// Loops that may run through more memory than the caches hold.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Needs the copies chosen. Plans streaming strips for the loops that would gain from them. A lone loop then
// writes past the caches the arrays that it does not read, or else prefetches. A stencil in a nest only
// avoids loads that straddle lines.
void choose_streams(Scheduling& scheduling);

}  // namespace fortvec::schedule
