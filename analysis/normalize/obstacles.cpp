#include "analysis/normalize/obstacles.hpp"

#include "analysis/dependence/stores.hpp"
#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

Obstacle call_of(const Symbol& procedure) {
  const bool loops = procedure.definition != nullptr && has_loop(procedure.definition->body);
  return {loops ? &reason::kCallWithLoops : &reason::kCall, procedure.name};
}

std::optional<Obstacle> obstacle_in(const ExprRef& expr) {
  if (!expr) return {};
  if (expr->op == Op::Call) return call_of(*expr->symbol);
  if (expr->op == Op::StatementCall) return obstacle_in(expand_statement_functions(expr));
  if (expr->type.is(Category::Character)) return Obstacle{&reason::kCharacterData};
  if (asks_for_shape(expr->op)) {
    if (expr->rank == 0 && expr->operands[0]->op == Op::Variable && expr->operands[0]->symbol->storage)
      return {};
  }
  const bool is_alias = expr->op == Op::Element && expr->symbol->storage == nullptr;
  if (expr->rank != 0 || is_alias || expr->op == Op::Label) return Obstacle{&reason::kOtherStatement};
  for (const ExprRef& operand : expr->operands) {
    if (std::optional<Obstacle> obstacle = obstacle_in(operand)) return obstacle;
  }
  return {};
}

// Through EQUIVALENCE.
bool names_index_otherwise(const Do& loop) {
  const auto is_alias = [&](const Expr& node) {
    return (node.op == Op::Variable || node.op == Op::Element) && node.symbol != loop.index &&
           dependence::may_overlap(node.symbol, loop.index);
  };
  return loop.index->storage->shared && any_node_in(loop.body, is_alias);
}

std::optional<Obstacle> obstacle_in(const Stmt& stmt) {
  if (stmt.is<Io>()) return Obstacle{&reason::kInputOutput};
  if (const auto* call = stmt.as<Call>()) return call_of(*call->callee);
  if (stmt.is<AssignedGoTo>()) return Obstacle{&reason::kBranches};
  if (const auto* stop = stmt.as<Stop>()) {
    const bool simple = stop->kind != Stop::Kind::Pause && (!stop->code || stop->code->op == Op::Constant);
    return simple ? std::nullopt : std::optional(Obstacle{&reason::kOtherStatement});
  }
  if (const auto* loop = stmt.as<Do>(); loop != nullptr && !loop->index->type.is(Category::Integer)) {
    return Obstacle{&reason::kRealIndex, loop->index->name};
  }
  if ((stmt.is<Do>() && names_index_otherwise(*stmt.as<Do>())) || stmt.is<Allocate>() ||
      stmt.is<Deallocate>() || stmt.is<Where>() || stmt.is<Forall>() || stmt.is<Identify>()) {
    return Obstacle{&reason::kOtherStatement};
  }
  std::optional<Obstacle> found;
  for_each_expr(stmt, [&](const ExprRef& expr) {
    if (!found) found = obstacle_in(expr);
  });
  for_each_block(stmt, [&](const Block& inner) {
    if (!found) found = find_obstacle(inner);
  });
  return found;
}

}  // namespace

std::optional<Obstacle> find_obstacle(std::span<const Stmt> block) {
  for (const Stmt& stmt : block) {
    if (std::optional<Obstacle> obstacle = obstacle_in(stmt)) return obstacle;
  }
  return {};
}

}  // namespace fortvec::analysis::normalize
