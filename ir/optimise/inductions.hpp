#pragma once

#include <vector>

#include "ir/optimise/linear_form.hpp"
#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// A phi that gains the same amount in every iteration.
struct Induction {
  Value phi = kNoValue;
  LinearForm start;
  LinearForm step;
};

// In iteration t, counted from 0, an address is start + t * step + rest. Only `rest` varies in the loop.
struct Motion {
  LinearForm start;
  LinearForm step;
  LinearForm rest;

  bool same_step(const Motion& other) const {
    return step.constant == other.step.constant && step.same_terms(other.step);
  }
};

// The induction variables of one loop, as far as addresses are concerned.
class Inductions {
 public:
  Inductions(Editor& editor, const SimpleLoop& loop);

  const std::vector<Induction>& all() const { return inductions_; }
  Motion motion_of(const LinearForm& address) const;

 private:
  void add_motion(const Term& term, Motion& motion) const;

  const SimpleLoop& loop_;
  std::vector<Induction> inductions_;
};

// Computes `base` (which may be kNoValue) plus the form's terms, without its constant, before `anchor`.
// Terms that vary least are added first, so that the partial sums can leave loops.
Value emit_terms(Editor& editor, const LoopForest& forest, Value anchor, Value base, const LinearForm& form);

}  // namespace fortvec::ir
