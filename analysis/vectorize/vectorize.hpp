#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "analysis/options.hpp"
#include "analysis/remarks.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis {

struct NestContext {
  Unit& unit;
  const Options& options;
  // Whether a scalar's value on leaving the nest may be read.
  std::function<bool(const Symbol*)> live_after;
  // Logical expressions that hold on entry to the nest.
  std::vector<ExprRef> known;
  int outer_depth = 0;             // source loops around the nest
  UnitRemarks* remarks = nullptr;  // null when nobody will read them
  // Set by vectorize_nest, unless the result is for printing: the result may run only where this holds on
  // entry (an increment is not zero, a subscript stays in its column). Safe to evaluate. Null for always.
  ExprRef provided;
};

// Needs a normalized nest: a Do with an integer index that holds only Assign, If, Do, and exits of the form
// `IF (c) THEN; statements; GO TO outside, RETURN or STOP; END IF` directly in a loop's body; induction
// variables substituted; no calls. Different Storages are taken not to overlap.
// Guarantees statements of the same effect with vector loops among them (frontend/vector_plan.hpp), or
// nothing if no statement became vector.
std::optional<Block> vectorize_nest(const Stmt& nest, NestContext& context);

}  // namespace fortvec::analysis
