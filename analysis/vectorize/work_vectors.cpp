// Rewritings of a nest of two loops whose outer one is held back only by a vector that it uses as scratch.
// See rewrite.hpp.
#include <algorithm>

#include "analysis/reasons.hpp"
#include "analysis/vectorize/rewrite.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

bool has_same_subscripts(const Expr& left, const Expr& right) {
  return std::ranges::equal(left.operands, right.operands, [](const ExprRef& ours, const ExprRef& theirs) {
    return Polynomial(ours) == Polynomial(theirs);
  });
}

// The inner loop's only store to its array, if every iteration of the outer loop stores the same elements.
Block::const_iterator scratch_store(const Do& outer, const Do& inner, const dependence::Stores& stores) {
  return std::ranges::find_if(inner.body, [&](const Stmt& stmt) {
    const ExprRef& target = stmt.as<Assign>()->target;
    const auto is_rival = [&](const Stmt& other) {
      return &other != &stmt && other.as<Assign>()->target->symbol == target->symbol;
    };
    if (target->op != Op::Element || target->symbol->storage->shared ||
        std::ranges::any_of(inner.body, is_rival))
      return false;
    const auto is_fixed = [&](const ExprRef& subscript) { return !stores.changes(subscript); };
    return !mentions(target, outer.index) &&
           std::all_of(target->operands.begin() + 1, target->operands.end(), is_fixed) &&
           !stores.changes(Polynomial(target->operands[0]) - Polynomial::of(inner.index));
  });
}

}  // namespace

std::optional<Rewrite> carry_work_vector(const Stmt& nest, const Candidate& candidate, const Place& place) {
  const Do& outer = *nest.as<Do>();
  const Do& inner = *outer.body[0].as<Do>();
  const int64_t step = integer_value(inner.step).value_or(0);
  if (place.options().for_printing || std::abs(step) != 1 || inner.index->type.kind < kInteger.kind ||
      candidate.body.stores.changes_bounds(inner) || !dependence::cannot_fault(inner.first) ||
      !dependence::cannot_fault(inner.last) || place.is_live(inner.index) ||
      !std::ranges::all_of(inner.body, &Stmt::is<Assign>))
    return std::nullopt;
  const auto store = scratch_store(outer, inner, candidate.body.stores);
  if (store == inner.body.end()) return std::nullopt;

  const ExprRef& stored = store->as<Assign>()->target;
  if (stored->type.is(Category::Logical) || stored->type.is(Category::Character)) return std::nullopt;
  const ExprRef lagged =
      substitute(stored, inner.index, (Polynomial::of(inner.index) - step).to_expr(inner.index->type));
  const ExprRef newest = variable(place.workspace.new_helper(stored->symbol->name, stored->type));
  const ExprRef carried = variable(place.workspace.new_helper(stored->symbol->name, stored->type));
  Block body;
  bool is_stored = false;
  const auto held = [&](const ExprRef& node) -> ExprRef {
    if (node->op != Op::Element || node->symbol != stored->symbol) return nullptr;
    return has_same_subscripts(*node, *lagged)                ? carried
           : is_stored && has_same_subscripts(*node, *stored) ? newest
                                                              : nullptr;
  };
  for (const Stmt& stmt : inner.body) {
    const bool is_store = &stmt == &*store;
    const Assign& assign = *stmt.as<Assign>();
    body.push_back(assignment(is_store ? newest : rewrite(assign.target, held), rewrite(assign.value, held),
                              stmt.location));
    is_stored = is_stored || is_store;
  }
  if (mentions(body, stored->symbol) || !mentions(body, carried->symbol)) return std::nullopt;
  body.push_back(assignment(stored, newest, store->location));
  body.push_back(assignment(carried, newest, store->location));

  const Location location = outer.body[0].location;
  const If runs{binary(step > 0 ? Op::LessEqual : Op::GreaterEqual, inner.first, inner.last),
                {assignment(carried, substitute(lagged, inner.index, inner.first), location),
                 with_body(outer.body[0], std::move(body))}};
  Rewrite result{transform::kScalarReplacement};
  result.add_loop(with_body(nest, {{location, runs}}));
  return result;
}

}  // namespace fortvec::analysis::vectorize
