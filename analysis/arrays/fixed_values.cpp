#include "analysis/arrays/fixed_values.hpp"

#include "frontend/walk.hpp"

namespace fortvec::analysis {

FixedValues::FixedValues(const Unit& unit) {
  for_each_stmt(unit.body, [&](const Stmt& stmt) { note_changes(stmt); });
}

bool FixedValues::is_fixed(const ExprRef& expr) const {
  return !any_node(expr, [&](const Expr& node) {
    if (node.op == Op::Call) return true;
    if (node.op != Op::Variable && node.op != Op::Element) return false;
    const Symbol& symbol = *node.symbol;
    const bool set_outside =
        symbol.lives_in(Residence::Dummy) || (symbol.lives_in(Residence::Common) && !calls_);
    return !set_outside || changed_.contains(symbol.storage);
  });
}

void FixedValues::note_change(const ExprRef& expr) {
  if (!expr) return;
  if (expr->op == Op::Variable || expr->op == Op::Element) changed_.insert(expr->symbol->storage);
  if (expr->op == Op::Substring || expr->op == Op::ImpliedDo) {
    for (const ExprRef& operand : expr->operands) note_change(operand);
  }
}

void FixedValues::note_changes(const Stmt& stmt) {
  const auto* io = stmt.as<Io>();
  if (const auto* assign = stmt.as<Assign>()) {
    note_change(assign->target);
  } else if (const auto* loop = stmt.as<Do>()) {
    changed_.insert(loop->index->storage);
  } else if (const auto* identify = stmt.as<Identify>()) {
    note_change(identify->element);
  } else if (stmt.is<Call>() || (io != nullptr && io->verb != Io::Verb::Write)) {
    calls_ |= stmt.is<Call>();
    for_each_expr(stmt, [&](const ExprRef& expr) { note_change(expr); });
  }
  if (io != nullptr) {
    if (io->unit && io->unit->type.is(Category::Character)) note_change(io->unit);
    for (const IoSpecifier& specifier : io->specifiers) note_change(specifier.value);
    if (io->namelist != nullptr) {
      for (const Symbol* member : io->namelist->members) changed_.insert(member->storage);
    }
  }
  for_each_expr(stmt, [&](const ExprRef& root) {
    for_each_node(root, [&](const ExprRef& node) {
      if (node->op == Op::ImpliedDo) changed_.insert(node->symbol->storage);
      if (node->op != Op::Call && node->op != Op::StatementCall) return;
      calls_ = true;
      for (const ExprRef& argument : node->operands) note_change(argument);
    });
  });
}

}  // namespace fortvec::analysis
