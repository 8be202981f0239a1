#include "ir/schedule/tails.hpp"

#include <bit>

#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/eligibility.hpp"
#include "ir/schedule/strides.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::schedule {
namespace {

constexpr double kHeaviestHalvedStrip = 9;  // cycles
constexpr double kHeaviestHalvedInnerStrip = 16;

constexpr size_t kMostElementsInHalvedNest = 32;
// Below this, a tail by halves is scalar code in all but name.
constexpr int kLongestHalvedLikeScalar = 4;
// One or two iterations are over before a load could get past a masked store.
constexpr int kShortestWorthStall = 3;
constexpr int kStripsWorthAligning = 16;
// Aligned strips also fall on the same elements each time round an outer loop, so that their loads can be
// served from the stores of the time before.
constexpr int kStripsWorthAligningInPlace = 3;

// The stores of the loop, and those loads that no store of the same iteration serves.
std::vector<ElementUse> uses_of_memory(const Do& loop) {
  std::vector<ElementUse> uses;
  for (const ElementUse& use : element_uses(loop.body)) {
    const auto serves = [&](const ElementUse& earlier) {
      return earlier.is_store && !earlier.conditional && earlier.depth == 0 &&
             same(earlier.element, use.element);
    };
    if (use.is_store || std::ranges::none_of(uses, serves) || !has_fixed_subscripts(*use.element, loop.body))
      uses.push_back(use);
  }
  return uses;
}

bool updates_in_place(const Do& loop) {
  const std::vector<ElementUse> uses = uses_of_memory(loop);
  return std::any_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
    return !use.is_store && assigns(loop.body, use.element->symbol);
  });
}

// Masked gathers are slow, and a library call is made for inactive lanes too.
bool masks_poorly(const Do& loop, const ir::LowerOptions& options) {
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return has_recurrence(loop) || (!options.fast_math && calls_library(loop.body)) ||
         std::any_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
           if (!use.is_store && !use.conditional &&
               moves_by_halves(*use.element, loop, varying, options.target))
             return false;
           const Stride stride = stride_of(*use.element, loop, varying);
           if (stride.is(Stride::Kind::Short)) {
             const int64_t step = *stride.step.as_constant();
             return !options.target.mask_registers || use.element->type.is(Category::Complex) || step < 0 ||
                    step > ir::kLargestPartialGroup || updates_in_place(loop);
           }
           return stride.is(Stride::Kind::Unknown) || stride.is(Stride::Kind::Long) ||
                  stride.is(Stride::Kind::Indexed);
         });
}

// A neighbouring column, which is all that some loops read of what they store, would be aligned differently.
bool updates_aligned_element(const Do& loop) {
  const ExprRef& aligned = loop.vector->shape.aligned;
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return aligned && assigns(loop.body, aligned->symbol) &&
         std::any_of(uses.begin(), uses.end(),
                     [&](const ElementUse& use) { return !use.is_store && same(use.element, aligned); });
}

// Whether iterations that run a second time find what they found the first.
bool can_repeat_iterations(const Do& loop) {
  const auto is_private = [](const LaneScalar& scalar) { return scalar.role == ScalarRole::Private; };
  if (has_loop(loop.body) || has_recurrence(loop) || loop.vector->safe_length > 0 ||
      !std::ranges::all_of(loop.vector->scalars, is_private))
    return false;
  const std::vector<ElementUse> uses = uses_of_memory(loop);
  const bool stores_once = std::ranges::count(uses, true, &ElementUse::is_store) == 1;
  const auto may_feed = [&](const Expr& stored, const Expr& loaded) {
    // The overlap guard lets Y(I) = X(I) + 1 run with one array for both.
    const bool may_coincide =
        stores_once && stored.type == loaded.type && same(stored.operands[0], loaded.operands[0]);
    return may_coincide || stored.symbol->storage == loaded.symbol->storage;
  };
  return std::ranges::none_of(uses, [&](const ElementUse& store) {
    return store.is_store &&
           (store.element->symbol->storage->shared || std::ranges::any_of(uses, [&](const ElementUse& load) {
              return !load.is_store && may_feed(*store.element, *load.element);
            }));
  });
}

bool makes_masks(const Do& loop) {
  const Symbols varying = varying_scalars(loop);
  bool found = false;
  for_each_stmt(loop.body, [&](const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) {
      if (!mentions_any(expr, varying)) return;
      found = found || any_node(expr, [](const Expr& node) {
                const bool is_plain =
                    node.op <= Op::Element || (node.op >= Op::Parentheses && node.op <= Op::Multiply);
                const bool is_plain_on_reals = node.op == Op::Divide || node.op == Op::Sqrt ||
                                               (node.op >= Op::Abs && node.op <= Op::Max);
                return node.type.is(Category::Logical) ||
                       !(is_plain || (is_plain_on_reals && node.type.is(Category::Real)));
              });
    });
  });
  return found;
}

bool can_halve_nest(const Do& loop, const ir::Target& target) {
  return !has_recurrence(loop) && !has_jam(loop.body) && !carries_vectors(loop) &&
         (target.mask_registers || !makes_masks(loop)) &&
         element_uses(loop.body).size() <= kMostElementsInHalvedNest;
}

// The iterations that repay bringing the lanes of carried scalars together at the end.
int shortest_worth_closing(const Do& loop, const ir::Target& target) {
  int shortest = 1;
  for (const LaneScalar& scalar : loop.vector->scalars) {
    if (scalar.role == ScalarRole::Companion) shortest = std::max(shortest, 20);
    // Real ones may have to be told apart by position, since zeros of either sign tie.
    if (scalar.role == ScalarRole::Extremum && scalar.symbol->type.is(Category::Real) &&
        !can_start_again(loop, target))
      shortest = std::max(shortest, 16);
    if (scalar.role == ScalarRole::Extremum || scalar.role == ScalarRole::Reduction)
      shortest = std::max(shortest, 6);
  }
  return shortest;
}

}  // namespace

bool can_start_again(const Do& loop, const ir::Target& target) {
  const auto stays_in_lanes = [](const LaneScalar& scalar) {
    return scalar.role == ScalarRole::Extremum || scalar.role == ScalarRole::Reduction ||
           (scalar.role == ScalarRole::Private && !scalar.live_after);
  };
  return target.vector_length == 0 && !has_loop(loop.body) && !has_recurrence(loop) &&
         std::ranges::all_of(loop.vector->scalars, stays_in_lanes) &&
         std::ranges::none_of(element_uses(loop.body), &ElementUse::is_store);
}

bool skips_idle_stores(const Do& loop, const ir::Target& target) {
  return target.vector_length == 0 && target.mask_registers && !has_loop(loop.body) && updates_in_place(loop);
}

Tail tail_of(const Do& loop, const ir::LowerOptions& options) {
  const ir::Target& target = options.target;
  const int lanes = loop.vector->shape.lanes;
  if (target.vector_length > 0) return {Tail::Kind::Masked, options.force_vector ? 1 : options.theta};
  // Beside an inner loop the start of a vector costs nothing. And a theta of 2 needs no loop of its own,
  // since one iteration costs much the same either way.
  int shortest = has_loop(loop.body)
                     ? 1
                     : std::max(options.theta > 2 ? options.theta : 1, shortest_worth_closing(loop, target));
  if (options.force_vector) shortest = 1;

  const StripShape& shape = loop.vector->shape;
  if (shape.ends_serially) return {Tail::Kind::Serial, std::max(shortest, lanes)};
  // The next column of a small matrix starts within the lanes that a mask would leave out.
  const double trips = expected_trips(loop);
  if (has_loop(loop.body) && integer_value(loop.last) && trips < lanes &&
      std::popcount(static_cast<unsigned>(trips)) <= 2 && updates_in_place(loop) &&
      can_halve_nest(loop, target))
    return {Tail::Kind::Halving, shortest};
  if (!masks_poorly(loop, options)) {
    const bool can_halve = !has_loop(loop.body) && !carries_vectors(loop) &&
                           !has_role(loop, ScalarRole::Counter) &&
                           (target.mask_registers || !makes_masks(loop)) &&
                           strip_cost(loop, lanes, options) <=
                               (shape.is_inner ? kHeaviestHalvedInnerStrip : kHeaviestHalvedStrip);
    if (can_halve && shortest <= kLongestHalvedLikeScalar &&
        (updates_in_place(loop) || !target.mask_registers))
      shortest = 1;
    shortest = std::max(shortest, shape.shortest);
    const int aligned_lanes = shape.aligned ? lanes : 0;
    if (can_halve && updates_in_place(loop)) {
      const int strips = updates_aligned_element(loop) ? kStripsWorthAligningInPlace : kStripsWorthAligning;
      const bool splits =
          target.mask_registers && shape.is_alone && shape.copies == 2 && lanes == lanes_for(loop, target);
      return {Tail::Kind::Halving, shortest, strips * aligned_lanes, 1, splits};
    }
    if (can_halve && !target.mask_registers)
      return {Tail::Kind::Halving, shortest, kStripsWorthAligning * aligned_lanes};
    if (target.mask_registers) {
      const bool may_stall = shortest > 1 && updates_in_place(loop) && !calls_library(loop.body);
      return {Tail::Kind::Masked, shortest, kStripsWorthAligning * aligned_lanes,
              may_stall ? kShortestWorthStall : 1};
    }
  }
  // The last few iterations of an outer loop would each wait out the latency of the inner one.
  if (has_loop(loop.body) && can_halve_nest(loop, target)) {
    return {Tail::Kind::Halving, shortest};
  }
  const bool overlaps =
      can_repeat_iterations(loop) &&
      strip_cost(loop, lanes, options) <= 0.5 * lanes * scalar_iteration_cost(loop, options).cycles();
  return {overlaps ? Tail::Kind::Overlapping : Tail::Kind::Serial, std::max(shortest, lanes)};
}

}  // namespace fortvec::schedule
