// Extents and sizes, as far as they are known before run time.
#pragma once

#include <optional>
#include <vector>

#include "frontend/symbol.hpp"

namespace fortvec {

using Extent = std::optional<int64_t>;

// One for each dimension of the value.
std::vector<Extent> constant_extents(const ExprRef& expr);
Extent constant_extent(const Dimension& dimension);
// 1 for a scalar. A count too large for 64 bits is given as the largest that is not.
Extent element_count(const Symbol& symbol);
Extent element_bytes(const Symbol& symbol);
Extent total_bytes(const Symbol& symbol);
// The subscripts of the element that has `position` others before it. Needs constant bounds.
std::vector<ExprRef> subscripts_at(const Symbol& array, int64_t position);

}  // namespace fortvec
