#pragma once

#include "analysis/normalize/unit_context.hpp"

namespace fortvec::analysis::normalize {

struct MergedLoops {
  Location clean_up;
  Location main;  // which the merged loop keeps
};

// Finds `M = MOD(N, K)`, a loop over 1..M and its unrolled twin over M+1..N, with the usual tests between
// them, and puts one loop over 1..N in their place, so that a short vector pays for one loop. The result is
// right whatever overlaps.
std::vector<MergedLoops> merge_clean_up_loops(UnitContext& context);

}  // namespace fortvec::analysis::normalize
