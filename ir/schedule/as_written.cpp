#include "ir/schedule/as_written.hpp"

#include "analysis/normalize/jumps.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/quiet_strips.hpp"

namespace fortvec::schedule {
namespace {

// The source runs without some of what the translator knows, which the estimate leaves out.
constexpr double kHandicapAsWritten = 1.15;
// In cycles an iteration. The branches of a recurrence are harder to predict in strips, and the vector part
// no longer fills their waits.
constexpr double kLeastSavingBesideBranches = 2;

using LoopTest = std::function<bool(const Stmt&)>;

// The loops that count and hold no other that does.
std::vector<const Do*> innermost_loops(const Block& block, const LoopTest& counts) {
  std::vector<const Do*> loops;
  for_each_stmt(block, [&](const Stmt& stmt) {
    if (counts(stmt) && !any_stmt(stmt.as<Do>()->body, counts)) loops.push_back(stmt.as<Do>());
  });
  return loops;
}

double cost_of_loops(const Block& block, const ir::LowerOptions& options) {
  double cost = 0;
  for (const Stmt& stmt : block) {
    if (const Do* loop = stmt.as<Do>()) {
      cost += expected_trips(*loop) *
              (scalar_iteration_cost(*loop, options).throughput + cost_of_loops(loop->body, options));
    } else {
      for_each_block(stmt, [&](const Block& arm) { cost += cost_of_loops(arm, options); });
    }
  }
  return cost;
}

// An IF that only sets scalars needs no branch.
bool branches_in_recurrence(const Do& loop) {
  return std::ranges::any_of(loop.body, [](const Stmt& stmt) {
    return stmt.is<Recurrence>() &&
           std::ranges::any_of(element_uses(stmt.as<Recurrence>()->body),
                               [](const ElementUse& use) { return use.is_store && use.conditional; });
  });
}

}  // namespace

bool is_faster_as_written(const Scheduling& scheduling, const Block& original) {
  const ir::LowerOptions& options = scheduling.options;
  // A short loop that was written out counts as part of the one around it.
  const auto is_kept = [&](const Stmt& stmt) {
    const auto is_made_from_it = [&](const Stmt& made) {
      return made.is<Do>() && made.location == stmt.location;
    };
    return stmt.is<Do>() && any_stmt(scheduling.nest, is_made_from_it);
  };
  const std::vector<const Do*> written = innermost_loops(original, is_kept);
  if (options.force_vector || written.size() != 1 || has_outer_strips(scheduling.nest)) return false;
  const std::vector<const Do*> made = innermost_loops(scheduling.nest, &Stmt::is<Do>);
  const auto is_wholly_vector = [](const Do* loop) { return has_lanes(*loop) && !has_recurrence(*loop); };
  if (std::ranges::none_of(made, is_wholly_vector) && test_for_finds(*written.front(), options)) return true;
  // What follows a search runs the iteration that it found a second time.
  const auto is_search = [](const Do* loop) { return loop->vector && loop->vector->search; };
  if (!has_lanes(scheduling.nest) && std::ranges::any_of(made, is_search)) return true;
  const IterationCost own = scalar_iteration_cost(*written.front(), options);
  const double inner = cost_of_loops(written.front()->body, options);
  const double cost = own.cycles() + inner;
  const auto is_slower = [&](const Do* loop) {
    if (!has_lanes(*loop)) return scalar_iteration_cost(*loop, options).cycles() > kHandicapAsWritten * cost;
    const int lanes = loop->vector->shape.lanes;
    const bool branches = options.target.vector_length == 0 && branches_in_recurrence(*loop);
    const double in_strips = strip_cost(*loop, lanes, options) / lanes;
    if (!branches) return in_strips > kHandicapAsWritten * cost;
    // Where the source branches by GO TO, its estimate counts every way in full.
    const double in_scalars =
        std::min(own.throughput + inner, scalar_iteration_cost(*loop, options).throughput);
    return in_strips > in_scalars - kLeastSavingBesideBranches;
  };
  // A loop that is wholly vector in one version, such as that for unit strides, is worth the others.
  const auto gains = [&](const Do* loop) { return is_wholly_vector(loop) && !is_slower(loop); };
  return std::none_of(made.begin(), made.end(), gains) && std::any_of(made.begin(), made.end(), is_slower);
}

std::optional<Block> copy_for_guard(const Nest& nest, Unit& unit) {
  const auto is_unguarded = [](const Stmt& stmt) {
    const bool is_plain = stmt.is<Assign>() || stmt.is<If>() || stmt.is<Do>() || stmt.is<Label>() ||
                          stmt.is<GoTo>() || stmt.is<ArithmeticIf>() || stmt.is<ComputedGoTo>();
    return !is_plain || any_expr(stmt, has_call);
  };
  if (!nest.disjoint || any_stmt(nest.original, is_unguarded) || !nest.original.back().is<Do>() ||
      !analysis::normalize::outward_jumps(nest.original).empty()) {
    return {};
  }
  return copy_with_new_labels(nest.original, unit);
}

}  // namespace fortvec::schedule
