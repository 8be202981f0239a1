#include "analysis/arrays/expand/variable_dim.hpp"

#include <algorithm>

#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

// The copies of a statement multiply with each different DIM.
constexpr int kMostVariableDims = 2;

// Null if the node has none.
ExprRef dim_operand(const Expr& node) {
  if (node.op >= Op::Sum && node.op <= Op::All) return operand(node, 1);
  if (node.op == Op::Spread) return operand(node, 1);
  if (node.op == Op::FindLoc || node.op == Op::CShift) return operand(node, 2);
  return node.op == Op::EOShift ? operand(node, 3) : nullptr;
}

struct VariableDim {
  ExprRef value;
  int most = 0;
};

VariableDim find_variable_dim(const Stmt& stmt) {
  VariableDim found;
  bool has_list_index = false;
  for_each_expr(stmt, [&](const ExprRef& expr) {
    for_each_node(expr, [&](const ExprRef& node) {
      const ExprRef dim = dim_operand(*node);
      const int rank = dim ? std::max(node->rank, node->operands[0]->rank) : 0;
      if (rank > 1 && !found.value && !integer_value(dim) && !has_call(dim)) found = {dim, rank};
    });
  });
  for_each_expr(stmt, [&](const ExprRef& expr) {
    has_list_index = has_list_index || any_node(expr, [&](const Expr& node) {
                       return node.op == Op::ImpliedDo && mentions(found.value, node.symbol);
                     });
  });
  return has_list_index ? VariableDim{} : found;
}

Stmt with_constant_dim(Stmt stmt, const ExprRef& dim, int value) {
  const std::function<ExprRef(const ExprRef&)> replace = [&](const ExprRef& node) -> ExprRef {
    const ExprRef own = dim_operand(*node);
    if (!own || !same(own, dim)) return nullptr;
    Exprs parts;
    for (const ExprRef& part : node->operands) {
      parts.push_back(part == own ? integer_constant(value) : rewrite(part, replace));
    }
    return with_operands(*node, std::move(parts));
  };
  update_exprs(stmt, [&](ExprRef& expr) { expr = rewrite(expr, replace); });
  return stmt;
}

Stmt branched(Stmt stmt, int dims_left) {
  const auto [dim, most] = find_variable_dim(stmt);
  if (!dim || dims_left == 0) return stmt;
  Stmt chain = branched(with_constant_dim(stmt, dim, most), dims_left - 1);
  for (int value = most - 1; value >= 1; --value) {
    chain = if_then(binary(Op::Equal, dim, integer_constant(value)),
                    block_of(branched(with_constant_dim(stmt, dim, value), dims_left - 1)), stmt.location,
                    block_of(std::move(chain)));
  }
  return chain;
}

}  // namespace

void branch_on_variable_dims(Block& block) {
  for (Stmt& stmt : block) {
    if (stmt.is<Assign>() || stmt.is<Call>() || stmt.is<Io>()) {
      stmt = branched(std::move(stmt), kMostVariableDims);
    } else if (!stmt.is<Where>() && !stmt.is<Forall>()) {
      update_blocks(stmt, branch_on_variable_dims);
    }
  }
}

}  // namespace fortvec::analysis::expand
