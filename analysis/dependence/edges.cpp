// Each pair of accesses is tested in stages, the cheap and common first. An equation with no unknown, or with
// one index at the same coefficient on both sides, is solved exactly on sight. What is left goes to the
// general solver, once for each direction of this loop and then, if it carries the pair, of each inner loop.
#include "analysis/dependence/edges.hpp"

#include <algorithm>

#include "analysis/dependence/equations.hpp"

namespace fortvec::analysis::dependence {
namespace {

constexpr size_t kMostPairs = 60000;

Direction direction_of(int64_t distance) {
  if (distance == 0) return kSame;
  return distance > 0 ? kBefore : kAfter;
}

LoopRelation reversed(LoopRelation relation) {
  const uint8_t old = relation.directions;
  relation.directions =
      (old & kSame) | ((old & kBefore) != 0 ? kAfter : 0) | ((old & kAfter) != 0 ? kBefore : 0);
  if (relation.distance) relation.distance = -*relation.distance;
  return relation;
}

class EdgeFinder {
 public:
  EdgeFinder(const LoopBody& body, const Surroundings& around, bool may_assume, Edges& found)
      : body_(body),
        symbolic_(body.stores, around, body.accesses.size()),
        model_(body, symbolic_),
        equations_(body, around, symbolic_, model_, may_assume ? &found.assumptions : nullptr),
        edges_(found.edges) {}

  // `first` is not after `second` in the body.
  void test(int first, int second) {
    std::optional<LinearSystem> system = equations_.equate(first, second);
    if (!system) return;
    const Site& from = body_.site_of(first);
    const Site& to = body_.site_of(second);
    system_ = std::move(*system);
    if (!solve_on_sight(from, to)) return;
    if (needs_solver_ && !symbolic_.is_exhausted()) {
      model_.add_bounds(from, false, system_.nonnegative);
      model_.add_bounds(to, true, system_.nonnegative);
    }
    const bool is_own_concern = common_.size() == 1 && &from != &to && !exclude_each_other(from, to);
    if (is_own_concern && allows(0, kSame)) edges_.push_back({first, second, kind(first, second), false, 0});
    if (allows(0, kBefore)) add_carried(first, second, kBefore);
    if (first != second && allows(0, kAfter)) add_carried(second, first, kAfter);
  }

 private:
  struct Common {
    const LoopModel* model = nullptr;
    std::optional<int64_t> gain;  // of the loop's unknown, from the first moment to the second
  };

  DependenceKind kind(int source, int sink) const {
    return kind_of(body_.accesses[source], body_.accesses[sink]);
  }

  // False if the two never meet.
  bool solve_on_sight(const Site& from, const Site& to) {
    common_.assign(1, {&model_.loop_at(from, 0)});
    for (size_t i = 0; i < from.loops.size() && i < to.loops.size() && from.loops[i] == to.loops[i]; ++i) {
      common_.push_back({&model_.loop_at(from, i + 1)});
    }
    needs_solver_ = !system_.nonnegative.empty();
    for (const Form& equation : system_.zero) {
      if (equation.terms.empty()) return false;
      const auto loop = std::find_if(common_.begin(), common_.end(), [&](const Common& common) {
        return equation.terms.size() == 2 && equation.terms[0].unknown == common.model->unknown &&
               equation.terms[1] ==
                   Form::Term{Symbolic::second(common.model->unknown), -equation.terms[0].coefficient};
      });
      if (loop == common_.end()) {
        needs_solver_ = true;
        continue;
      }
      const int64_t gain = equation.constant / equation.terms[0].coefficient;
      if (equation.constant % equation.terms[0].coefficient != 0 || loop->gain.value_or(gain) != gain)
        return false;
      loop->gain = gain;
      // Only the bounds can say whether the loop is long enough for a distance.
      needs_solver_ |= gain > 1 || gain < -1;
    }
    return true;
  }

  std::optional<int64_t> distance_at(size_t depth) const {
    const Common& loop = common_[depth];
    if (!loop.gain || loop.model->pace == 0 || *loop.gain % loop.model->pace != 0) return std::nullopt;
    return *loop.gain / loop.model->pace;
  }

  void constrain(size_t depth, Direction direction, LinearSystem& system) const {
    const LoopModel& loop = *common_[depth].model;
    if (loop.pace == 0) return;
    Form advance;
    advance.add(Symbolic::second(loop.unknown), (loop.pace > 0) == (direction == kBefore) ? 1 : -1);
    advance.add(loop.unknown, -advance.terms[0].coefficient);
    if (direction == kSame) {
      system.zero.push_back(std::move(advance));
    } else {
      system.nonnegative.push_back(advance.plus(-1));
    }
  }

  bool allows(size_t depth, Direction direction, std::optional<Direction> outermost = std::nullopt) {
    if (const std::optional<int64_t> distance = distance_at(depth)) {
      if (direction_of(*distance) != direction) return false;
      if (depth > 0) return true;
    }
    if (!needs_solver_ || symbolic_.is_exhausted()) return true;
    LinearSystem system = system_;
    constrain(depth, direction, system);
    if (outermost) constrain(0, *outermost, system);
    return symbolic_.may_be_solvable(std::move(system));
  }

  void add_carried(int source, int sink, Direction direction) {
    Edge edge{source, sink, kind(source, sink), true, distance_at(0)};
    if (edge.distance) edge.distance = std::abs(*edge.distance);
    for (size_t depth = 1; depth < common_.size(); ++depth) {
      LoopRelation relation{common_[depth].model->loop, 0, distance_at(depth)};
      for (const Direction inner : {kBefore, kSame, kAfter}) {
        if (allows(depth, inner, direction)) relation.directions |= inner;
      }
      if (relation.directions == 0) return;
      if (relation.directions == kSame) relation.distance = 0;
      edge.inner.push_back(direction == kBefore ? relation : reversed(relation));
    }
    edges_.push_back(std::move(edge));
  }

  const LoopBody& body_;
  Symbolic symbolic_;
  IterationModel model_;
  EquationBuilder equations_;
  std::vector<Edge>& edges_;

  // Of the pair in hand.
  LinearSystem system_;
  std::vector<Common> common_;
  bool needs_solver_ = false;
};

bool is_worth_testing(const Access& first, const Access& second, bool with_scalars) {
  if (!first.is_store && !second.is_store) return false;
  if (first.expr->symbol->storage != second.expr->symbol->storage) return false;
  return with_scalars || first.expr->op == Op::Element || first.expr->symbol != second.expr->symbol;
}

}  // namespace

DependenceKind kind_of(const Access& source, const Access& sink) {
  if (!source.is_store) return DependenceKind::Anti;
  return sink.is_store ? DependenceKind::Output : DependenceKind::True;
}

std::optional<Edges> find_edges(const LoopBody& body, const Surroundings& around, EdgeOptions options) {
  Edges found;
  EdgeFinder finder(body, around, options.may_assume, found);
  const int count = static_cast<int>(body.accesses.size());
  size_t pairs = 0;
  for (int store = 0; store < count; ++store) {
    if (!body.accesses[store].is_store) continue;
    for (int other = 0; other < count; ++other) {
      if (other < store && body.accesses[other].is_store) continue;
      if (!is_worth_testing(body.accesses[store], body.accesses[other], options.with_scalars)) continue;
      if (++pairs > kMostPairs) return std::nullopt;
      finder.test(std::min(store, other), std::max(store, other));
    }
  }
  return found;
}

}  // namespace fortvec::analysis::dependence
