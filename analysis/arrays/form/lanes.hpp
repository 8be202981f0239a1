// The vector loops around a statement, and what depends on them.
#pragma once

#include <optional>

#include "analysis/arrays/pieces.hpp"
#include "frontend/print.hpp"

namespace fortvec::analysis::form {

// One range for each dimension of an array statement, the fastest first.
using Lanes = std::vector<IndexRange>;

// What is known where a loop stands.
struct Surroundings {
  Unit& unit;
  Dialect dialect;
  Exprs nonzero;                       // integer expressions
  std::vector<const Symbol*> indices;  // of the DO loops around it
  Exprs temporaries;                   // elements of the arrays that lane_temporary fitted to their loops

  bool is_nonzero(const ExprRef& stride) const;
  // Whether evaluating the node itself needlessly might fault: a division, or a subscript from data.
  bool may_trap(const Expr& node) const;
  bool holds_trap(const ExprRef& expr) const;
};

bool varies(const ExprRef& expr, const Lanes& lanes);
// Those that the expression mentions.
Lanes lanes_in(const ExprRef& expr, const Lanes& lanes);
bool same_lanes(const Lanes& left, const Lanes& right);
// How much a subscript grows when the index grows by one; null if it is not linear.
ExprRef stride_of(const ExprRef& subscript, const Symbol* index);

// The lanes in the order of the subscripts that they drive, if each drives one alone and so no two lanes
// share an element.
std::optional<Lanes> distinct_elements(const Surroundings& around, const ExprRef& target, const Lanes& lanes);

ExprRef runs_at_all(const IndexRange& range);
// The index in the last iteration, if there is one.
ExprRef final_index(const IndexRange& range);
// The expression at one value of an index, with its subscripts simplified.
ExprRef at_index(const ExprRef& expr, const Symbol* index, const ExprRef& value);

bool mentioned_in(const Stmt& stmt, const Symbol* symbol);
// Whether the statement, or one inside it, may change the expression's value.
bool changes(const Stmt& stmt, const ExprRef& expr);
bool changes(const Block& block, const ExprRef& expr);

}  // namespace fortvec::analysis::form
