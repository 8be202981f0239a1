#pragma once

#include "analysis/options.hpp"
#include "analysis/program/overlap.hpp"
#include "analysis/remarks.hpp"

namespace fortvec::analysis::normalize {

// A unit, with what is known of it from the whole program.
struct UnitContext {
  Unit& unit;
  const Options& options;
  const Summaries& summaries;
  const Overlaps& overlaps;
  UnitRemarks* remarks = nullptr;  // null when nobody will read them
  // For printing: the pairs that some vector loop takes to be apart.
  std::vector<VariablePair> taken_apart;
};

}  // namespace fortvec::analysis::normalize
