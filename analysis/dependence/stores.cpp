#include "analysis/dependence/stores.hpp"

#include <algorithm>
#include <limits>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::dependence {
namespace {

constexpr int64_t kEndless = std::numeric_limits<int64_t>::max();

int64_t end_of(const Symbol* symbol) {
  if (symbol->type.is(Category::Character)) return kEndless;
  int64_t bytes = symbol->type.bytes();
  int64_t extent = 0;
  for (const Dimension& dimension : symbol->dimensions) {
    const std::optional<int64_t> lower = integer_value(dimension.lower);
    const std::optional<int64_t> upper = integer_value(dimension.upper);
    if (!lower || !upper) return kEndless;
    extent = *upper - *lower + 1;
    if (__builtin_mul_overflow(bytes, extent, &bytes)) return kEndless;
  }
  return extent == 1 ? kEndless : symbol->offset + bytes;
}

}  // namespace

bool may_overlap(const Symbol* left, const Symbol* right) {
  if (left == right) return true;
  return left->storage == right->storage && left->offset < end_of(right) && right->offset < end_of(left);
}

bool cannot_fault(const ExprRef& expr) {
  return !any_node(expr, [](const Expr& node) {
    if (node.op == Op::Element || node.op == Op::Call || node.op == Op::Substring) return true;
    if (!node.type.is(Category::Integer)) return false;
    const bool divides = node.op == Op::Divide || node.op == Op::Mod || node.op == Op::Modulo;
    return (divides || node.op == Op::Power) && integer_value(node.operands[1]).value_or(0) <= 0;
  });
}

void for_each_fetch(const ExprRef& expr, const std::function<void(const ExprRef&)>& visit) {
  if (!expr || asks_for_shape(expr->op)) return;
  for (const ExprRef& operand : expr->operands) for_each_fetch(operand, visit);
  if (expr->op == Op::Variable || expr->op == Op::Element) visit(expr);
}

void Stores::add(const Symbol* symbol) {
  if (std::find(symbols_.begin(), symbols_.end(), symbol) == symbols_.end()) symbols_.push_back(symbol);
}

void Stores::add(const Stmt& stmt) {
  if (const auto* assign = stmt.as<Assign>()) {
    const bool is_part = assign->target->op == Op::Substring;
    add(is_part ? assign->target->operands[0]->symbol : assign->target->symbol);
    return;
  }
  if (const auto* loop = stmt.as<Do>()) add(loop->index);
  for_each_block(stmt, [&](const Block& block) { add(block); });
}

void Stores::add(const Block& block) {
  for (const Stmt& stmt : block) add(stmt);
}

bool Stores::touches(const Storage* storage) const {
  return std::any_of(symbols_.begin(), symbols_.end(),
                     [&](const Symbol* stored) { return stored->storage == storage; });
}

bool Stores::changes(const Symbol* symbol) const {
  return std::any_of(symbols_.begin(), symbols_.end(), [&](const Symbol* stored) {
    return stored->storage == symbol->storage && may_overlap(stored, symbol);
  });
}

bool Stores::changes(const ExprRef& expr) const {
  if (!expr || asks_for_shape(expr->op)) return false;
  if ((expr->op == Op::Variable || expr->op == Op::Element) && changes(expr->symbol)) return true;
  return std::any_of(expr->operands.begin(), expr->operands.end(),
                     [&](const ExprRef& operand) { return changes(operand); });
}

bool Stores::changes(const Polynomial& value) const {
  for (const Polynomial::Term& term : value.terms()) {
    for (const ExprRef& factor : term.factors) {
      if (changes(factor)) return true;
    }
  }
  return false;
}

bool Stores::changes_bounds(const Do& loop) const {
  return changes(loop.first) || changes(loop.last) || changes(loop.step);
}

}  // namespace fortvec::analysis::dependence
