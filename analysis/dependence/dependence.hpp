// The dependences of a loop nest (Allen and Kennedy, section 4), with direction and distance vectors.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/remarks.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis {

// How the source's iteration of one loop stands to the sink's: kBefore is the textbook's `<`. Iterations are
// counted in the order in which they run, whatever the sign of the step. Where an inner loop's first value
// differs between the two, the index's values are compared if its step is 1 or -1.
enum Direction : uint8_t { kBefore = 1, kSame = 2, kAfter = 4, kAnyDirection = 7 };

struct Reference {
  const Stmt* stmt = nullptr;  // an Assign; an If for its condition; an inner Do for its bounds
  ExprRef expr;                // a Variable or an Element
  bool is_store = false;
};

struct LoopRelation {
  const Do* loop = nullptr;
  uint8_t directions = kAnyDirection;  // a set of Directions
  std::optional<int64_t> distance;     // the sink's iteration less the source's, where that is constant
};

// The source runs before the sink and may touch the same storage.
struct Dependence {
  Reference source;
  Reference sink;
  DependenceKind kind = DependenceKind::True;
  // The loops around both, outermost first: kSame before the carrier, kBefore at it, anything after it.
  std::vector<LoopRelation> loops;
  int level = 0;  // the carrier's place in `loops`, from 1; 0 if all are kSame
};

// The scalars that are taken to have a value for each iteration of a loop, so that it carries nothing by
// them.
enum class PrivateScalars : uint8_t {
  Planned,  // those that the loop's vector plan lists
  All,      // also those that every iteration sets before it reads them
};

// Needs a Do that holds only Assign, If, Do, Recurrence and jumps out of the nest, with no calls and no array
// syntax; `known` are logical expressions that hold on entry. Different Storages are taken not to overlap,
// and subscripts to stay in their columns unless they evidently do not (addresses.hpp). Guarantees every
// dependence among elements and assigned scalars, one for each pair of references and each carrier, or
// nothing if the nest is too large or holds anything else. DO indices are not reported, nor is a statement's
// fetch before its own store in one iteration. The result points into `nest`.
std::optional<std::vector<Dependence>> find_dependences(const Stmt& nest,
                                                        const std::vector<ExprRef>& known = {},
                                                        PrivateScalars privates = PrivateScalars::Planned);

}  // namespace fortvec::analysis
