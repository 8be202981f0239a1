#pragma once

#include <utility>

#include "analysis/arrays/form/lanes.hpp"

namespace fortvec::analysis::form {

// Rewrites the expressions of one array statement, or one WHERE block, from elements to whole sections.
// Each function answers null where the dialect has no readable form.
class Sections {
 public:
  // `order` gives the statement's dimensions; `lanes` are the same loops, innermost first.
  Sections(const Surroundings& around, Lanes order, const Lanes& lanes)
      : around_(around), order_(std::move(order)), keeps_iteration_order_(same_lanes(order_, lanes)) {}

  ExprRef target(const ExprRef& element);
  ExprRef value(const ExprRef& expr) { return over(expr, order_); }
  // Lets an index stand as a value in Fortran 90, where FORALL is no alternative.
  void allow_sequences() { allows_sequences_ = true; }

  // The IDENTIFY statements that must come first.
  Block identifications(Location location);

 private:
  ExprRef over(const ExprRef& expr, const Lanes& lanes);
  ExprRef spread(const ExprRef& expr, const Lanes& lanes, const Lanes& used);
  // Sets `order` to the lanes of the section's dimensions.
  ExprRef section(const ExprRef& element, const Lanes& lanes, Lanes& order);
  ExprRef subscript_over(const ExprRef& subscript, const IndexRange& lane);
  ExprRef identified(const ExprRef& element, const Lanes& lanes);

  const Surroundings& around_;
  Lanes order_;
  bool keeps_iteration_order_;
  bool allows_sequences_ = false;
  std::vector<Identify> identified_;
};

}  // namespace fortvec::analysis::form
