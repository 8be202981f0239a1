#include "simulator/codegen/order_vectors.hpp"

#include <algorithm>
#include <optional>

namespace fortvec::simulator::codegen {
namespace {

// Playing out costs the fourth power of this.
constexpr size_t kMostPlayedOut = 48;

struct Position {
  Sketch sketch;
  StepSet left;
  std::vector<size_t> in_source_order;  // the same steps

  void issue(size_t index) {
    sketch.issue(index);
    left.reset(index);
    std::erase(in_source_order, index);
  }

  // The source's next step is always allowed, since the source's order needs few registers.
  bool allows(size_t index, const std::vector<StepSet>& ancestors) const {
    return index == in_source_order[0] || ((ancestors[index] & left).none() && !sketch.crowds(index));
  }

  size_t first_to_issue(const std::vector<StepSet>& ancestors) const {
    std::pair<int64_t, size_t> first{std::numeric_limits<int64_t>::max(), 0};
    for (const size_t index : in_source_order) {
      if (allows(index, ancestors)) first = std::min(first, {sketch.earliest(index), index});
    }
    return first.second;
  }
};

int64_t played_out(Position position, size_t choice, const std::vector<StepSet>& ancestors) {
  position.issue(choice);
  while (position.left.any()) position.issue(position.first_to_issue(ancestors));
  return position.sketch.busy_until();
}

size_t best_choice(const Position& position, const std::vector<StepSet>& ancestors) {
  size_t best = position.first_to_issue(ancestors);
  if (position.in_source_order.size() > kMostPlayedOut) return best;
  const size_t greedy = best;
  std::optional<int64_t> soonest;
  for (const size_t index : position.in_source_order) {
    if (index == greedy || !position.allows(index, ancestors)) continue;
    if (!soonest) soonest = played_out(position, greedy, ancestors);
    const int64_t end = played_out(position, index, ancestors);
    if (end >= *soonest) continue;
    soonest = end;
    best = index;
  }
  return best;
}

}  // namespace

std::vector<size_t> order_vectors(const Sketch& sketch, const StepSet& vectors,
                                  const std::vector<StepSet>& ancestors) {
  Position position{sketch, vectors};
  for (size_t index = 0; index < ancestors.size(); ++index) {
    if (vectors[index]) position.in_source_order.push_back(index);
  }
  std::vector<size_t> order;
  while (position.left.any()) {
    order.push_back(best_choice(position, ancestors));
    position.issue(order.back());
  }
  return order;
}

}  // namespace fortvec::simulator::codegen
