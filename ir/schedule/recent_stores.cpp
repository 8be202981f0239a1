#include "ir/schedule/recent_stores.hpp"

#include "analysis/polynomial.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

// From here on, the stores have settled by the time the loop comes back to them.
constexpr int kShortestSlidingUpdate = 16;

// Whether the loop updates a stretch of a vector whose start moves with the outer loop, as in a band solver,
// or from its own neighbours, as in a table of differences.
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
    const auto reads_beside = [&](const ElementUse& use) {
      const std::vector<ExprRef>& read = use.element->operands;
      return !use.is_store && use.element->symbol == store.element->symbol &&
             mentions(read.front(), loop.index) && !same(read.front(), subscripts.front()) &&
             std::equal(read.begin() + 1, read.end(), subscripts.begin() + 1, same);
    };
    const bool slides =
        (moves(loop.first) || moves(subscripts.front())) && std::ranges::any_of(uses, reloads);
    return store.is_store && mentions(subscripts.front(), loop.index) &&
           has_fixed_subscripts(*store.element, loop.body) &&
           std::none_of(subscripts.begin() + 1, subscripts.end(), moves) &&
           (slides || std::ranges::any_of(uses, reads_beside));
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

// The outer loop soon reads such an array back, perhaps one element at a time.
bool fills_small_array(const Do& loop) {
  return !integer_value(loop.last) && expected_trips(loop) < kShortestSlidingUpdate &&
         std::ranges::any_of(
             element_uses(loop.body),
             [](const ElementUse& use) { return use.is_store && use.element->symbol->rank() == 1; });
}

// If they lie in one column, or in columns that `outer` steps through.
std::optional<int64_t> rows_apart(const Expr& loaded, const Expr& stored, const Do* outer) {
  const auto meet = [&](const ExprRef& ours, const ExprRef& theirs) {
    return same(ours, theirs) ||
           (outer != nullptr && mentions(ours, outer->index) && mentions(theirs, outer->index));
  };
  if (loaded.symbol->storage != stored.symbol->storage || loaded.symbol->offset != stored.symbol->offset ||
      !std::equal(loaded.operands.begin() + 1, loaded.operands.end(), stored.operands.begin() + 1,
                  stored.operands.end(), meet))
    return {};
  return (analysis::Polynomial(loaded.operands[0]) - analysis::Polynomial(stored.operands[0])).as_constant();
}

// Whether a light loop loads from an array that it stores, a few rows off. Its next run would straddle the
// stores of this one.
bool reads_what_it_shifts(const Do& loop, const Do* outer, const ir::Target& target) {
  // Narrow vectors save less, so they make up for the wait less often.
  const size_t most_elements = target.mask_registers ? 4 : 8;
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return uses.size() <= most_elements && std::ranges::any_of(uses, [&](const ElementUse& store) {
           const auto straddles = [&](const ElementUse& use) {
             const int64_t rows =
                 use.is_store ? 0 : rows_apart(*use.element, *store.element, outer).value_or(0);
             return rows != 0 && std::abs(rows) < loop.vector->shape.lanes;
           };
           return store.is_store && std::ranges::any_of(uses, straddles);
         });
}

// Whether it loads whole vectors of an array that it stores lane by lane.
bool reloads_single_lanes(const Do& loop, const ir::Target& target) {
  if (target.mask_registers) return false;
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return std::ranges::any_of(uses, [&](const ElementUse& store) {
    const auto count = [&](bool stores) {
      return std::ranges::count_if(uses, [&](const ElementUse& use) {
        return use.is_store == stores && use.element->symbol == store.element->symbol;
      });
    };
    return store.is_store && stride_of(*store.element, loop, varying).is(Stride::Kind::Short) &&
           count(true) == 1 && count(false) > 0;
  });
}

void mark_loops_in(Block& block, const Do* outer, const ir::Target& target) {
  for (Stmt& stmt : block) {
    Do* loop = stmt.as<Do>();
    if (loop != nullptr && outer != nullptr && has_lanes(*loop) && !has_loop(loop->body)) {
      StripShape& shape = loop->vector->shape;
      shape.is_inner = true;
      if (updates_sliding_stretch(*loop, *outer) || fills_small_array(*loop))
        shape.shortest = kShortestSlidingUpdate;
      shape.ends_serially = sums_growing_vector(*loop, *outer);
    }
    if (loop != nullptr && has_lanes(*loop) && !has_loop(loop->body) &&
        (reads_what_it_shifts(*loop, outer, target) || reloads_single_lanes(*loop, target)))
      loop->vector->shape.shortest = kShortestSlidingUpdate;
    update_blocks(stmt, [&](Block& inner) { mark_loops_in(inner, loop != nullptr ? loop : outer, target); });
  }
}

}  // namespace

void avoid_recent_stores(Scheduling& scheduling) {
  if (!scheduling.options.force_vector) mark_loops_in(scheduling.nest, nullptr, scheduling.options.target);
  std::vector<Do*> across;
  update_stmts(scheduling.nest, [&](Stmt& stmt) {
    if (Do* loop = stmt.as<Do>(); loop != nullptr && has_lanes(*loop)) across.push_back(loop);
  });
  if (across.size() == 1) across.front()->vector->shape.is_alone = true;
}

}  // namespace fortvec::schedule
