#include "ir/schedule/as_written.hpp"

#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"

namespace fortvec::schedule {
namespace {

// The source runs without the knowledge that its arguments are apart, which the estimate leaves out.
constexpr double kHandicapAsWritten = 1.15;
constexpr int kMostTripsWrittenOut = 8;

std::vector<const Do*> innermost_loops(const Block& block) {
  std::vector<const Do*> loops;
  for_each_stmt(block, [&](const Stmt& stmt) {
    if (const Do* loop = stmt.as<Do>(); loop != nullptr && !has_loop(loop->body)) loops.push_back(loop);
  });
  return loops;
}

bool has_outer_strips(const Block& block) {
  return any_stmt(block, [](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    return loop != nullptr && loop->vector && !loop->vector->shape.is_serial() && has_loop(loop->body);
  });
}

}  // namespace

bool is_faster_as_written(const Scheduling& scheduling, const Block& original) {
  const ir::LowerOptions& options = scheduling.options;
  const std::vector<const Do*> written = innermost_loops(original);
  if (options.force_vector || written.size() != 1 || has_outer_strips(scheduling.nest)) return false;
  // Such a loop may have been written out in the one around it, whose iterations are then no match for its
  // own.
  if (expected_trips(*written.front()) <= kMostTripsWrittenOut) return false;
  const double limit = kHandicapAsWritten * scalar_iteration_cost(*written.front(), options).cycles();
  const auto is_slower = [&](const Do* loop) {
    if (!has_lanes(*loop)) return scalar_iteration_cost(*loop, options).cycles() > limit;
    const int lanes = loop->vector->shape.lanes;
    return strip_cost(*loop, lanes, options) > limit * lanes;
  };
  // A loop that is wholly vector in one version, such as that for unit strides, is worth the others.
  const auto gains = [&](const Do* loop) {
    return has_lanes(*loop) && !has_recurrence(*loop) && !is_slower(loop);
  };
  const std::vector<const Do*> made = innermost_loops(scheduling.nest);
  return std::none_of(made.begin(), made.end(), gains) && std::any_of(made.begin(), made.end(), is_slower);
}

}  // namespace fortvec::schedule
