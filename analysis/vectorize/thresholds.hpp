// Dependences that a vector loop can avoid instead of obeying (sections 5.3.3 and 5.4).
#pragma once

#include "analysis/vectorize/candidate.hpp"

namespace fortvec::analysis::vectorize {

// Limits the length of a strip to the longest, not below theta, that frees the most work. A cycle is broken
// as soon as one of its dependences is longer than a strip, which makes that the paper's composite threshold.
void apply_constant_threshold(Candidate& candidate, const Place& place);

// Needs an innermost loop. If a test before the loop can rule out every dependence that is left on a cycle,
// sets the candidate's `version` to it and schedules the loop without them.
void apply_versioning(Candidate& candidate, const Place& place);

}  // namespace fortvec::analysis::vectorize
