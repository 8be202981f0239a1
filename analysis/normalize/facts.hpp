// What is known of the integer scalars at one point of a program.
#pragma once

#include <functional>
#include <vector>

#include "analysis/normalize/writes.hpp"
#include "analysis/polynomial.hpp"

namespace fortvec::analysis::normalize {

// A bounded list of comparisons between plain expressions. When it is full, the oldest is dropped.
class Facts {
 public:
  // Takes what it can from the condition, or from its opposite.
  void assume(const ExprRef& condition, bool truth = true);
  void forget(const Writes& writes);
  // Steps over a statement that changes `writes`.
  void advance(const Stmt& stmt, const Writes& writes);
  // The same for a normalized statement.
  void advance(const Stmt& stmt);
  // What holds throughout the body of a loop that changes `writes`.
  Facts inside(const Do& loop, const Writes& writes) const;
  // What was known of the scalar is now known of its copy instead.
  void rename(const Symbol* scalar, const Symbol* copy);
  // Keeps what both know.
  void meet(const Facts& other);

  // An expression known to equal the scalar, or null.
  ExprRef equal_to(const Symbol* scalar) const;
  // An expression that may stand for the scalar, or null.
  ExprRef value_of(const Symbol* scalar) const;
  // The values that `keep` refuses remain known, but are no longer offered by value_of.
  void withhold_values(const std::function<bool(const Symbol*, const ExprRef&)>& keep);

  bool proves_nonnegative(const Polynomial& value) const;
  // 1 or -1 where the value is surely not below or not above zero; otherwise 0.
  int sign_of(const Polynomial& value) const;
  std::vector<ExprRef> conditions() const;

 private:
  struct Fact {
    Op relation = Op::Equal;
    ExprRef left;
    ExprRef right;
    bool is_value = false;  // `right` may stand for the variable `left`
  };

  void add(Fact fact);

  std::vector<Fact> facts_;
};

}  // namespace fortvec::analysis::normalize
