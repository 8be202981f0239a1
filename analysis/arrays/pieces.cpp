#include "analysis/arrays/pieces.hpp"

#include "analysis/polynomial.hpp"

namespace fortvec::analysis {
namespace {

constexpr int64_t kLargestLocalBytes = 4096;

const Symbol* host_of(const Symbol* symbol) {
  const bool is_mapped = symbol->kind == SymbolKind::Identified && symbol->value;
  return is_mapped ? host_of(symbol->value->symbol) : symbol;
}

// A section with INTEGER*1 bounds may have more elements than that kind can count.
ExprRef in_default_kind(Op op, const ExprRef& left, const ExprRef& right) {
  return simplify(binary(op, left->type.kind < kInteger.kind ? convert(left, kInteger) : left, right));
}

}  // namespace

ExprRef plus(const ExprRef& left, const ExprRef& right) { return in_default_kind(Op::Add, left, right); }

ExprRef plus(const ExprRef& left, int64_t right) { return plus(left, integer_constant(right)); }

ExprRef minus(const ExprRef& left, const ExprRef& right) {
  return in_default_kind(Op::Subtract, left, right);
}

ExprRef times(const ExprRef& left, const ExprRef& right) {
  return in_default_kind(Op::Multiply, left, right);
}

ExprRef at_least_zero(const ExprRef& value) {
  if (value->op == Op::Max && integer_value(value->operands.back()) == 0) return value;
  return binary(Op::Max, value, integer_constant(0));
}

ExprRef extent_of(const ExprRef& first, const ExprRef& last, const ExprRef& step) {
  ExprRef span = plus(minus(last, first), step);
  if (auto exact = Polynomial(span).divide_exactly(Polynomial(step))) return exact->to_expr(span->type);
  if (integer_value(step).value_or(0) >= 0) return binary(Op::Divide, span, step);
  const ExprRef zero = integer_constant(0);
  return binary(Op::Divide, minus(zero, span), minus(zero, step));
}

ExprRef nth(const ExprRef& first, const ExprRef& step, const ExprRef& position) {
  return plus(first, times(plus(position, -1), step));
}

bool equal_integers(const ExprRef& left, const ExprRef& right) {
  return Polynomial(left) == Polynomial(right);
}

ExprRef with_simple_subscripts(const ExprRef& expr) {
  return rewrite(expr, [](const ExprRef& node) -> ExprRef {
    if (node->op != Op::Element) return nullptr;
    Exprs subscripts;
    for (const ExprRef& subscript : node->operands)
      subscripts.push_back(simplify(with_simple_subscripts(subscript)));
    return with_operands(*node, std::move(subscripts));
  });
}

bool declare_if_small(Symbol& array, const Exprs& bounds) {
  int64_t bytes = array.length ? integer_value(array.length).value_or(0) : array.type.bytes();
  for (size_t d = 0; d < bounds.size(); d += 2) {
    const int64_t extent = integer_value(plus(minus(bounds[d + 1], bounds[d]), 1)).value_or(0);
    if (!integer_value(bounds[d]) || bytes < 1 || extent < 1 || extent > kLargestLocalBytes / bytes)
      return false;
    bytes *= extent;
  }
  array.storage->residence = Residence::Local;
  array.storage->size = bytes;
  for (size_t d = 0; d < bounds.size(); d += 2) array.dimensions[d / 2] = {bounds[d], bounds[d + 1]};
  return true;
}

ExprRef make_node(Op op, Type type, Exprs operands, const Symbol* symbol) {
  Expr node{.op = op, .type = type, .symbol = symbol, .operands = std::move(operands)};
  measure(node);
  return std::make_shared<const Expr>(std::move(node));
}

ExprRef triplet(ExprRef first, ExprRef last, ExprRef step) {
  return make_node(Op::Triplet, kInteger, {std::move(first), std::move(last), std::move(step)});
}

Stmt do_loop(const IndexRange& range, Block body, Location location) {
  const Type type = range.index->type;
  return {location, Do{.index = range.index,
                       .first = convert(range.first, type),
                       .last = convert(range.last, type),
                       .step = convert(range.step, type),
                       .body = std::move(body)}};
}

Stmt if_then(ExprRef condition, Block then_block, Location location, Block else_block) {
  return {location, If{std::move(condition), std::move(then_block), std::move(else_block)}};
}

Block only_if(const ExprRef& condition, Block block, Location location) {
  if (logical_value(condition) == true) return block;
  return block_of(if_then(condition, std::move(block), location));
}

Block block_of(Stmt stmt) {
  Block block;
  block.push_back(std::move(stmt));
  return block;
}

bool may_overlap(const Symbol* left, const Symbol* right) {
  left = host_of(left);
  right = host_of(right);
  return left == right ||
         (left->storage != nullptr && left->storage == right->storage && left->storage->shared);
}

void for_each_load(const ExprRef& expr, const std::function<void(const ExprRef&)>& visit) {
  if (!expr) return;
  if (expr->op == Op::Variable || expr->op == Op::Element || expr->op == Op::Call) visit(expr);
  for (const ExprRef& part : expr->operands) {
    const bool only_shape = asks_for_shape(expr->op) && part && part->op == Op::Variable && part->rank > 0;
    if (!only_shape) for_each_load(part, visit);
  }
}

bool reads(const ExprRef& expr, const Symbol* symbol) {
  bool found = false;
  for_each_load(expr, [&](const ExprRef& load) {
    const bool is_alias = load->symbol->kind == SymbolKind::Identified;
    found = found || (load->op == Op::Call ? host_of(symbol)->lives_in(Residence::Common)
                                           : may_overlap(load->symbol, symbol) ||
                                                 (is_alias && reads(load->symbol->value, symbol)));
  });
  return found;
}

}  // namespace fortvec::analysis
