// Rewritings of a nest of two loops: turning a triangle round, reversal and skewing. See rewrite.hpp.
#include <algorithm>

#include "analysis/reasons.hpp"
#include "analysis/vectorize/break_recurrences.hpp"
#include "analysis/vectorize/idioms.hpp"
#include "analysis/vectorize/rewrite.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Edge;
using dependence::LoopBody;

// A diagonal of this many columns stays in the first-level cache.
constexpr int64_t kBandWidth = 32;
// Shorter ones do not repay their gathers and scatters.
constexpr int kShortestDiagonal = 12;

void simplify_subscripts(ExprRef& expr) {
  expr = rewrite(expr, [](const ExprRef& node) -> ExprRef {
    if (node->op != Op::Element) return nullptr;
    std::vector<ExprRef> subscripts;
    std::transform(node->operands.begin(), node->operands.end(), std::back_inserter(subscripts), simplify);
    return with_operands(*node, std::move(subscripts));
  });
}

// The bounds of the two loops once the inner one is outside.
class Triangle {
 public:
  explicit Triangle(const Do& outer) : outer_(outer), first_(outer.first), last_(outer.last) {}

  // Takes in a bound of the inner index, and gives its loosest value; null if it has no simple form.
  ExprRef turn(const Symbol* inner, const ExprRef& bound, bool is_lower) {
    const Polynomial value(bound);
    const std::optional<Polynomial> slope = value.coefficient_of(outer_.index);
    const int64_t sign = slope ? slope->as_constant().value_or(2) : 2;
    if (sign == 0) return bound;
    if (sign != 1 && sign != -1) return nullptr;
    const Polynomial limit = (Polynomial::of(inner) - value.substitute(outer_.index, 0)) * sign;
    const bool caps = is_lower == (sign > 0);
    ExprRef& tightened = caps ? last_ : first_;
    tightened = binary(caps ? Op::Min : Op::Max, tightened, limit.to_expr(outer_.index->type));
    return value.substitute(outer_.index, Polynomial(caps ? outer_.first : outer_.last)).to_expr(inner->type);
  }

  const ExprRef& first() const { return first_; }
  const ExprRef& last() const { return last_; }

 private:
  const Do& outer_;
  ExprRef first_;
  ExprRef last_;
};

// A long chain is worth breaking even if the new inner loop has to step across columns.
bool has_slow_recurrence(const Do& inner) {
  const auto is_slow = [](const Stmt& stmt) {
    const auto* assign = stmt.as<Assign>();
    return assign != nullptr && assign->target->op == Op::Element && work_of(assign->value) >= 2 &&
           !as_accumulation(stmt);
  };
  return std::any_of(inner.body.begin(), inner.body.end(), is_slow);
}

// New bounds are sums of the indices and the old bounds, which a short integer may not hold.
bool may_combine_indices(const Do& outer, const Do& inner) {
  return integer_value(outer.step) == 1 && integer_value(inner.step) == 1 &&
         outer.index->type == inner.index->type && outer.index->type.kind >= kInteger.kind;
}

bool may_interchange(const Do& outer, const Place& place) {
  const Do& inner = *outer.body[0].as<Do>();
  const std::optional<LoopBody> body = dependence::scan_loop(outer);
  if (!body || place.is_live(outer.index) || body->stores.changes_bounds(outer)) return false;
  dependence::Stores others(inner.body);
  others.add(inner.index);
  if (others.changes_bounds(inner) || !dependence::cannot_fault(inner.first) ||
      !dependence::cannot_fault(inner.last)) {
    return false;
  }
  const auto minds_order = [&](const dependence::Scalar& scalar) {
    return scalar.exposed || place.is_live(scalar.symbol);
  };
  if (std::any_of(body->scalars.begin(), body->scalars.end(), minds_order)) return false;
  const std::optional<dependence::Edges> edges = find_edges(*body, place.around, {});
  const auto prevents = [](const Edge& edge) {
    return !edge.inner.empty() && (edge.inner[0].directions & kAfter) != 0;
  };
  return edges && std::none_of(edges->edges.begin(), edges->edges.end(), prevents);
}

// The array of a store that overwrites what it stored earlier, at a later point of the inner loop.
const Symbol* overwritten_backwards(const Candidate& candidate) {
  for (const int obstacle : candidate.schedule.obstacles) {
    const Edge& arc = candidate.schedule.arcs[obstacle];
    if (arc.source == arc.sink && !arc.inner.empty() && arc.inner[0].directions == kAfter) {
      return candidate.body.accesses[arc.source].expr->symbol;
    }
  }
  return nullptr;
}

bool runs_in_any_order(const Do& loop, const Place& place) {
  const std::optional<LoopBody> body = dependence::scan_loop(loop);
  if (!body || body->stores.changes_bounds(loop) || place.is_live(loop.index)) return false;
  const auto minds_order = [&](const dependence::Scalar& scalar) {
    return scalar.exposed || place.is_live(scalar.symbol);
  };
  if (std::any_of(body->scalars.begin(), body->scalars.end(), minds_order)) return false;
  const std::optional<dependence::Edges> edges = find_edges(*body, place.around, {});
  return edges && std::none_of(edges->edges.begin(), edges->edges.end(),
                               [](const Edge& edge) { return edge.carried; });
}

}  // namespace

std::optional<Rewrite> reverse_inner_loop(const Stmt& nest, const Candidate& candidate, const Place& place) {
  const Symbol* array = overwritten_backwards(candidate);
  Stmt inner = nest.as<Do>()->body[0];
  Do& loop = *inner.as<Do>();
  if (array == nullptr || std::abs(integer_value(loop.step).value_or(0)) != 1) return std::nullopt;
  const auto stores = [&](const Stmt& stmt) {
    return stmt.is<Assign>() && stmt.as<Assign>()->target->symbol == array;
  };
  const auto fetches = [&](const Stmt& stmt) {
    return !stmt.is<Assign>() || mentions(stmt.as<Assign>()->value, array);
  };
  const auto store = std::find_if(loop.body.begin(), loop.body.end(), stores);
  if (store == loop.body.end() || std::any_of(loop.body.begin(), store + 1, fetches)) return std::nullopt;
  const dependence::Surroundings around(place.around, *nest.as<Do>());
  if (!runs_in_any_order(loop, {place.workspace, around, &place, {}, &nest.as<Do>()->body}))
    return std::nullopt;
  if (std::any_of(store, loop.body.end(), fetches))
    forward_store(loop.body, store - loop.body.begin(), place.workspace);
  const Polynomial mirror = Polynomial(loop.first) + Polynomial(loop.last) - Polynomial::of(loop.index);
  substitute(loop.body, loop.index, mirror.to_expr(loop.index->type));
  update_stmts(loop.body, [](Stmt& stmt) { update_exprs(stmt, simplify_subscripts); });
  Rewrite rewrite{transform::kReversal};
  rewrite.add_loop(with_body(nest, {std::move(inner)}));
  return rewrite;
}

std::optional<Rewrite> skew(const Stmt& nest, const Candidate& candidate, const Place& place) {
  const Do& outer = *nest.as<Do>();
  const Do& inner = *outer.body[0].as<Do>();
  if (!may_combine_indices(outer, inner)) return std::nullopt;
  if (candidate.body.stores.changes_bounds(inner) || is_shorter_than(outer, kShortestDiagonal) ||
      is_shorter_than(inner, kShortestDiagonal))
    return std::nullopt;
  const auto is_stencil = [](const Edge& edge) {
    return !edge.carried || (edge.distance && !edge.inner.empty() && edge.inner[0].distance);
  };
  if (!std::all_of(candidate.edges.begin(), candidate.edges.end(), is_stencil) ||
      !may_interchange(outer, place))
    return std::nullopt;

  const Type type = outer.index->type;
  const Symbol* band = place.workspace.new_helper("band", type);
  const Symbol* wave = place.workspace.new_helper("wave", type);
  const bool in_bands = !place.options().for_printing;
  const ExprRef low = in_bands ? variable(band) : outer.first;
  const ExprRef high =
      in_bands ? binary(Op::Min, (Polynomial(low) + (kBandWidth - 1)).to_expr(type), outer.last) : outer.last;
  const auto across = [&](const ExprRef& index) {
    return (Polynomial::of(wave) - Polynomial(index)).to_expr(type);
  };
  const auto sum = [&](const ExprRef& left, const ExprRef& right) {
    return (Polynomial(left) + Polynomial(right)).to_expr(type);
  };
  Do diagonal{outer.index, binary(Op::Max, low, across(inner.last)),
              binary(Op::Min, high, across(inner.first)), outer.step, inner.body};
  substitute(diagonal.body, inner.index, across(variable(outer.index)));
  update_stmts(diagonal.body, [](Stmt& stmt) { update_exprs(stmt, simplify_subscripts); });
  const Location location = outer.body[0].location;
  Stmt loop{location, Do{wave,
                         sum(inner.first, low),
                         sum(inner.last, high),
                         outer.step,
                         {{nest.location, std::move(diagonal)}}}};
  if (in_bands)
    loop = {location, Do{band, outer.first, outer.last, integer_constant(kBandWidth, type), {loop}}};
  Rewrite rewrite{transform::kSkewing};
  rewrite.add_loop(std::move(loop));
  return rewrite;
}

int outer_stride_advantage(const Do& nest) {
  std::vector<const Symbol*> inner;
  int advantage = 0;
  const auto judge = [&](const ExprRef& node) {
    if (node->op != Op::Element) return;
    const auto runs_down = [&](const Symbol* index) { return mentions(node->operands[0], index); };
    advantage +=
        (runs_down(nest.index) ? 1 : 0) - (std::any_of(inner.begin(), inner.end(), runs_down) ? 1 : 0);
    // An element that does not move with a loop is as good as contiguous along it.
    advantage +=
        (mentions(node, nest.index) ? 0 : 1) -
        (std::any_of(inner.begin(), inner.end(), [&](const Symbol* index) { return mentions(node, index); })
             ? 0
             : 1);
  };
  for_each_stmt(nest.body, [&](const Stmt& stmt) {
    if (const auto* loop = stmt.as<Do>()) inner.push_back(loop->index);
    if (!inner.empty()) for_each_expr(stmt, [&](const ExprRef& expr) { for_each_node(expr, judge); });
  });
  return advantage;
}

std::optional<Rewrite> interchange_triangle(const Stmt& nest, bool inner_is_vector, const Place& place) {
  const Do& outer = *nest.as<Do>();
  const Do& inner = *outer.body[0].as<Do>();
  if (!may_combine_indices(outer, inner)) return std::nullopt;
  if (!mentions(inner.first, outer.index) && !mentions(inner.last, outer.index)) return std::nullopt;
  const int advantage = outer_stride_advantage(outer);
  if (advantage <= 0 && (inner_is_vector || (advantage < 0 && !has_slow_recurrence(inner))))
    return std::nullopt;
  Triangle triangle(outer);
  const ExprRef first = triangle.turn(inner.index, inner.first, true);
  const ExprRef last = triangle.turn(inner.index, inner.last, false);
  if (!first || !last || !may_interchange(outer, place)) return std::nullopt;
  const Stmt new_inner{nest.location,
                       Do{outer.index, triangle.first(), triangle.last(), outer.step, inner.body}};
  Rewrite rewrite{transform::kInterchange};
  rewrite.add_loop({outer.body[0].location, Do{inner.index, first, last, inner.step, {new_inner}}});
  return rewrite;
}

}  // namespace fortvec::analysis::vectorize
