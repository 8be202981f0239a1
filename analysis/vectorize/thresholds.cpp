#include "analysis/vectorize/thresholds.hpp"

#include <algorithm>
#include <set>

#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Edge;
using dependence::to_fitting_expr;

constexpr size_t kMostThresholds = 6;
constexpr size_t kMostConditions = 8;
// Shorter strips would cost the rest of a loop more than a part of it could gain.
constexpr int64_t kShortestPartialThreshold = 8;
// Strips of this length are as fast as longer ones, so a lag of this much costs nothing.
constexpr int64_t kLongEnoughLag = 32;

std::vector<Edge> shorter_than(const std::vector<Edge>& edges, int64_t length) {
  std::vector<Edge> kept;
  std::copy_if(edges.begin(), edges.end(), std::back_inserter(kept),
               [&](const Edge& edge) { return length == 0 || edge.distance.value_or(0) < length; });
  return kept;
}

// With every term on the side where it is positive.
ExprRef compare(Op op, const Polynomial& left, const Polynomial& right) {
  const Polynomial excess = left - right;
  Polynomial subtracted(std::max<int64_t>(-excess.constant_term(), 0));
  for (const Polynomial::Term& term : excess.terms()) {
    Polynomial product(-term.coefficient);
    for (const ExprRef& factor : term.factors) product = product * Polynomial(factor);
    if (term.coefficient < 0) subtracted = subtracted + product;
  }
  const ExprRef added = to_fitting_expr(excess + subtracted);
  if (added->op == Op::Constant) return binary(mirrored(op), to_fitting_expr(subtracted), added);
  return binary(op, added, to_fitting_expr(subtracted));
}

// An element's place in its array, as `start + slope * index`.
struct Line {
  Polynomial start;
  Polynomial slope;

  Polynomial at(const ExprRef& index) const { return start + slope * Polynomial(index); }
};

std::optional<Line> line_of(const Expr& element, const dependence::LoopBody& body) {
  const Polynomial offset =
      dependence::element_offset(element) + element.symbol->offset / element.type.bytes();
  const std::optional<Polynomial> slope = offset.coefficient_of(body.loop->index);
  if (!slope) return std::nullopt;
  Line line{offset.substitute(body.loop->index, 0), *slope};
  if (body.stores.changes(line.start) || body.stores.changes(line.slope)) return std::nullopt;
  return line;
}

ExprRef end_of(const Line& line, const Do& loop, Op which) {
  const std::optional<int64_t> slope = (line.slope * Polynomial(loop.step)).as_constant();
  const ExprRef first = to_fitting_expr(line.at(loop.first));
  const ExprRef last = to_fitting_expr(line.at(loop.last));
  if (!slope) return binary(which, first, last);
  return (*slope > 0) == (which == Op::Max) ? last : first;
}

ExprRef are_apart(const Line& source, const Line& sink, const Do& loop) {
  const auto is_below = [&](const Line& low, const Line& high) {
    return binary(Op::Less, end_of(low, loop, Op::Max), end_of(high, loop, Op::Min));
  };
  return binary(Op::Or, is_below(source, sink), is_below(sink, source));
}

// True where no iteration's `sink` is the `source` of an earlier iteration of its strip. Sets `in_strips`, if
// that is given, where this relies on the strip's length.
ExprRef never_meet(const Line& source, const Line& sink, const Do& loop, bool* in_strips) {
  if (!(source.slope == sink.slope)) return are_apart(source, sink, loop);
  const Polynomial gap = source.start - sink.start;
  const Polynomial stride = source.slope * Polynomial(loop.step);
  if (stride.is_zero()) return compare(Op::NotEqual, gap, 0);
  if (gap.is_zero()) return compare(Op::NotEqual, source.slope, 0);
  if (const std::optional<int64_t> constant = stride.as_constant()) {
    const int64_t sign = *constant > 0 ? 1 : -1;
    const Polynomial span = source.at(loop.last) - source.at(loop.first);
    ExprRef outside =
        binary(Op::Or, compare(Op::LessEqual, gap * sign, 0), compare(Op::Greater, gap * sign, span * sign));
    if (in_strips == nullptr) return outside;
    *in_strips = true;
    return binary(Op::Or, outside, compare(Op::GreaterEqual, gap * sign, stride * sign * kLongEnoughLag));
  }
  const ExprRef interleaved =
      binary(Op::Less, unary(Op::Abs, to_fitting_expr(gap)), unary(Op::Abs, to_fitting_expr(stride)));
  return binary(Op::Or, interleaved, are_apart(source, sink, loop));
}

ExprRef excuse_for(const Edge& edge, const dependence::LoopBody& body, bool* in_strips) {
  const Expr& source = *body.accesses[edge.source].expr;
  const Expr& sink = *body.accesses[edge.sink].expr;
  if (edge.distance || source.op != Op::Element || sink.op != Op::Element || source.type != sink.type)
    return nullptr;
  if (source.type.is(Category::Character) ||
      (source.symbol->offset - sink.symbol->offset) % source.type.bytes() != 0) {
    return nullptr;
  }
  const std::optional<Line> from = line_of(source, body);
  const std::optional<Line> to = line_of(sink, body);
  if (!from || !to) return nullptr;
  const ExprRef condition = never_meet(*from, *to, *body.loop, in_strips);
  // What every iteration works out, such as an offset from a table, can be tested once the loop is entered.
  const auto always_runs = [&](int access) { return body.sites[body.accesses[access].site].guards.empty(); };
  const bool is_safe =
      dependence::cannot_fault(condition) || (in_strips != nullptr && integer_value(body.loop->step) &&
                                              always_runs(edge.source) && always_runs(edge.sink));
  return condition->op != Op::Constant && is_safe ? condition : nullptr;
}

}  // namespace

void apply_constant_threshold(Candidate& candidate, const Place& place) {
  std::set<int64_t, std::greater<>> lengths;
  for (const Edge& edge : candidate.edges) {
    if (edge.distance.value_or(0) >= std::max(place.options().theta, 2) &&
        candidate.block_of(edge.source) == candidate.block_of(edge.sink)) {
      lengths.insert(*edge.distance);
    }
  }
  while (lengths.size() > kMostThresholds) lengths.erase(lengths.begin());
  for (const int64_t length : lengths) {
    Schedule schedule = make_schedule(candidate, shorter_than(candidate.edges, length), place.workspace);
    if (schedule.serial_work >= candidate.schedule.serial_work) continue;
    if (schedule.serial_work > 0 && length < kShortestPartialThreshold) continue;
    candidate.schedule = std::move(schedule);
    candidate.safe_length = length;
  }
  if (candidate.safe_length > 0) candidate.transforms.push_back(transform::kConstantThreshold);
}

void apply_versioning(Candidate& candidate, const Place& place) {
  std::vector<ExprRef> conditions;
  std::vector<Edge> edges = shorter_than(candidate.edges, candidate.safe_length);
  const size_t memory_arcs = edges.size();
  bool in_strips = false;
  for (auto obstacle = candidate.schedule.obstacles.rbegin(); obstacle != candidate.schedule.obstacles.rend();
       ++obstacle) {
    if (static_cast<size_t>(*obstacle) >= memory_arcs) return;
    const ExprRef condition =
        excuse_for(edges[*obstacle], candidate.body, place.options().for_printing ? nullptr : &in_strips);
    if (!condition) return;
    const auto is_same = [&](const ExprRef& earlier) { return same(earlier, condition); };
    if (std::none_of(conditions.begin(), conditions.end(), is_same)) conditions.push_back(condition);
    if (conditions.size() > kMostConditions) return;
    edges.erase(edges.begin() + *obstacle);
  }
  if (conditions.empty()) return;
  Schedule schedule = make_schedule(candidate, std::move(edges), place.workspace);
  if (schedule.serial_work > 0) return;
  candidate.schedule = std::move(schedule);
  if (in_strips && (candidate.safe_length == 0 || candidate.safe_length > kLongEnoughLag))
    candidate.safe_length = kLongEnoughLag;
  candidate.version = logical_constant(true);
  for (const ExprRef& condition : conditions)
    candidate.version = binary(Op::And, condition, candidate.version);
  candidate.transforms.push_back(transform::kVersioning);
}

}  // namespace fortvec::analysis::vectorize
