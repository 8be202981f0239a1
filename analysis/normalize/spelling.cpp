#include "analysis/normalize/spelling.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

void put_running_value_first(Assign& assign) {
  const Expr& value = *assign.value;
  if ((value.op != Op::Max && value.op != Op::Min) || value.operands.size() != 2 || value.rank != 0) return;
  if (same(value.operands[1], assign.target) && value.operands[0]->op != Op::Constant)
    assign.value = with_operands(value, {value.operands[1], value.operands[0]});
}

}  // namespace

void standardize_spelling(Block& block) {
  update_stmts(block, [&](Stmt& stmt) {
    update_exprs(stmt, [](ExprRef& expr) { expr = expand_statement_functions(expr); });
    if (auto* assign = stmt.as<Assign>()) put_running_value_first(*assign);
  });
}

}  // namespace fortvec::analysis::normalize
