#include "frontend/walk.hpp"

#include <algorithm>
#include <bit>
#include <type_traits>
#include <unordered_map>

#include "frontend/build.hpp"

namespace fortvec {
namespace {

// The three templates below serve both a Stmt and a const Stmt.

template <class Statement, class Visit>
void visit_exprs(Statement& stmt, const Visit& visit) {
  const auto each = [&](auto&... exprs) { ((exprs ? visit(exprs) : void()), ...); };
  const auto all = [&](auto& exprs) {
    for (auto& expr : exprs) each(expr);
  };
  const auto bounds = [&](auto& ranges) {
    for (auto& range : ranges) each(range.first, range.last, range.step);
  };
  if (auto* assign = stmt.template as<Assign>()) return each(assign->target, assign->value);
  if (auto* branch = stmt.template as<If>()) return each(branch->condition);
  if (auto* loop = stmt.template as<Do>()) return each(loop->first, loop->last, loop->step);
  if (auto* call = stmt.template as<Call>()) return all(call->arguments);
  if (auto* loop = stmt.template as<While>()) return each(loop->condition);
  if (auto* nest = stmt.template as<Nest>()) return each(nest->disjoint);
  if (auto* jump = stmt.template as<ComputedGoTo>()) return each(jump->selector);
  if (auto* jump = stmt.template as<AssignedGoTo>()) return each(jump->variable);
  if (auto* jump = stmt.template as<ArithmeticIf>()) return each(jump->value);
  if (auto* leave = stmt.template as<Return>()) return each(leave->alternate);
  if (auto* stop = stmt.template as<Stop>()) return each(stop->code);
  if (auto* allocate = stmt.template as<Allocate>()) return all(allocate->bounds);
  if (auto* where = stmt.template as<Where>()) return each(where->mask);
  if (auto* io = stmt.template as<Io>()) {
    each(io->unit, io->format);
    for (auto& specifier : io->specifiers) each(specifier.value);
    all(io->items);
  } else if (auto* forall = stmt.template as<Forall>()) {
    bounds(forall->ranges);
    each(forall->mask);
  } else if (auto* identify = stmt.template as<Identify>()) {
    bounds(identify->ranges);
    each(identify->element);
  }
}

template <class Statement, class Visit>
void visit_blocks(Statement& stmt, const Visit& visit) {
  const auto each = [&](auto&... blocks) { (visit(blocks), ...); };
  if (auto* branch = stmt.template as<If>()) return each(branch->then_block, branch->else_block);
  if (auto* loop = stmt.template as<Do>()) return each(loop->body);
  if (auto* loop = stmt.template as<While>()) return each(loop->body);
  if (auto* recurrence = stmt.template as<Recurrence>()) return each(recurrence->body);
  if (auto* nest = stmt.template as<Nest>()) return each(nest->translated, nest->original);
  if (auto* where = stmt.template as<Where>()) return each(where->then_block, where->else_block);
  if (auto* forall = stmt.template as<Forall>()) return each(forall->body);
}

// All but the alternate returns, which are expressions.
template <class Statement, class Visit>
void visit_targets(Statement& stmt, const Visit& visit) {
  const auto each = [&](auto&... labels) { ((labels != 0 ? visit(labels) : void()), ...); };
  const auto all = [&](auto& labels) {
    for (auto& label : labels) visit(label);
  };
  if (auto* jump = stmt.template as<GoTo>()) return each(jump->target);
  if (auto* jump = stmt.template as<ComputedGoTo>()) return all(jump->targets);
  if (auto* jump = stmt.template as<AssignedGoTo>()) return all(jump->targets);
  if (auto* jump = stmt.template as<ArithmeticIf>()) return each(jump->negative, jump->zero, jump->positive);
  if (auto* io = stmt.template as<Io>()) return each(io->on_error, io->on_end);
}

bool same_value(const Expr& left, const Expr& right) {
  const auto bits = [](double value) { return std::bit_cast<uint64_t>(value); };
  if (left.type.is(Category::Character)) return left.text == right.text;
  return left.integer == right.integer && bits(left.real) == bits(right.real) &&
         bits(left.imaginary) == bits(right.imaginary);
}

}  // namespace

bool same(const ExprRef& left, const ExprRef& right) {
  if (left == right) return true;
  if (!left || !right || left->op != right->op || left->type != right->type) return false;
  if (left->op == Op::Constant || left->op == Op::Label) return same_value(*left, *right);
  return left->symbol == right->symbol && std::equal(left->operands.begin(), left->operands.end(),
                                                     right->operands.begin(), right->operands.end(), same);
}

bool mentions(const ExprRef& expr, const Symbol* symbol) {
  if (!expr) return false;
  if (expr->symbol == symbol) return true;
  for (const ExprRef& operand : expr->operands) {
    if (mentions(operand, symbol)) return true;
  }
  return false;
}

void for_each_node(const ExprRef& expr, const std::function<void(const ExprRef&)>& visit) {
  if (!expr) return;
  visit(expr);
  for (const ExprRef& operand : expr->operands) for_each_node(operand, visit);
}

bool any_node(const ExprRef& expr, const std::function<bool(const Expr&)>& test) {
  if (!expr) return false;
  if (test(*expr)) return true;
  for (const ExprRef& operand : expr->operands) {
    if (any_node(operand, test)) return true;
  }
  return false;
}

bool has_call(const ExprRef& expr) {
  return any_node(expr, [](const Expr& node) { return node.op == Op::Call; });
}

bool has_element(const ExprRef& expr) {
  return any_node(expr, [](const Expr& node) { return node.op == Op::Element; });
}

int count_nodes(const ExprRef& expr) {
  if (!expr) return 0;
  int count = 1;
  for (const ExprRef& operand : expr->operands) count += count_nodes(operand);
  return count;
}

ExprRef rewrite(const ExprRef& expr, const std::function<ExprRef(const ExprRef&)>& replace) {
  if (!expr) return nullptr;
  if (ExprRef replacement = replace(expr)) return replacement;
  std::vector<ExprRef> changed;
  for (size_t i = 0; i < expr->operands.size(); ++i) {
    ExprRef operand = rewrite(expr->operands[i], replace);
    if (operand == expr->operands[i]) continue;
    if (changed.empty()) changed = expr->operands;
    changed[i] = std::move(operand);
  }
  return changed.empty() ? expr : with_operands(*expr, std::move(changed));
}

ExprRef substitute(const ExprRef& expr, const Symbol* scalar, const ExprRef& value) {
  return rewrite(expr, [&](const ExprRef& node) {
    return node->op == Op::Variable && node->symbol == scalar ? value : nullptr;
  });
}

void for_each_expr(const Stmt& stmt, const std::function<void(const ExprRef&)>& visit) {
  visit_exprs(stmt, visit);
}

void update_exprs(Stmt& stmt, const std::function<void(ExprRef&)>& update) { visit_exprs(stmt, update); }

bool any_expr(const Stmt& stmt, const std::function<bool(const ExprRef&)>& test) {
  bool found = false;
  visit_exprs(stmt, [&](const ExprRef& expr) { found = found || test(expr); });
  return found;
}

void for_each_block(const Stmt& stmt, const std::function<void(const Block&)>& visit) {
  visit_blocks(stmt, visit);
}

void update_blocks(Stmt& stmt, const std::function<void(Block&)>& update) { visit_blocks(stmt, update); }

void for_each_stmt(std::span<const Stmt> block, const std::function<void(const Stmt&)>& visit) {
  for (const Stmt& stmt : block) {
    visit(stmt);
    visit_blocks(stmt, [&](const Block& inner) { for_each_stmt(inner, visit); });
  }
}

void update_stmts(Block& block, const std::function<void(Stmt&)>& update) {
  for (Stmt& stmt : block) {
    update(stmt);
    visit_blocks(stmt, [&](Block& inner) { update_stmts(inner, update); });
  }
}

bool any_stmt(std::span<const Stmt> block, const std::function<bool(const Stmt&)>& test) {
  bool found = false;
  for (const Stmt& stmt : block) {
    if (found || test(stmt)) return true;
    visit_blocks(stmt, [&](const Block& inner) { found = found || any_stmt(inner, test); });
  }
  return found;
}

bool any_node_in(std::span<const Stmt> block, const std::function<bool(const Expr&)>& test) {
  return any_stmt(block, [&](const Stmt& stmt) {
    return any_expr(stmt, [&](const ExprRef& expr) { return any_node(expr, test); });
  });
}

bool has_loop(std::span<const Stmt> block) {
  return any_stmt(block, [](const Stmt& stmt) { return stmt.is<Do>() || stmt.is<While>(); });
}

int count_statements(std::span<const Stmt> block) {
  int count = static_cast<int>(block.size());
  for (const Stmt& stmt : block) {
    visit_blocks(stmt, [&](const Block& inner) { count += count_statements(inner); });
  }
  return count;
}

bool mentions(std::span<const Stmt> block, const Symbol* symbol) {
  return any_stmt(block, [&](const Stmt& stmt) {
    return (stmt.is<Do>() && stmt.as<Do>()->index == symbol) ||
           any_expr(stmt, [&](const ExprRef& expr) { return mentions(expr, symbol); });
  });
}

void for_each_jump(const Stmt& stmt, const std::function<void(LabelId)>& visit) {
  visit_targets(stmt, visit);
  if (const auto* call = stmt.as<Call>()) {
    for (const ExprRef& argument : call->arguments) {
      if (argument && argument->op == Op::Label) visit(static_cast<LabelId>(argument->integer));
    }
  }
}

void update_jumps(Stmt& stmt, const std::function<void(LabelId&)>& update) {
  visit_targets(stmt, update);
  if (auto* call = stmt.as<Call>()) {
    for (ExprRef& argument : call->arguments) {
      if (!argument || argument->op != Op::Label) continue;
      Expr changed = *argument;
      auto label = static_cast<LabelId>(changed.integer);
      update(label);
      changed.integer = label;
      argument = std::make_shared<const Expr>(std::move(changed));
    }
  }
}

void substitute(Block& block, const Symbol* scalar, const ExprRef& value) {
  update_stmts(block, [&](Stmt& stmt) {
    visit_exprs(stmt, [&](ExprRef& expr) { expr = substitute(expr, scalar, value); });
  });
}

Block copy_with_new_labels(const Block& block, Unit& unit) {
  Block copy = block;
  std::unordered_map<LabelId, LabelId> renamed;
  update_stmts(copy, [&](Stmt& stmt) {
    if (auto* label = stmt.as<Label>()) {
      const LabelId old = label->id;
      label->id = renamed[old] = unit.new_label();
    }
  });
  if (renamed.empty()) return copy;
  update_stmts(copy, [&](Stmt& stmt) {
    update_jumps(stmt, [&](LabelId& target) {
      if (const auto found = renamed.find(target); found != renamed.end()) target = found->second;
    });
  });
  return copy;
}

}  // namespace fortvec
