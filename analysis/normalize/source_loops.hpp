// The remarks that do not come from a transformation.
#pragma once

#include "analysis/normalize/clean_up_merging.hpp"
#include "analysis/normalize/separation.hpp"
#include "analysis/options.hpp"
#include "analysis/remarks.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

// A remark for every loop of the unit, those made of jumps included, and for every assignment in one.
// All start as scalar.
UnitRemarks seed_remarks(const Unit& unit, const Options& options);

// A clean-up loop fares as the main loop did, with which it was merged.
void add_remark(UnitRemarks& remarks, const MergedLoops& loops);
// Only part of a separated loop can be vector.
void add_remark(UnitRemarks& remarks, const SeparatedLoop& loop);

// Gives a reason to each scalar loop that is left without one.
void complete_remarks(UnitRemarks& remarks);

}  // namespace fortvec::analysis::normalize
