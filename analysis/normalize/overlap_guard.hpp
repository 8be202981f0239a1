// The run-time test that lets a nest take its arguments to be apart.
#pragma once

#include <vector>

#include "analysis/normalize/normalization.hpp"
#include "analysis/normalize/obstacles.hpp"

namespace fortvec::analysis::normalize {

// A dummy or COMMON variable that a nest references.
struct Outsider {
  const Symbol* symbol = nullptr;
  bool written = false;
};

// Adds those of a normalized block, in the order of their first references.
void add_outsiders(const Block& block, std::vector<Outsider>& outsiders);

// An array of unknown length passes the test only if the others lie before it. This finds its length.
struct ScannedGuard {
  Block start;
  ExprRef needs_scan;
  Block scan;
  ExprRef disjoint;  // null if there is no such guard
};

struct OverlapGuard {
  ExprRef disjoint;  // null where nothing needs testing
  // A range is open-ended, and an inner loop's might not be.
  bool loose = false;
  // A call in sight passes parts of one storage, which may interleave.
  bool may_interleave = false;
  ScannedGuard scanned;
  std::optional<Obstacle> obstacle;  // why there can be no test
};

// Needs a normalized block, and its outsiders from before and after it was normalized.
// Guarantees a test for the entry to the block that loads no element and cannot fault. It compares the
// address ranges of each two variables that may overlap, where one is written.
OverlapGuard build_overlap_guard(const Block& block, const std::vector<Outsider>& outsiders,
                                 const Normalization& normalization, const Overlaps& overlaps);

// The pairs that a guard would have to test if nothing were known of the calls.
std::vector<VariablePair> pairs_taken_apart(const std::vector<Outsider>& outsiders);

}  // namespace fortvec::analysis::normalize
