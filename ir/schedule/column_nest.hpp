// A nest of two loops, seen as a run of columns, and the test that several of them may share an inner loop.
#pragma once

#include <optional>

#include "analysis/polynomial.hpp"
#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

inline constexpr int kColumnsInBlock = 4;

// Both loops step by 1 or -1, and at most one inner bound follows the outer index, also by 1 or -1.
// In a block, the *common rows* are those of its shortest column, and the others are the *fringe*.
struct ColumnNest {
  const Do* outer = nullptr;
  const Do* inner = nullptr;
  Location rows;  // of the inner loop
  Block before;   // assignments and IFs, as is `after`
  Block body;     // the assignments of the inner loop, as serial code
  Block after;
  int64_t growth = 0;  // in rows, from one column to the next
  bool first_moves = false;
  bool fringe_leads = false;  // it runs before the common rows

  int64_t outer_step() const { return outer->step->integer; }
  int64_t inner_step() const { return inner->step->integer; }
  int shortest_column() const { return growth < 0 ? kColumnsInBlock - 1 : 0; }
  // An inner bound of the common rows, in the block whose first column is `start`.
  analysis::Polynomial common(const ExprRef& bound, const Symbol* start) const;
};

// Nothing unless the statement has that form.
std::optional<ColumnNest> as_column_nest(const Stmt& stmt);

// Whether a block may run in three parts, each for all its columns in turn: what comes before the common
// rows, each of those rows, and what comes after. With `in_lanes` the rows must be independent, and then
// the fringe may change sides. Without, they must not be, or there would be no latency to hide.
bool order_block(ColumnNest& nest, bool in_lanes, Scheduling& scheduling);

}  // namespace fortvec::schedule
