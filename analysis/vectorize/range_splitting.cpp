// Cutting a loop's index range so that no dependence cycle lies within a part. See rewrite.hpp.
#include "analysis/dependence/symbolic.hpp"
#include "analysis/reasons.hpp"
#include "analysis/vectorize/rewrite.hpp"
#include "frontend/build.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Edge;

// Where the index range is to be cut.
struct RangeCut {
  Polynomial at;
  bool is_crossing = false;  // the halves are `index <= at` and the rest; else `at` is one special iteration
  bool isolates = false;     // that iteration can stay with neither those before it nor those after
  bool is_masked = false;    // the fixed element may never be reached, so `at` may be a sentinel
};

std::optional<RangeCut> cut_in_dimension(const Polynomial& stored, const Polynomial& other,
                                         const dependence::LoopBody& body) {
  const Symbol* index = body.loop->index;
  const std::optional<Polynomial> stored_slope = stored.coefficient_of(index);
  const std::optional<Polynomial> other_slope = other.coefficient_of(index);
  if (!stored_slope || !other_slope || *stored_slope == *other_slope) return std::nullopt;
  const Polynomial gap = other.substitute(index, 0) - stored.substitute(index, 0);
  const bool crosses = (*stored_slope + *other_slope).is_zero();
  if (body.stores.changes(gap) || (!crosses && !stored_slope->is_zero() && !other_slope->is_zero()))
    return std::nullopt;
  const std::optional<Polynomial> at =
      gap.divide_exactly(crosses ? *stored_slope : *stored_slope - *other_slope);
  if (!at) return std::nullopt;
  if (!crosses) return RangeCut{*at, false, stored_slope->is_zero()};
  return RangeCut{Polynomial(binary(Op::Divide, at->to_expr(index->type), integer_constant(2))), true};
}

std::optional<RangeCut> cut_for(const Edge& edge, const dependence::LoopBody& body) {
  const bool source_stores = body.accesses[edge.source].is_store;
  const dependence::Access& store = body.accesses[source_stores ? edge.source : edge.sink];
  const dependence::Access& other = body.accesses[source_stores ? edge.sink : edge.source];
  if (edge.distance || store.expr->symbol != other.expr->symbol) return std::nullopt;
  for (size_t i = 0; i < store.expr->operands.size(); ++i) {
    std::optional<RangeCut> cut =
        cut_in_dimension(Polynomial(store.expr->operands[i]), Polynomial(other.expr->operands[i]), body);
    if (!cut) continue;
    cut->isolates = !cut->is_crossing && (cut->isolates || other.site > store.site);
    const dependence::Access& fixed = mentions(store.expr->operands[i], body.loop->index) ? other : store;
    cut->is_masked = !cut->is_crossing && !body.sites[fixed.site].guards.empty();
    return cut;
  }
  return std::nullopt;
}

// Works in the direction of the loop: "after" means in a later iteration.
class RangeSplitter {
 public:
  RangeSplitter(const Stmt& stmt, const Place& place, int64_t step)
      : stmt_(stmt),
        loop_(*stmt.as<Do>()),
        place_(place),
        step_(step),
        first_(loop_.first),
        last_(loop_.last) {}

  Rewrite split(const RangeCut& cut) {
    rewrite_.transform = cut.is_crossing ? transform::kCrossingThreshold : transform::kIndexSplitting;
    const Polynomial end = cut.is_crossing && step_ < 0 ? cut.at + 1 : cut.at;
    if (cut.isolates) {
      add_piece(std::nullopt, end - step_, true);
      add_piece(end, end, false);
    } else {
      add_piece(std::nullopt, end, true);
    }
    add_piece(end + step_, std::nullopt, true);
    if (place_.is_live(loop_.index)) {
      rewrite_.code.push_back(
          assignment(variable(loop_.index), later_of(first_, last_ + step_), stmt_.location));
    }
    return std::move(rewrite_);
  }

 private:
  bool never_before(const Polynomial& left, const Polynomial& right) const {
    return proves_nonnegative(place_.around, (left - right) * step_);
  }

  ExprRef choose(const Polynomial& left, const Polynomial& right, bool later) const {
    const Type type = loop_.index->type;
    if (never_before(left, right)) return (later ? left : right).to_expr(type);
    if (never_before(right, left)) return (later ? right : left).to_expr(type);
    return binary(later == (step_ > 0) ? Op::Max : Op::Min, left.to_expr(type), right.to_expr(type));
  }

  ExprRef later_of(const Polynomial& left, const Polynomial& right) const {
    return choose(left, right, true);
  }

  void add_piece(const std::optional<Polynomial>& from, const std::optional<Polynomial>& to, bool vectorize) {
    if (never_before(from.value_or(first_), last_ + step_) || (to && never_before(first_, *to + step_)))
      return;
    Stmt piece = stmt_;
    if (from) piece.as<Do>()->first = later_of(first_, *from);
    if (to) piece.as<Do>()->last = choose(last_, *to, false);
    if (vectorize && !(to && never_before(first_, *to))) {
      rewrite_.add_loop(std::move(piece));
    } else {
      rewrite_.code.push_back(std::move(piece));
    }
  }

  const Stmt& stmt_;
  const Do& loop_;
  const Place& place_;
  int64_t step_;
  Polynomial first_;
  Polynomial last_;
  Rewrite rewrite_;
};

}  // namespace

std::optional<Rewrite> split_index_range(const Candidate& candidate, const Place& place) {
  const Do& loop = candidate.loop();
  const int64_t step = integer_value(loop.step).value_or(0);
  if ((step != 1 && step != -1) || candidate.body.stores.changes_bounds(loop)) return std::nullopt;
  std::optional<RangeCut> chosen;
  for (const int obstacle : candidate.schedule.obstacles) {
    const Edge& arc = candidate.schedule.arcs[obstacle];
    const std::optional<RangeCut> cut = cut_for(arc, candidate.body);
    if (!cut && arc.kind == DependenceKind::True && arc.distance == 1) return std::nullopt;
    if (!cut || !dependence::cannot_fault(cut->at.to_expr(loop.index->type))) continue;
    if (!chosen || (cut->isolates && cut->at == chosen->at)) chosen = cut;
  }
  if (!chosen) return std::nullopt;
  Rewrite rewrite = RangeSplitter(candidate.stmt, place, step).split(*chosen);
  if (!chosen->is_masked) return rewrite;
  // The iterations on either side of the cut must not wrap round.
  const int64_t huge = INT64_MAX >> (64 - 8 * loop.index->type.kind);
  const ExprRef fits =
      binary(Op::Less, unary(Op::Abs, chosen->at.to_expr(kInteger8)), integer_constant(huge, kInteger8));
  if (logical_value(fits) == false) return std::nullopt;
  if (logical_value(fits) == true) return rewrite;
  rewrite.guard = fits;
  rewrite.otherwise = {candidate.stmt};
  return rewrite;
}

}  // namespace fortvec::analysis::vectorize
