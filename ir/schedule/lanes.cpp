#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/eligibility.hpp"
#include "ir/schedule/shapes.hpp"

namespace fortvec::schedule {
namespace {

constexpr int kNarrowestBytes = 16;
// Vector code has to promise this much, since its estimate is the less certain.
constexpr double kMargin = 0.95;
// In cycles an iteration. Light work hides in the waits of a recurrence anyway.
constexpr double kLeastSavingBesideRecurrence = 0.4;

// Such a sum often starts afresh in an outer loop. With fewer instructions, the next can begin before it
// ends.
bool only_sums_recur(const Do& loop) {
  const auto is_sum = [](const Stmt& stmt) {
    const Assign* assign = stmt.as<Assign>();
    return assign != nullptr && assign->target->op == Op::Variable &&
           (assign->value->op == Op::Add || assign->value->op == Op::Subtract) &&
           same(assign->value->operands[0], assign->target);
  };
  return std::ranges::all_of(loop.body, [&](const Stmt& stmt) {
    return !stmt.is<Recurrence>() || std::ranges::all_of(stmt.as<Recurrence>()->body, is_sum);
  });
}

class LaneChooser {
 public:
  explicit LaneChooser(Scheduling& scheduling) : scheduling_(scheduling), options_(scheduling.options) {}

  // Gives the cost of the loops in the block, as marked.
  double choose(Block& block) {
    double cost = 0;
    for (Stmt& stmt : block) cost += choose(stmt);
    return cost;
  }

 private:
  double choose(Stmt& stmt) {
    if (stmt.is<Do>()) return choose(*stmt.as<Do>(), stmt.location);
    double cost = 0;
    update_blocks(stmt, [&](Block& inner) { cost += choose(inner); });
    return cost;
  }

  struct Choice {
    int lanes = 1;
    double cost = 0;
  };

  // A lag or a short loop may suit a narrower register, where masks do not depend on its width.
  Choice best_width(const Do& loop) const {
    const ir::Target& target = options_.target;
    const int widest = lanes_for(loop, target);
    const int narrowest = target.mask_registers ? widest * kNarrowestBytes / target.vector_bytes : widest;
    const int64_t lag = target.vector_length > 0 ? 0 : loop.vector->safe_length;
    Choice best;
    for (int lanes = widest; lanes >= narrowest; lanes /= 2) {
      if (lag > 0 && lanes > lag) continue;
      const double cost = vector_loop_cost(loop, lanes, options_);
      if (best.lanes == 1 || cost < 0.9 * best.cost || expected_trips(loop) <= lanes) best = {lanes, cost};
      if (lag == 0 && expected_trips(loop) > lanes / 2.0) break;
    }
    return best;
  }

  double choose(Do& loop, Location location) {
    double inner_cost = 0;
    double cycle_loops_cost = 0;  // which the lanes of this loop do not lessen
    for (Stmt& stmt : loop.body) {
      const double cost = choose(stmt);
      inner_cost += cost;
      if (stmt.is<Recurrence>()) cycle_loops_cost += cost;
    }
    const double serial =
        expected_trips(loop) * (scalar_iteration_cost(loop, options_).cycles() + inner_cost);
    if (!loop.vector) return serial;
    if (const std::string_view obstacle = obstacle_to_lanes(loop, options_.target, options_.fast_math);
        !obstacle.empty()) {
      return passed_over(location, obstacle, serial);
    }
    Choice choice = best_width(loop);
    choice.cost += expected_trips(loop) * cycle_loops_cost;
    if (choice.lanes == 1) return passed_over(location, "its lag is shorter than a register", serial);
    const bool has_inner_lanes = has_lanes(loop.body);
    if (!options_.force_vector || has_inner_lanes) {
      if (expected_trips(loop) < options_.theta)
        return passed_over(location, "it is shorter than theta", serial);
      const double least_saving = has_recurrence(loop) && !only_sums_recur(loop)
                                      ? kLeastSavingBesideRecurrence * expected_trips(loop)
                                      : 0;
      if (choice.cost > kMargin * serial - least_saving) {
        return passed_over(location, has_inner_lanes ? "" : kScalarIsFaster, serial);
      }
    }
    clear_lanes(loop.body);
    loop.vector->shape.lanes = choice.lanes;
    return choice.cost;
  }

  // Loops inside a Recurrence run on their own, and keep their lanes.
  static void clear_lanes(Block& block) {
    for (Stmt& stmt : block) {
      if (stmt.is<Recurrence>()) continue;
      if (Do* inner = stmt.as<Do>(); inner != nullptr && inner->vector) inner->vector->shape.lanes = 1;
      update_blocks(stmt, clear_lanes);
    }
  }

  double passed_over(Location location, std::string_view why, double cost) const {
    if (scheduling_.verdicts != nullptr && !why.empty()) (*scheduling_.verdicts)[location].note = why;
    return cost;
  }

  Scheduling& scheduling_;
  const ir::LowerOptions& options_;
};

}  // namespace

void choose_lanes(Scheduling& scheduling) { LaneChooser(scheduling).choose(scheduling.nest); }

}  // namespace fortvec::schedule
