#include "ir/schedule/short_runs.hpp"

#include <cstdlib>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/tails.hpp"

namespace fortvec::schedule {
namespace {

constexpr int kShortestWorthCutting = 16;
constexpr double kLightIteration = 4;  // cycles

bool makes_calls(const Stmt& stmt) {
  return stmt.is<Call>() || any_expr(stmt, [](const ExprRef& expr) { return has_call(expr); });
}

// The only loop of the block, if its count is no constant and can be found on entry to the block.
const Do* sole_counted_loop(const Block& original) {
  const Do* found = nullptr;
  for (const Stmt& stmt : original) {
    if (stmt.is<Do>() && found == nullptr) {
      found = stmt.as<Do>();
    } else if (!stmt.is<Label>() && !(stmt.is<Assign>() && stmt.as<Assign>()->target->op == Op::Variable)) {
      return nullptr;
    }
  }
  if (found == nullptr || !found->index->type.is(Category::Integer) ||
      integer_value(found->step).value_or(0) == 0 ||
      (integer_value(found->first) && integer_value(found->last)) || any_stmt(original, makes_calls)) {
    return nullptr;
  }
  const bool sets_bound = std::ranges::any_of(original, [&](const Stmt& stmt) {
    const Symbol* set = stmt.is<Assign>() ? stmt.as<Assign>()->target->symbol : nullptr;
    return set != nullptr && (!set->lives_in(Residence::Local) || set->storage->shared ||
                              mentions(found->first, set) || mentions(found->last, set));
  });
  return sets_bound ? nullptr : found;
}

// On the longest path through the block.
int loops_entered(const Block& block) {
  int count = 0;
  for (const Stmt& stmt : block) {
    int inside = 0;
    if (!stmt.is<Recurrence>())
      for_each_block(stmt, [&](const Block& inner) { inside = std::max(inside, loops_entered(inner)); });
    count += inside + (stmt.is<Do>() ? 1 : 0);
  }
  return count;
}

// Whether a ragged loop gathers, so that with few registers of lanes each turn takes long.
bool waits_for_tables(const Block& block) {
  return any_stmt(block, [](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    if (loop == nullptr || !loop->is_ragged) return false;
    const Symbols set = assigned_scalars(loop->body);
    return std::ranges::any_of(element_uses(loop->body),
                               [&](const ElementUse& use) { return mentions_any(use.element, set); });
  });
}

}  // namespace

ShortRuns short_runs_of(const Nest& nest, const Block& scheduled, const ir::LowerOptions& options) {
  if (options.target.vector_length > 0 || options.force_vector) return {};
  const Do* written = sole_counted_loop(nest.original);
  if (written == nullptr) return {};
  if (waits_for_tables(scheduled)) return {written, kShortestWorthCutting};
  const bool is_cut = loops_entered(scheduled) > loops_entered(nest.original);
  if (has_loop(written->body)) {
    const bool is_scalar = !has_lanes(scheduled) && !has_jam(scheduled);
    return is_cut && is_scalar ? ShortRuns{written, kShortestWorthCutting} : ShortRuns{};
  }

  int shortest = nest.disjoint ? options.theta : 1;
  if (is_cut && scalar_iteration_cost(*written, options).throughput <= kLightIteration)
    shortest = std::max(shortest, kShortestWorthCutting);
  int64_t rerolled = 1;  // iterations of the new loop for each as written
  for_each_stmt(scheduled, [&](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    if (loop == nullptr || !has_lanes(*loop)) return;
    const Tail tail = tail_of(*loop, options);
    if (tail.kind != Tail::Kind::Serial && tail.kind != Tail::Kind::Overlapping && !loop->vector->search)
      shortest = std::max(shortest, tail.shortest);
    if (std::abs(integer_value(loop->step).value_or(0)) == 1)
      rerolled = std::abs(*integer_value(written->step));
  });
  const auto trips = static_cast<int>((shortest + rerolled - 1) / rerolled);
  return trips > 1 ? ShortRuns{written, trips} : ShortRuns{};
}

}  // namespace fortvec::schedule
