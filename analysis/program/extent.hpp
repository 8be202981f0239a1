// The bytes that a variable or an actual argument covers, as far as declarations tell.
#pragma once

#include <cstdint>
#include <limits>

#include "frontend/tree.hpp"

namespace fortvec::analysis {

struct Extent {
  static constexpr int64_t kOpen = std::numeric_limits<int64_t>::max();

  const Storage* storage = nullptr;  // null for a value
  int64_t begin = 0;
  int64_t end = kOpen;

  bool intersects(const Extent& other) const {
    return storage != nullptr && storage == other.storage && begin < other.end && other.begin < end;
  }
};

// An array of one element is open-ended, since X(1) says nothing about length.
Extent extent_of(const Symbol& symbol);
// What `dummy` may reach when it is given `actual`.
Extent extent_passed(const ExprRef& actual, const Symbol& dummy);

}  // namespace fortvec::analysis
