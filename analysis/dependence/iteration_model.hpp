// The loops around an access, as unknowns and inequalities.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "analysis/dependence/loop_body.hpp"
#include "analysis/dependence/symbolic.hpp"

namespace fortvec::analysis::dependence {

// With a step of 1 or -1 a loop's unknown is its index. With any other, the index is `first + step *
// unknown`, so the unknown counts iterations from zero, and the step may be symbolic.
struct LoopModel {
  const Do* loop = nullptr;
  Symbolic::Product unknown = 0;
  int64_t pace = 0;                         // what the unknown gains in an iteration; 0 if that is not known
  std::optional<Polynomial> index;          // where it is not the unknown itself
  std::optional<std::vector<Form>> bounds;  // made on demand
};

class IterationModel {
 public:
  IterationModel(const LoopBody& body, Symbolic& symbolic);

  // The analysed loop at depth 0, then the inner loops around the site.
  LoopModel& loop_at(const Site& site, size_t depth);
  // The value at a site, at the first moment.
  std::optional<Form> form_at(const Site& site, Polynomial value) {
    return form_within(site, site.loops.size() + 1, std::move(value));
  }
  // Appends the bounds of all the loops around a site.
  void add_bounds(const Site& site, bool second, std::vector<Form>& nonnegative);

 private:
  std::optional<Form> form_within(const Site& site, size_t depth, Polynomial value);
  bool is_steady(const Site& site, size_t depth, const ExprRef& bound) const;
  std::vector<Form> find_bounds(const Site& site, size_t depth);

  const LoopBody& body_;
  Symbolic& symbolic_;
  std::deque<LoopModel> loops_;
};

}  // namespace fortvec::analysis::dependence
