#pragma once

#include <algorithm>

#include "ir/ir.hpp"

namespace fortvec::ir {

// The immediate of a Shuffle with this pattern. Equal patterns share one, so that equal Shuffles merge.
inline int64_t shuffle_index(Function& function, const std::vector<uint8_t>& pattern) {
  std::vector<std::vector<uint8_t>>& patterns = function.shuffles;
  const int64_t index = std::find(patterns.begin(), patterns.end(), pattern) - patterns.begin();
  if (index == std::ssize(patterns)) patterns.push_back(pattern);
  return index;
}

}  // namespace fortvec::ir
