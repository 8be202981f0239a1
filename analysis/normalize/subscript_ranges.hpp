// The least and greatest subscripts with which a normalized block may reference its arrays.
#pragma once

#include <unordered_map>
#include <vector>

#include "analysis/normalize/facts.hpp"

namespace fortvec::analysis::normalize {

// Every subscript that is used lies from the least of `lows` to the greatest of `highs`. Where none is used,
// the values mean nothing. All are in terms of the scalars on entry to the block, and cannot fault.
struct SubscriptRange {
  std::vector<Polynomial> lows;
  std::vector<Polynomial> highs;
};

struct ArrayRange {
  std::vector<SubscriptRange> dimensions;
  bool known = true;
  bool indirect = false;  // a subscript is loaded from an array, so an inner loop's range is no better known
};

// Only for the arrays in `wanted`. One that the block never references is left out.
std::unordered_map<const Symbol*, ArrayRange> find_subscript_ranges(const Block& block, const Facts& facts,
                                                                    const SymbolSet& wanted);

}  // namespace fortvec::analysis::normalize
