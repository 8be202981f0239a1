// Loops with exits, split into a search and the work before the exit. See rewrite.hpp.
#include <algorithm>

#include "analysis/exits.hpp"
#include "analysis/reasons.hpp"
#include "analysis/vectorize/rewrite.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::LoopBody;
using dependence::Scalar;
using dependence::Site;

// A search through what the loop itself moves, as in an insertion sort, is slow to start: its wide loads wait
// for the stores of the last run. So it takes over only after this many serial iterations.
constexpr int64_t kSerialLead = 16;

// Adds to `needed` the nodes that compute what the needed nodes fetch. False if that is more than scalars
// which are set earlier in the same iteration.
bool add_feeders(const LoopBody& body, const std::vector<dependence::Edge>& edges,
                 std::vector<bool>& needed) {
  std::vector<bool> is_fed(body.accesses.size());
  for (const dependence::Edge& edge : edges) {
    if (edge.kind == DependenceKind::True) is_fed[edge.sink] = true;
  }
  for (int access = static_cast<int>(body.accesses.size()) - 1; access >= 0; --access) {
    if (!needed[body.site_of(access).node]) continue;
    const ExprRef& expr = body.accesses[access].expr;
    if (is_fed[access] || (body.accesses[access].is_store && expr->op != Op::Variable)) return false;
    const Scalar* scalar = body.find_scalar(expr->symbol);
    if (scalar == nullptr) continue;
    if (scalar->exposed || scalar->symbol->storage->shared) return false;
    for (const int other : scalar->accesses) {
      if (other < access && body.accesses[other].is_store) needed[body.site_of(other).node] = true;
    }
  }
  return true;
}

// The needed nodes from `node` on. Those after an exit run only where it was not taken.
Block probe_from(size_t node, const Block& body, const std::vector<bool>& needed, const ExprRef& found) {
  Block probe;
  for (; node < body.size(); ++node) {
    if (!needed[node]) continue;
    if (!is_exit(body[node])) {
      probe.push_back(body[node]);
      continue;
    }
    probe.push_back(assignment(found, body[node].as<If>()->condition, body[node].location));
    Block rest = probe_from(node + 1, body, needed, found);
    if (!rest.empty()) probe.push_back({body[node].location, If{negation(found), std::move(rest), {}}});
    break;
  }
  return probe;
}

Stmt search_loop(const Stmt& stmt, const std::vector<bool>& needed, LabelId label, Workspace& workspace) {
  const Block& body = stmt.as<Do>()->body;
  ExprRef found;
  Block probe;
  if (std::count_if(body.begin(), body.end(), is_exit) > 1) {
    found = variable(workspace.new_helper("found", kLogical));
    probe = probe_from(0, body, needed, found);
  } else {
    for (size_t node = 0; !found; ++node) {
      if (is_exit(body[node])) {
        found = body[node].as<If>()->condition;
      } else if (needed[node]) {
        probe.push_back(body[node]);
      }
    }
  }
  VectorPlan plan{.search = true};
  const dependence::Stores set(probe);
  probe.push_back({stmt.location, If{found, {{stmt.location, GoTo{label, GoTo::Spelling::Exit}}}, {}}});
  // The search runs ahead of the other statements, so it must leave their scalars alone.
  for (const Symbol* scalar : set.symbols()) {
    const Symbol* own =
        workspace.is_helper(scalar) ? scalar : workspace.new_stand_in(scalar->name, scalar->type);
    substitute(probe, scalar, variable(own));
    plan.scalars.push_back({own, ScalarRole::Private, false});
  }
  Stmt search = with_body(stmt, std::move(probe));
  search.as<Do>()->vector = std::move(plan);
  return search;
}

// Whether the iterations before the exit leave anything behind.
bool has_lasting_effect(const LoopBody& body, const Block& statements, const Place& place) {
  const auto first_exit = std::find_if(statements.begin(), statements.end(), is_exit) - statements.begin();
  const auto lasts = [&](const Site& site) {
    const auto* assign = site.stmt->as<Assign>();
    if (assign == nullptr) return false;
    const Scalar* scalar = body.find_scalar(assign->target->symbol);
    return scalar == nullptr || scalar->exposed || site.node > first_exit || !site.guards.empty() ||
           place.is_live(scalar->symbol);
  };
  return std::any_of(body.sites.begin(), body.sites.end(), lasts);
}

bool searches_what_it_stores(const LoopBody& body, const std::vector<bool>& needed) {
  return std::any_of(body.accesses.begin(), body.accesses.end(), [&](const dependence::Access& access) {
    return access.expr->op == Op::Element && needed[body.sites[access.site].node] &&
           body.stores.changes(access.expr->symbol);
  });
}

// Whether each element that moves with the loop does so by its first subscript, one at a time. Only those can
// be read ahead.
bool runs_along_columns(const ExprRef& expr, const Do& loop) {
  return !any_node(expr, [&](const Expr& node) {
    if (node.op != Op::Element) return false;
    const auto moves = [&](const ExprRef& subscript) { return mentions(subscript, loop.index); };
    const std::optional<Polynomial> slope = Polynomial(node.operands[0]).coefficient_of(loop.index);
    return !slope || std::abs(slope->as_constant().value_or(2)) > 1 ||
           std::any_of(node.operands.begin() + 1, node.operands.end(), moves);
  });
}

// Appends the loop's first few iterations, and gives the loop over the rest.
Stmt after_serial_lead(const Stmt& stmt, int64_t step, Workspace& workspace, Block& code) {
  const Do& loop = *stmt.as<Do>();
  const ExprRef end =
      (Polynomial(loop.first) + Polynomial(step) * (kSerialLead - 1)).to_expr(loop.index->type);
  code.push_back(copy_with_new_labels({stmt}, workspace.context().unit)[0]);
  code.back().as<Do>()->last = binary(step > 0 ? Op::Min : Op::Max, loop.last, end);
  Stmt rest = stmt;
  rest.as<Do>()->first = variable(workspace.new_helper("start", loop.index->type));
  code.push_back(assignment(rest.as<Do>()->first, variable(loop.index), stmt.location));
  return rest;
}

}  // namespace

std::optional<Rewrite> search_backwards(const Stmt& stmt, const Place& place) {
  const Do& loop = *stmt.as<Do>();
  const If* test = loop.body.size() == 1 ? loop.body.front().as<If>() : nullptr;
  const int64_t step = integer_value(loop.step).value_or(0);
  // A search would keep the loops around it from running in lockstep.
  if (test == nullptr || !test->else_block.empty() || std::abs(step) != 1 || place.outer != nullptr ||
      place.options().for_printing || place.is_live(loop.index) || loop.index->type.kind < kInteger.kind ||
      is_shorter_than(loop, kSerialLead))
    return std::nullopt;
  const dependence::Stores set(loop.body);
  const auto is_independent = [&](const Stmt& inner) {
    const Assign* assign = inner.as<Assign>();
    return assign != nullptr && assign->target->op == Op::Variable &&
           !assign->target->symbol->storage->shared && !set.changes(assign->value) && !uses_characters(inner);
  };
  if (!std::ranges::all_of(test->then_block, is_independent) || set.changes(test->condition) ||
      set.changes_bounds(loop) || uses_characters(loop.body.front()) ||
      !runs_along_columns(test->condition, loop))
    return std::nullopt;

  const LabelId label = place.workspace.context().unit.new_label();
  const Block leave{{stmt.location, GoTo{label, GoTo::Spelling::Exit}}};
  Stmt search = with_body(stmt, {{loop.body.front().location, If{test->condition, leave}}});
  Do& backwards = *search.as<Do>();
  std::swap(backwards.first, backwards.last);
  backwards.step = integer_constant(-step, loop.index->type);
  backwards.vector = VectorPlan{.search = true};
  // Both ends are tested, since the index wraps round if it passes the least or greatest integer.
  const ExprRef found =
      binary(Op::And, binary(Op::GreaterEqual, variable(loop.index), step > 0 ? loop.first : loop.last),
             binary(Op::LessEqual, variable(loop.index), step > 0 ? loop.last : loop.first));
  return Rewrite{
      transform::kSearch,
      {std::move(search), {stmt.location, Label{label}}, {stmt.location, If{found, test->then_block}}}};
}

std::optional<Rewrite> split_at_exit(const Stmt& stmt, const Place& place) {
  const Do& loop = *stmt.as<Do>();
  Block tests_only;
  Block work_only;
  std::vector<bool> needed;
  for (const Stmt& node : loop.body) {
    needed.push_back(is_exit(node));
    tests_only.push_back(is_exit(node) ? Stmt{node.location, If{node.as<If>()->condition}} : node);
    if (!is_exit(node)) work_only.push_back(node);
  }
  if (any_stmt(work_only, is_leave) || any_stmt(tests_only, uses_characters)) return std::nullopt;
  const Stmt analysed = with_body(stmt, std::move(tests_only));
  const std::optional<LoopBody> body = dependence::scan_loop(*analysed.as<Do>());
  if (!body || body->stores.changes_bounds(loop)) return std::nullopt;
  const std::optional<dependence::Edges> edges = find_edges(*body, place.around, {});
  if (!edges || !add_feeders(*body, edges->edges, needed)) return std::nullopt;

  const LabelId label = place.workspace.context().unit.new_label();
  Rewrite rewrite{transform::kSearch};
  const std::optional<int64_t> step = integer_value(loop.step);
  const bool has_lead = step && !place.options().for_printing && searches_what_it_stores(*body, needed);
  const Stmt searched = has_lead ? after_serial_lead(stmt, *step, place.workspace, rewrite.code) : stmt;
  rewrite.code.push_back(search_loop(searched, needed, label, place.workspace));
  rewrite.code.push_back({stmt.location, Label{label}});
  const ExprRef stop = variable(place.workspace.new_helper("stop", loop.index->type));
  rewrite.code.push_back(assignment(stop, variable(loop.index), stmt.location));
  if (has_lasting_effect(*body, loop.body, place)) {
    Stmt before = with_body(searched, std::move(work_only));
    before.as<Do>()->last = simplify(binary(Op::Subtract, stop, loop.step));
    rewrite.add_loop(std::move(before));
  }
  rewrite.code.push_back(stmt);
  rewrite.code.back().as<Do>()->first = stop;
  return rewrite;
}

}  // namespace fortvec::analysis::vectorize
