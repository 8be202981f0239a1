#include "analysis/dependence/iteration_model.hpp"

#include <algorithm>

#include "frontend/build.hpp"

namespace fortvec::analysis::dependence {

IterationModel::IterationModel(const LoopBody& body, Symbolic& symbolic) : body_(body), symbolic_(symbolic) {}

// Whether a bound of the loop at `depth` still has its value wherever that loop's body runs.
bool IterationModel::is_steady(const Site& site, size_t depth, const ExprRef& bound) const {
  if (!body_.stores.changes(bound)) return true;
  if (depth == 0) return false;
  const auto outer_end = site.loops.begin() + static_cast<ptrdiff_t>(depth) - 1;
  bool steady = true;
  for_each_fetch(bound, [&](const ExprRef& fetched) {
    const Symbol* symbol = fetched->symbol;
    const auto is_index = [&](const Do* loop) { return loop->index == symbol; };
    steady &= !body_.stores.changes(symbol) || symbol == body_.loop->index ||
              std::any_of(site.loops.begin(), outer_end, is_index);
  });
  return steady;
}

LoopModel& IterationModel::loop_at(const Site& site, size_t depth) {
  const Do* loop = depth == 0 ? body_.loop : site.loops[depth - 1];
  for (LoopModel& known : loops_) {
    if (known.loop == loop) return known;
  }
  const ExprRef index = variable(loop->index);
  LoopModel model{loop, symbolic_.unknown_of(index), integer_value(loop->step).value_or(0)};
  const bool is_unit = model.pace == 1 || model.pace == -1;
  if (!is_unit && is_steady(site, depth, loop->first) && is_steady(site, depth, loop->step)) {
    model.index = Polynomial(loop->first) + Polynomial(loop->step) * Polynomial(index);
    model.pace = 1;
  }
  return loops_.emplace_back(std::move(model));
}

// In terms of the unknowns of the outermost `depth` loops.
std::optional<Form> IterationModel::form_within(const Site& site, size_t depth, Polynomial value) {
  while (depth-- > 0) {
    const LoopModel& model = loop_at(site, depth);
    if (model.index) value = value.substitute(model.loop->index, *model.index);
  }
  return symbolic_.form_of(value);
}

std::vector<Form> IterationModel::find_bounds(const Site& site, size_t depth) {
  const LoopModel& model = loop_at(site, depth);
  const Do& loop = *model.loop;
  std::vector<Form> bounds;
  if (model.index) bounds.push_back({{{model.unknown, 1}}, 0});
  const int64_t step = integer_value(loop.step).value_or(0);
  if (step == 0) return bounds;
  const auto add = [&](const ExprRef& bound, bool is_lower) {
    if (!is_steady(site, depth, bound)) return;
    const Polynomial excess = Polynomial::of(loop.index) - Polynomial(bound);
    if (const std::optional<Form> form = form_within(site, depth + 1, excess)) {
      bounds.push_back(is_lower ? *form : form->negated());
    }
  };
  if (!model.index) add(loop.first, step > 0);
  add(loop.last, step < 0);
  return bounds;
}

void IterationModel::add_bounds(const Site& site, bool second, std::vector<Form>& nonnegative) {
  for (size_t depth = 0; depth <= site.loops.size(); ++depth) {
    LoopModel& model = loop_at(site, depth);
    if (!model.bounds) model.bounds = find_bounds(site, depth);
    for (const Form& bound : *model.bounds) nonnegative.push_back(second ? Symbolic::second(bound) : bound);
  }
}

}  // namespace fortvec::analysis::dependence
