// What is known at a point in a nest: the loops and tests around it (section 5.4 of the paper).
#pragma once

#include <optional>
#include <vector>

#include "analysis/dependence/stores.hpp"
#include "analysis/polynomial.hpp"

namespace fortvec::analysis::dependence {

struct Facts {
  std::vector<Polynomial> nonnegative;
  std::vector<Polynomial> nonzero;
};

// One link for each construct around the point. A link refers to the outer ones and to its construct, which
// must outlive it. Most dependence tests need no facts, so they are worked out on demand.
class Surroundings {
 public:
  // At the top of a nest that assigns `nest`.
  Surroundings(const Stores& nest, const std::vector<ExprRef>& known) : nest_(nest), known_(&known) {}
  // In the body of a loop.
  Surroundings(const Surroundings& outer, const Do& loop)
      : nest_(outer.nest_), outer_(&outer), loop_(&loop) {}
  // In one branch of an If.
  Surroundings(const Surroundings& outer, const If& test, bool truth)
      : nest_(outer.nest_), outer_(&outer), test_(&test), truth_(truth) {}

  const Stores& nest() const { return nest_; }
  // Outermost first.
  std::vector<const Do*> loops() const;
  // Whether a test around the point compares integers that change in the nest.
  bool under_index_test() const;
  // Each holds throughout the innermost construct.
  const Facts& facts() const;

 private:
  Facts own_facts() const;

  const Stores& nest_;
  const Surroundings* outer_ = nullptr;
  const std::vector<ExprRef>* known_ = nullptr;
  const Do* loop_ = nullptr;
  const If* test_ = nullptr;
  bool truth_ = true;
  mutable std::optional<Facts> facts_;
};

// Whether the condition compares integers that `stores` changes.
bool tests_index(const ExprRef& condition, const Stores& stores);

}  // namespace fortvec::analysis::dependence
