#include "analysis/normalize/queries.hpp"

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

bool is_safe_divisor(const ExprRef& divisor) {
  const int64_t value = integer_value(divisor).value_or(0);
  return value != 0 && value != -1;
}

ExprRef bound_of(Op op, const Symbol* array, int dimension, const ExprRef& declared) {
  if (integer_value(declared)) return declared;
  return operation(op, kInteger, {variable(array), integer_constant(dimension + 1)});
}

}  // namespace

bool is_integer_scalar(const Symbol* symbol) {
  return symbol != nullptr && symbol->type.is(Category::Integer) && symbol->type.kind >= kInteger.kind &&
         !symbol->is_array() && symbol->storage != nullptr && !symbol->storage->shared;
}

bool is_plain(const ExprRef& expr) {
  if (!expr->type.is(Category::Integer)) return false;
  switch (expr->op) {
    case Op::Constant: return true;
    case Op::Variable: return is_integer_scalar(expr->symbol);
    case Op::Divide:
    case Op::Mod: return is_safe_divisor(expr->operands[1]) && is_plain(expr->operands[0]);
    case Op::Parentheses:
    case Op::Convert:
    case Op::Negate:
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Abs:
    case Op::Min:
    case Op::Max: return std::all_of(expr->operands.begin(), expr->operands.end(), is_plain);
    default: return false;
  }
}

bool cannot_fault(const ExprRef& expr) {
  return !any_node(expr, [](const Expr& node) {
    if (node.op == Op::Element || node.op == Op::Call) return true;
    const bool divides =
        node.op == Op::Divide || node.op == Op::Mod || node.op == Op::Modulo || node.op == Op::Power;
    return divides && node.type.is(Category::Integer) && !is_safe_divisor(node.operands[1]);
  });
}

bool has_call(const ExprRef& expr) {
  return expr &&
         (expr->op == Op::Call || std::any_of(expr->operands.begin(), expr->operands.end(), has_call));
}

int count_nodes(const ExprRef& expr) {
  if (!expr) return 0;
  int count = 1;
  for (const ExprRef& operand : expr->operands) count += count_nodes(operand);
  return count;
}

ExprRef without_parentheses(ExprRef expr) {
  while (expr->op == Op::Parentheses) expr = expr->operands[0];
  return expr;
}

Op mirrored(Op comparison) {
  switch (comparison) {
    case Op::Less: return Op::Greater;
    case Op::LessEqual: return Op::GreaterEqual;
    case Op::Greater: return Op::Less;
    case Op::GreaterEqual: return Op::LessEqual;
    default: return comparison;
  }
}

ExprRef lower_bound_of(const Symbol* array, int dimension) {
  return bound_of(Op::LowerBound, array, dimension, array->dimensions[dimension].lower);
}

ExprRef upper_bound_of(const Symbol* array, int dimension) {
  return bound_of(Op::UpperBound, array, dimension, array->dimensions[dimension].upper);
}

const Symbol* assigned_scalar(const Stmt& stmt) {
  const auto* assign = stmt.as<Assign>();
  const bool scalar = assign != nullptr && assign->target->op == Op::Variable && assign->target->rank == 0;
  return scalar ? assign->target->symbol : nullptr;
}

bool is_leave(const Stmt& stmt) {
  if (const auto* stop = stmt.as<Stop>()) return stop->kind != Stop::Kind::Pause;
  return stmt.is<GoTo>() || stmt.is<Return>();
}

bool is_exit(const Stmt& stmt) {
  const auto* branch = stmt.as<If>();
  return branch != nullptr && branch->else_block.empty() && !branch->then_block.empty() &&
         is_leave(branch->then_block.back());
}

bool has_exit(const Block& block) { return std::any_of(block.begin(), block.end(), is_exit); }

bool any_stmt(std::span<const Stmt> block, bool (*test)(const Stmt&)) {
  bool found = false;
  for (const Stmt& stmt : block) {
    if (found || test(stmt)) return true;
    if (!stmt.is<Assign>())
      for_each_block(stmt, [&](const Block& inner) { found = found || any_stmt(inner, test); });
  }
  return found;
}

bool has_loop(std::span<const Stmt> block) {
  return any_stmt(block, [](const Stmt& stmt) { return stmt.is<Do>() || stmt.is<While>(); });
}

int count_statements(std::span<const Stmt> block) {
  int count = static_cast<int>(block.size());
  for (const Stmt& stmt : block) {
    if (!stmt.is<Assign>())
      for_each_block(stmt, [&](const Block& inner) { count += count_statements(inner); });
  }
  return count;
}

bool mentions(std::span<const Stmt> block, const Symbol* symbol) {
  return std::any_of(block.begin(), block.end(), [&](const Stmt& stmt) {
    bool found = stmt.is<Do>() && stmt.as<Do>()->index == symbol;
    for_each_expr(stmt, [&](const ExprRef& expr) { found = found || fortvec::mentions(expr, symbol); });
    for_each_block(stmt, [&](const Block& inner) { found = found || mentions(inner, symbol); });
    return found;
  });
}

Stmt set_scalar(const Symbol* scalar, ExprRef value, Location location) {
  return assignment(variable(scalar, location), std::move(value), location);
}

const Symbol* rename_in_body(Block& body, const Symbol* scalar, Unit& unit) {
  const Symbol* renamed = unit.new_variable(scalar->name, scalar->type);
  substitute(body, scalar, variable(renamed));
  update_stmts(body, [&](Stmt& stmt) {
    if (auto* loop = stmt.as<Do>(); loop != nullptr && loop->index == scalar) loop->index = renamed;
    if (!is_exit(stmt)) return;
    Block& path = stmt.as<If>()->then_block;
    path.insert(path.end() - 1, set_scalar(scalar, variable(renamed), stmt.location));
  });
  return renamed;
}

void append(Block& block, Block more) {
  block.insert(block.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

}  // namespace fortvec::analysis::normalize
