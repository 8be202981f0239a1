#include "analysis/normalize/splices.hpp"

#include <algorithm>
#include <iterator>

#include "frontend/build.hpp"

namespace fortvec::analysis::normalize {

void apply_splices(Block& block, std::vector<Splice> splices) {
  if (splices.empty()) return;
  Block result;
  auto kept = block.begin();
  for (Splice& splice : splices) {
    std::move(kept, block.begin() + splice.first, std::back_inserter(result));
    append(result, std::move(splice.statements));
    kept = block.begin() + splice.first + splice.count;
  }
  std::move(kept, block.end(), std::back_inserter(result));
  block = std::move(result);
}

}  // namespace fortvec::analysis::normalize
