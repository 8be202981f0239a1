// Loops over the elements of array statements, and the dependence test that orders and fuses them.
#pragma once

#include <optional>

#include "analysis/arrays/expand/expansion.hpp"

namespace fortvec::analysis::expand {

// A nest that runs each index from 1 to its extent, the first index innermost.
struct ElementLoop {
  Position position;
  Shape shape;  // may be empty where only distances are wanted
  Block body;   // of Assign and If
  Location location;
  // A stride that is no constant may be zero, as it never is in a section.
  bool may_repeat = false;
};

ElementLoop loop_over(Expansion& x, const Shape& shape);
void emit(ElementLoop loop, Block& out);

// Whether the two statements, or one with itself, can share storage only within one iteration.
bool meet_only_in_step(const ElementLoop& loop, const Block& first, const Block& second);
// Adds the body of `next` to `loop`, if that keeps the meaning.
bool fuse(ElementLoop& loop, ElementLoop& next);

// `IF (conditions) target = value`, for one element.
struct ElementStore {
  Exprs conditions;
  ExprRef target;
  ExprRef value;
};

// Stores so that every element is fetched before it is overwritten. Returns the loop if running it forward
// will do; otherwise adds to the scope a loop that runs backward, or two with a temporary between them.
std::optional<ElementLoop> store_elements(Expansion& x, ElementLoop loop, ElementStore store, Scope& scope);

// The designator with `replace` applied to each subscript and substring bound.
ExprRef with_subscripts(const ExprRef& designator, const std::function<ExprRef(const ExprRef&)>& replace);
// A value as long as any that the designator can receive.
ExprRef widest_value(const ExprRef& designator);

}  // namespace fortvec::analysis::expand
