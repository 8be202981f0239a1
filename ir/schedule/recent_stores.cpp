#include "ir/schedule/recent_stores.hpp"

#include "analysis/polynomial.hpp"
#include "frontend/walk.hpp"

namespace fortvec::schedule {
namespace {

// From here on, the stores have settled by the time the loop comes back to them.
constexpr int kShortestSlidingUpdate = 16;

// Whether the loop updates a stretch of a vector whose start moves with the outer loop, as in a band solver.
bool updates_sliding_stretch(const Do& loop, const Do& outer) {
  const Symbols moving = [&] {
    Symbols symbols = assigned_scalars(outer.body);
    symbols.push_back(outer.index);
    std::erase(symbols, loop.index);
    return symbols;
  }();
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return std::ranges::any_of(uses, [&](const ElementUse& store) {
    const std::vector<ExprRef>& subscripts = store.element->operands;
    const auto moves = [&](const ExprRef& expr) { return mentions_any(expr, moving); };
    const auto reloads = [&](const ElementUse& use) {
      return !use.is_store && same(use.element, store.element);
    };
    return store.is_store && mentions(subscripts.front(), loop.index) &&
           has_fixed_subscripts(*store.element, loop.body) &&
           (moves(loop.first) || moves(subscripts.front())) &&
           std::none_of(subscripts.begin() + 1, subscripts.end(), moves) &&
           std::ranges::any_of(uses, reloads);
  });
}

// Whether the loop sums over a vector to which the outer loop adds one element at a time, as in a triangular
// solver.
bool sums_growing_vector(const Do& loop, const Do& outer) {
  if (!has_role(loop, ScalarRole::Reduction) || mentions(loop.first, outer.index)) return false;
  const std::vector<ElementUse> loads = element_uses(loop.body);
  return std::ranges::any_of(element_uses(outer.body), [&](const ElementUse& store) {
    const std::vector<ExprRef>& stored = store.element->operands;
    if (!store.is_store || store.depth > 0 || !mentions(stored.front(), outer.index)) return false;
    const auto gap = (analysis::Polynomial(stored.front()) - analysis::Polynomial(loop.last)).as_constant();
    return gap && std::abs(*gap) == 1 && std::ranges::any_of(loads, [&](const ElementUse& load) {
             const std::vector<ExprRef>& loaded = load.element->operands;
             return load.element->symbol == store.element->symbol &&
                    std::equal(loaded.begin() + 1, loaded.end(), stored.begin() + 1, same);
           });
  });
}

void mark_loops_in(Block& block, const Do* outer) {
  for (Stmt& stmt : block) {
    Do* loop = stmt.as<Do>();
    if (loop != nullptr && outer != nullptr && has_lanes(*loop) && !has_loop(loop->body)) {
      StripShape& shape = loop->vector->shape;
      if (updates_sliding_stretch(*loop, *outer)) shape.shortest = kShortestSlidingUpdate;
      shape.ends_serially = sums_growing_vector(*loop, *outer);
    }
    update_blocks(stmt, [&](Block& inner) { mark_loops_in(inner, loop != nullptr ? loop : outer); });
  }
}

}  // namespace

void avoid_recent_stores(Scheduling& scheduling) {
  if (!scheduling.options.force_vector) mark_loops_in(scheduling.nest, nullptr);
}

}  // namespace fortvec::schedule
