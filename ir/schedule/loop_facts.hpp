// Questions about the body of a translated loop, for the scheduler and for lowering.
#pragma once

#include <algorithm>
#include <vector>

#include "frontend/tree.hpp"
#include "frontend/walk.hpp"

namespace fortvec::schedule {

using Symbols = std::vector<const Symbol*>;

inline bool contains(const Symbols& symbols, const Symbol* symbol) {
  return std::find(symbols.begin(), symbols.end(), symbol) != symbols.end();
}

bool mentions_any(const ExprRef& expr, const Symbols& symbols);
// Reads or assigns.
bool uses(const Block& block, const Symbol* scalar);
// As a scalar, an array or a DO index.
bool assigns(const Block& block, const Symbol* symbol);
// The scalars and DO indices.
Symbols assigned_scalars(const Block& block);
// On every path through the block, a Recurrence's included.
bool is_always_assigned(const Block& block, const Symbol* scalar);
inline bool has_lanes(const Do& loop) { return loop.vector && loop.vector->shape.lanes > 1; }
inline bool is_jammed(const Do& loop) {
  return loop.vector && !has_lanes(loop) && loop.vector->shape.copies > 1;
}
bool has_lanes(const Block& block);
bool has_jam(const Block& block);
// Whether a loop that holds another runs across lanes, or is jammed.
bool has_outer_strips(const Block& block);
bool has_role(const Do& loop, ScalarRole role);
bool calls_library(const Block& block);
// EXP and LOG, which fast arithmetic writes out as long chains of operations.
bool calls_only_exp_and_log(const Block& block);
// Whether the element's subscripts use nothing that the block assigns.
bool has_fixed_subscripts(const Expr& element, const Block& block);
bool has_recurrence(const Do& loop);
// Whether a masked block costs enough to be jumped over when no lane is active. One with a loop must be.
bool is_worth_skipping(const Block& block);
// Calls the math library, once for each lane unless arithmetic is fast.
bool is_library_call(const Expr& expr);

struct ElementUse {
  ExprRef element;
  bool is_store = false;
  bool conditional = false;  // inside an If
  int depth = 0;             // the loops around it, within the block
};

std::vector<ElementUse> element_uses(const Block& block);

// The scalars of a vector loop that differ between the iterations of a strip.
Symbols varying_scalars(const Do& loop);
Symbols counters_of(const Do& loop);
// The only loop inside, if its count can be found beforehand.
const Do* lone_counted_loop(const Do& outer);
// The same, if it also sums across lanes and stores nothing.
const Do* lone_column_sum(const Do& outer);
// Whether a value passes from one strip to the next in a vector register.
bool carries_vectors(const Do& loop);
// Whether the scalar is the `previous` of one of the loop's WrapArounds.
bool is_previous(const Do& loop, const Symbol* scalar);
// Whether every assignment to the scalar is `scalar = index`.
bool only_copies_index(const Do& loop, const Symbol* scalar);
Op reduction_operator(const Do& loop, const Symbol* scalar);
// `candidate relation scalar`
const Expr& extremum_test(const Do& loop, const Symbol* scalar);

}  // namespace fortvec::schedule
