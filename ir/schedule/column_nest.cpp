#include "ir/schedule/column_nest.hpp"

#include "analysis/dependence/dependence.hpp"
#include "analysis/dependence/stores.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::schedule {
namespace {

using analysis::Polynomial;

bool is_plain_work(const Stmt& stmt) {
  const auto is_awkward = [](const Expr& node) {
    return node.op == Op::Call || node.op == Op::StatementCall || node.rank > 0 ||
           node.type.is(Category::Character) || (node.op == Op::Variable && node.symbol->storage->shared);
  };
  const auto is_other = [](const Stmt& inner) { return !inner.is<Assign>() && !inner.is<If>(); };
  return !any_stmt({&stmt, 1}, is_other) && !any_node_in({&stmt, 1}, is_awkward);
}

std::vector<const Stmt*> in_serial_order(const Block& body) {
  std::vector<const Stmt*> statements;
  for (const Stmt& stmt : body) {
    const Recurrence* cycle = stmt.as<Recurrence>();
    for (const Stmt& part : cycle != nullptr ? std::span(cycle->body) : std::span(&stmt, 1))
      statements.push_back(&part);
  }
  return statements;
}

bool counts_by_one(const Do& loop) {
  return loop.index->type == kInteger && !loop.index->storage->shared &&
         std::abs(integer_value(loop.step).value_or(0)) == 1 && loop.directive != LoopDirective::NoVector &&
         analysis::dependence::cannot_fault(loop.first) && analysis::dependence::cannot_fault(loop.last);
}

// How far the bound moves with the index, if nothing else in the nest moves it.
std::optional<int64_t> slope_of(const ExprRef& bound, const Do& outer) {
  const auto changes = [&](const Expr& node) {
    return node.op == Op::Variable && (assigns(outer.body, node.symbol) || node.symbol->storage->shared);
  };
  const std::optional<Polynomial> slope = Polynomial(bound).coefficient_of(outer.index);
  if (!slope || any_node(bound, changes) || std::abs(slope->as_constant().value_or(2)) > 1) return {};
  return slope->as_constant();
}

// One block with its parts as loops of their own, whose dependences show what may not be reordered.
class TrialBlock {
 public:
  TrialBlock(const ColumnNest& nest, const Symbol* start) {
    const Do& inner = *nest.inner;
    const Polynomial first = nest.common(inner.first, start);
    const Polynomial last = nest.common(inner.last, start);
    const auto rows = [&](const ExprRef& from, const ExprRef& to) {
      return Stmt{{}, Do{inner.index, from, to, inner.step, nest.body}};
    };
    const Stmt fringe = nest.first_moves ? rows(inner.first, (first - nest.inner_step()).to_expr())
                                         : rows((last + nest.inner_step()).to_expr(), inner.last);
    Block body = nest.before;
    if (nest.growth != 0 && nest.fringe_leads) body.push_back(fringe);
    common_ = body.size();
    body.push_back(rows(first.to_expr(), last.to_expr()));
    if (nest.growth != 0 && !nest.fringe_leads) body.push_back(fringe);
    append(body, nest.after);
    const Polynomial end = Polynomial::of(start) + (kColumnsInBlock - 1) * nest.outer_step();
    stmt_.node = Do{nest.outer->index, variable(start), end.to_expr(), nest.outer->step, std::move(body)};
    has_rows_ =
        binary(nest.inner_step() > 0 ? Op::LessEqual : Op::GreaterEqual, first.to_expr(), last.to_expr());
  }

  bool keeps_dependences(bool in_lanes) const {
    const auto dependences = analysis::find_dependences(stmt_, {has_rows_}, analysis::PrivateScalars::All);
    return dependences && std::ranges::all_of(*dependences, [&](const analysis::Dependence& dependence) {
             if (dependence.level != 1) return true;
             // Each column gets scalars of its own.
             if (dependence.source.expr->op == Op::Variable) return false;
             const int from = part_of(dependence.source.stmt);
             const int to = part_of(dependence.sink.stmt);
             if (from != 0 || to != 0) return from <= to;
             const uint8_t directions = dependence.loops.at(1).directions;
             return in_lanes ? directions == analysis::kSame : (directions & analysis::kAfter) == 0;
           });
  }

 private:
  // Before the common rows, among them or after them: -1, 0 or 1.
  int part_of(const Stmt* stmt) const {
    const std::span<const Stmt> body = stmt_.as<Do>()->body;
    const auto is_it = [&](const Stmt& other) { return &other == stmt; };
    return any_stmt(body.first(common_), is_it) ? -1 : any_stmt(body.subspan(common_, 1), is_it) ? 0 : 1;
  }

  Stmt stmt_;
  size_t common_ = 0;
  ExprRef has_rows_;
};

bool has_independent_rows(const ColumnNest& nest) {
  const Do& inner = *nest.inner;
  const Stmt rows{{}, Do{inner.index, inner.first, inner.last, inner.step, nest.body}};
  const auto dependences = analysis::find_dependences(rows, {}, analysis::PrivateScalars::All);
  return dependences &&
         std::ranges::all_of(*dependences, [](const auto& dependence) { return dependence.level == 0; });
}

}  // namespace

Polynomial ColumnNest::common(const ExprRef& bound, const Symbol* start) const {
  return Polynomial(bound).substitute(outer->index, Polynomial::of(start) + shortest_column() * outer_step());
}

std::optional<ColumnNest> as_column_nest(const Stmt& stmt) {
  ColumnNest nest{stmt.as<Do>()};
  if (nest.outer == nullptr) return {};
  const std::vector<const Stmt*> statements = in_serial_order(nest.outer->body);
  const auto rows = std::ranges::find_if(statements, &Stmt::is<Do>);
  if (rows == statements.end()) return {};
  nest.inner = (*rows)->as<Do>();
  nest.rows = (*rows)->location;
  if (has_loop(nest.inner->body) || !counts_by_one(*nest.outer) || !counts_by_one(*nest.inner)) return {};
  for (auto part = statements.begin(); part != statements.end(); ++part) {
    if (part == rows) continue;
    if (has_loop({*part, 1})) return {};
    (part < rows ? nest.before : nest.after).push_back(**part);
  }
  for (const Stmt* part : in_serial_order(nest.inner->body)) nest.body.push_back(*part);
  for (const Block* part : {&nest.before, &nest.body, &nest.after}) {
    if (!std::ranges::all_of(*part, is_plain_work) || assigns(*part, nest.inner->index)) return {};
  }
  // The last column must leave each scalar as the source would.
  const auto is_sure = [&](const Symbol* scalar) {
    return scalar == nest.inner->index || is_always_assigned(nest.before, scalar) ||
           is_always_assigned(nest.body, scalar) || is_always_assigned(nest.after, scalar);
  };
  if (!std::ranges::all_of(nest.body, &Stmt::is<Assign>) ||
      !std::ranges::all_of(assigned_scalars(nest.outer->body), is_sure))
    return {};
  // The copies for the fringe do not set the inner index.
  if (uses(nest.before, nest.inner->index) || uses(nest.after, nest.inner->index)) return {};
  const std::optional<int64_t> first = slope_of(nest.inner->first, *nest.outer);
  const std::optional<int64_t> last = slope_of(nest.inner->last, *nest.outer);
  if (!first || !last || (*first != 0 && *last != 0) || !has_invariant_bounds(*nest.outer, nest.outer->body))
    return {};
  nest.growth = (*last - *first) * nest.inner_step() * nest.outer_step();
  nest.first_moves = nest.fringe_leads = *first != 0;
  return nest;
}

bool order_block(ColumnNest& nest, bool in_lanes, Scheduling& scheduling) {
  if (in_lanes != has_independent_rows(nest)) return false;
  const Symbol* start = scheduling.new_temporary("start", kInteger);
  if (TrialBlock(nest, start).keeps_dependences(in_lanes)) return true;
  nest.fringe_leads = !nest.fringe_leads;
  // The last row must stay last for a scalar that it leaves behind.
  return in_lanes && assigned_scalars(nest.body).empty() &&
         TrialBlock(nest, start).keeps_dependences(in_lanes);
}

}  // namespace fortvec::schedule
