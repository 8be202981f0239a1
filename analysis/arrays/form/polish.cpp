#include "analysis/arrays/form/polish.hpp"

#include <algorithm>

#include "analysis/polynomial.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::form {
namespace {

bool lanes_keep_apart(const Surroundings& around, const Stmt& branch, const Lanes& lanes) {
  const Block whole = block_of(branch);
  Exprs stored;
  Exprs mentioned;
  bool is_plain = true;
  for_each_stmt(whole, [&](const Stmt& stmt) {
    is_plain = is_plain && (stmt.is<Assign>() || stmt.is<If>());
    if (const auto* assign = stmt.as<Assign>()) stored.push_back(assign->target);
    for_each_expr(stmt, [&](const ExprRef& expr) {
      for_each_node(expr, [&](const ExprRef& node) {
        if (node->op == Op::Element || node->op == Op::Variable) mentioned.push_back(node);
      });
    });
  });
  return is_plain && std::all_of(stored.begin(), stored.end(), [&](const ExprRef& target) {
           const auto is_apart = [&](const ExprRef& other) {
             return !may_overlap(target->symbol, other->symbol) || same(target, other);
           };
           return distinct_elements(around, target, lanes) &&
                  std::all_of(mentioned.begin(), mentioned.end(), is_apart);
         });
}

// A variable that is both a term and a factor of another term is taken for the stride.
ExprRef factored(const ExprRef& expr) {
  if (!expr || expr->rank > 0 || (expr->op != Op::Add && expr->op != Op::Subtract)) return expr;
  const Polynomial whole(expr);
  for (auto term = whole.terms().rbegin(); term != whole.terms().rend(); ++term) {
    if (term->factors.size() != 1 || term->factors[0]->op != Op::Variable) continue;
    const Symbol* stride = term->factors[0]->symbol;
    const auto steps = whole.coefficient_of(stride);
    if (!steps || steps->as_constant()) continue;
    const Polynomial rest = whole.substitute(stride, 0);
    const ExprRef product = binary(Op::Multiply, steps->to_expr(expr->type), variable(stride));
    const bool is_negative =
        rest.terms().empty() ? rest.constant_term() < 0 : rest.terms()[0].coefficient < 0;
    return is_negative ? binary(Op::Subtract, product, (Polynomial() - rest).to_expr(expr->type))
                       : binary(Op::Add, rest.to_expr(expr->type), product);
  }
  return expr;
}

ExprRef with_factored_subscripts(const ExprRef& expr) {
  return rewrite(expr, [](const ExprRef& node) -> ExprRef {
    if (node->op != Op::Element && node->op != Op::Triplet) return nullptr;
    Exprs parts;
    for (const ExprRef& part : node->operands) parts.push_back(factored(with_factored_subscripts(part)));
    return with_operands(*node, std::move(parts));
  });
}

}  // namespace

void straighten_branches(const Surroundings& around, Block& body, const Lanes& lanes) {
  for (Stmt& stmt : body) {
    auto* branch = stmt.as<If>();
    if (branch == nullptr) continue;
    const auto is_chain = [](const Block& arm) { return arm.size() == 1 && arm[0].is<If>(); };
    const bool reads_backwards =
        branch->condition->op == Op::Not || (branch->condition->op == Op::NotEqual &&
                                             is_chain(branch->then_block) && !is_chain(branch->else_block));
    if (reads_backwards && !branch->else_block.empty() && lanes_keep_apart(around, stmt, lanes)) {
      branch->condition = negation(branch->condition);
      std::swap(branch->then_block, branch->else_block);
    }
    update_blocks(stmt, [&](Block& arm) { straighten_branches(around, arm, lanes); });
  }
}

void factor_subscripts(Block& block) {
  update_stmts(block, [](Stmt& stmt) {
    update_exprs(stmt, [](ExprRef& expr) { expr = with_factored_subscripts(expr); });
  });
}

}  // namespace fortvec::analysis::form
