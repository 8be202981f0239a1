// Loop distribution for loops that do I/O or make calls, which the vectorizer never sees.
#pragma once

#include <vector>

#include "analysis/normalize/obstacles.hpp"
#include "analysis/normalize/unit_context.hpp"

namespace fortvec::analysis::normalize {

struct SeparatedLoop {
  Location location;  // which every part keeps
  Obstacle obstacle;
};

// Where such a loop has no branch and starts or ends with assignments to elements that no other iteration
// touches, moves them to loops of their own. The result is right whatever overlaps.
std::vector<SeparatedLoop> separate_array_work(UnitContext& context);

}  // namespace fortvec::analysis::normalize
