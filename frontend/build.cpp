#include "frontend/build.hpp"

#include <algorithm>
#include <limits>

#include "frontend/fold.hpp"
#include "frontend/walk.hpp"

namespace fortvec {
namespace {

ExprRef share(Expr&& expr) { return std::make_shared<const Expr>(std::move(expr)); }

ExprRef finish(Expr&& expr) {
  if (std::optional<Expr> folded = fold(expr, Folding::Exact)) return share(std::move(*folded));
  measure(expr);
  return share(std::move(expr));
}

int find_rank(const Expr& expr, int highest) {
  const auto has = [&](size_t index) { return index < expr.operands.size() && expr.operands[index]; };
  const auto rank = [&](size_t index) { return has(index) ? int{expr.operands[index]->rank} : 0; };
  const int reduced = std::max(rank(0) - 1, 0);
  switch (expr.op) {
    case Op::Variable:
    case Op::Call: return expr.symbol->rank();
    case Op::Element:
      return static_cast<int>(std::count_if(expr.operands.begin(), expr.operands.end(),
                                            [](const ExprRef& subscript) { return subscript->rank > 0; }));
    case Op::Triplet:
    case Op::Constructor:
    case Op::ImpliedDo:
    case Op::Sequence:
    case Op::Pack: return 1;
    case Op::AddressOf:
    case Op::Length:
    case Op::Size:
    case Op::DotProduct: return 0;
    case Op::Sum:
    case Op::Product:
    case Op::MaxVal:
    case Op::MinVal:
    case Op::Count:
    case Op::Any:
    case Op::All: return has(1) ? reduced : 0;
    case Op::MaxLoc:
    case Op::MinLoc: return has(1) ? reduced : 1;
    case Op::FindLoc: return has(2) ? reduced : 1;
    case Op::LowerBound:
    case Op::UpperBound: return has(1) ? 0 : 1;
    case Op::MatMul: return rank(0) + rank(1) - 2;
    case Op::Spread: return rank(0) + 1;
    case Op::Unpack: return rank(1);
    case Op::Reshape: return expr.rank != 0 ? expr.rank : static_cast<int>(expr.operands[1]->operands.size());
    default: return highest;
  }
}

bool has_effects(const ExprRef& expr) {
  return any_node(expr, [](const Expr& node) { return node.op == Op::Call || node.op == Op::StatementCall; });
}

// The result where `constant` leaves the other operand as it is or makes it irrelevant; otherwise null.
ExprRef without_identity(Op op, const ExprRef& constant, const ExprRef& other, bool constant_is_right) {
  if (const std::optional<bool> truth = logical_value(constant); truth && (op == Op::And || op == Op::Or)) {
    if (*truth == (op == Op::And)) return other;
    return other->rank == 0 && !has_effects(other) ? constant : nullptr;
  }
  const std::optional<int64_t> value = integer_value(constant);
  if (value == 0 && (op == Op::Add || (op == Op::Subtract && constant_is_right))) return other;
  if (value == 1 && (op == Op::Multiply || (op == Op::Divide && constant_is_right))) return other;
  if (value == 0 && op == Op::Multiply && other->rank == 0 && !has_effects(other)) return constant;
  return nullptr;
}

// What a variable like `holder` would hold after being assigned the value.
ExprRef held_by(const Symbol& holder, const ExprRef& value) {
  const std::optional<int64_t> length = integer_value(holder.length);
  if (!length || constant_length(value) == length) return value;
  const ExprRef blanks = operation(Op::Repeat, kCharacter, {character_constant(" "), holder.length});
  const ExprRef padded = operation(Op::Concatenate, kCharacter, {value, blanks});
  return operation(Op::Substring, kCharacter, {padded, integer_constant(1), holder.length});
}

// As gfortran counts. Adding the step before dividing, as the standard does, can round to another count.
ExprRef real_trip_count(const Do& loop) {
  const ExprRef steps = binary(Op::Divide, binary(Op::Subtract, loop.last, loop.first), loop.step);
  const ExprRef count = binary(Op::Add, convert(steps, kInteger), integer_constant(1));
  const ExprRef is_empty = binary(Op::Less, steps, integer_constant(0));
  return operation(Op::Merge, kInteger, {integer_constant(0), count, is_empty});
}

}  // namespace

ExprRef integer_constant(int64_t value, Type type) {
  return share({.type = type, .integer = wrap_integer(value, type.kind)});
}

ExprRef real_constant(double value, Type type) { return complex_constant(value, 0, type); }

ExprRef complex_constant(double real, double imaginary, Type type) {
  const auto rounded = [&](double value) { return type.kind == 4 ? static_cast<float>(value) : value; };
  return share({.type = type, .real = rounded(real), .imaginary = rounded(imaginary)});
}

ExprRef logical_constant(bool value) { return share({.type = kLogical, .integer = value ? 1 : 0}); }

ExprRef character_constant(std::string text) { return share({.type = kCharacter, .text = std::move(text)}); }

ExprRef variable(const Symbol* symbol, Location location) {
  const auto rank = static_cast<uint8_t>(symbol->rank());
  return share(
      {.op = Op::Variable, .type = symbol->type, .rank = rank, .location = location, .symbol = symbol});
}

ExprRef element(const Symbol* array, std::vector<ExprRef> subscripts, Location location) {
  return finish({.op = Op::Element,
                 .type = array->type,
                 .location = location,
                 .symbol = array,
                 .operands = std::move(subscripts)});
}

ExprRef operation(Op op, Type type, std::vector<ExprRef> operands) {
  const Location location = !operands.empty() && operands.front() ? operands.front()->location : Location{};
  return finish({.op = op, .type = type, .location = location, .operands = std::move(operands)});
}

ExprRef unary(Op op, ExprRef operand) {
  const Type type = operand->type;
  return operation(op, type, {std::move(operand)});
}

ExprRef binary(Op op, ExprRef left, ExprRef right) {
  const bool keeps_exponent =
      op == Op::Power && right->type.is(Category::Integer) && !left->type.is(Category::Integer);
  const Type type = keeps_exponent ? left->type : common_type(left->type, right->type);
  left = convert(std::move(left), type);
  if (!keeps_exponent) right = convert(std::move(right), type);
  if (ExprRef simpler = without_identity(op, right, left, true)) return simpler;
  if (ExprRef simpler = without_identity(op, left, right, false)) return simpler;
  return operation(op, is_comparison(op) ? kLogical : type, {std::move(left), std::move(right)});
}

ExprRef convert(ExprRef value, Type type) {
  if (value->type == type) return value;
  return operation(Op::Convert, type, {std::move(value)});
}

ExprRef negation(const ExprRef& condition) {
  if (condition->op == Op::Parentheses) return negation(condition->operands[0]);
  if (condition->op == Op::Not) return condition->operands[0];
  const Op op = condition->op;
  if (op == Op::Equal || op == Op::NotEqual ||
      (is_comparison(op) && !condition->operands[0]->type.is(Category::Real))) {
    return operation(opposite(op), condition->type, condition->operands);
  }
  return unary(Op::Not, condition);
}

ExprRef with_operands(const Expr& expr, std::vector<ExprRef> operands) {
  if (expr.operands.empty() && operands.empty()) return std::make_shared<const Expr>(expr);
  return finish({.op = expr.op,
                 .type = expr.type,
                 .rank = expr.rank,
                 .location = expr.location,
                 .symbol = expr.symbol,
                 .operands = std::move(operands),
                 .spelling = expr.spelling});
}

Type common_type(Type left, Type right) {
  if (left.is(Category::Integer) != right.is(Category::Integer))
    return left.is(Category::Integer) ? right : left;
  return {std::max(left.category, right.category), std::max(left.kind, right.kind)};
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

Op opposite(Op comparison) {
  switch (comparison) {
    case Op::Equal: return Op::NotEqual;
    case Op::NotEqual: return Op::Equal;
    case Op::Less: return Op::GreaterEqual;
    case Op::LessEqual: return Op::Greater;
    case Op::Greater: return Op::LessEqual;
    default: return Op::Less;
  }
}

bool asks_for_shape(Op op) { return op == Op::Size || op == Op::LowerBound || op == Op::UpperBound; }

bool is_comparison(Op op) { return op >= Op::Equal && op <= Op::GreaterEqual; }

void measure(Expr& expr) {
  int highest_rank = 0;
  int height = 0;
  for (const ExprRef& operand : expr.operands) {
    if (!operand) continue;
    highest_rank = std::max<int>(highest_rank, operand->rank);
    height = std::max(height, operand->height + 1);
  }
  expr.height = std::min<int>(height, std::numeric_limits<uint16_t>::max());
  expr.rank = find_rank(expr, highest_rank);
}

std::optional<int64_t> constant_length(const ExprRef& expr) {
  const std::vector<ExprRef>& operands = expr->operands;
  switch (expr->op) {
    case Op::Constant: return expr->text.size();
    case Op::Char: return 1;
    case Op::Variable:
    case Op::Element:
    case Op::Call:
    case Op::StatementCall: return integer_value(expr->symbol->length);
    case Op::Parentheses:
    case Op::Merge:
    case Op::AdjustLeft:
    case Op::AdjustRight: return constant_length(operands[0]);
    case Op::Concatenate: {
      const std::optional<int64_t> left = constant_length(operands[0]);
      const std::optional<int64_t> right = constant_length(operands[1]);
      int64_t sum = 0;
      if (!left || !right || __builtin_add_overflow(*left, *right, &sum)) return {};
      return sum;
    }
    case Op::Substring: {
      const std::optional<int64_t> first = operands[1] ? integer_value(operands[1]) : 1;
      const std::optional<int64_t> last =
          operands[2] ? integer_value(operands[2]) : constant_length(operands[0]);
      if (!first || !last || *first < 1) return {};
      return *last < *first ? 0 : *last - *first + 1;
    }
    default: return {};
  }
}

std::optional<int64_t> integer_value(const ExprRef& expr) {
  if (!expr || expr->op != Op::Constant || !expr->type.is(Category::Integer)) return {};
  return expr->integer;
}

std::optional<bool> logical_value(const ExprRef& expr) {
  if (!expr || expr->op != Op::Constant || !expr->type.is(Category::Logical)) return {};
  return expr->integer != 0;
}

ExprRef trip_count(const Do& loop) {
  if (loop.step->type.is(Category::Real)) return real_trip_count(loop);
  if (loop.step->type.kind < kInteger.kind) {
    return trip_count({loop.index, convert(loop.first, kInteger), convert(loop.last, kInteger),
                       convert(loop.step, kInteger)});
  }
  ExprRef count;
  if (integer_value(loop.step) == -1) {
    count = binary(Op::Subtract, binary(Op::Subtract, loop.first, loop.last), loop.step);
  } else if (integer_value(loop.first) && same(loop.first, loop.step)) {
    count = binary(Op::Divide, loop.last, loop.step);
  } else {
    count = binary(Op::Divide, binary(Op::Add, binary(Op::Subtract, loop.last, loop.first), loop.step),
                   loop.step);
  }
  return binary(Op::Max, count, integer_constant(0, count->type));
}

void append(Block& block, Block more) {
  block.insert(block.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

Stmt assignment(ExprRef target, ExprRef value, Location location) {
  value = convert(std::move(value), target->type);
  return {location, Assign{std::move(target), std::move(value)}};
}

ExprRef expand_statement_functions(const ExprRef& expr) {
  return rewrite(expr, [](const ExprRef& call) -> ExprRef {
    if (call->op != Op::StatementCall) return nullptr;
    const Symbol& function = *call->symbol;
    std::vector<ExprRef> arguments;
    arguments.reserve(function.members.size());
    for (size_t i = 0; i < function.members.size(); ++i) {
      arguments.push_back(held_by(*function.members[i], expand_statement_functions(call->operands[i])));
    }
    const auto argument_for = [&](const ExprRef& node) -> ExprRef {
      if (node->op != Op::Variable) return nullptr;
      const auto dummy = std::find(function.members.begin(), function.members.end(), node->symbol);
      return dummy == function.members.end() ? nullptr : arguments[dummy - function.members.begin()];
    };
    const ExprRef body = held_by(function, rewrite(expand_statement_functions(function.value), argument_for));
    // The result is a value: passed on as an argument, it must not name the variable that it came from.
    return body->op == Op::Variable || body->op == Op::Element ? unary(Op::Parentheses, body) : body;
  });
}

}  // namespace fortvec
