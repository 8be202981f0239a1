#include "frontend/syntax/typing.hpp"

#include <fmt/core.h>

#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/limits.hpp"
#include "frontend/print.hpp"
#include "frontend/shape.hpp"
#include "frontend/syntax/cursor.hpp"

namespace fortvec::frontend {
namespace {

ExprRef reinterpreted(const ExprRef& constant, Type type) {
  const bool is_text = constant->type.is(Category::Character);
  std::string bytes = constant_bytes(*constant);
  bytes.resize(type.bytes(), is_text ? ' ' : '\0');
  Expr value = constant_from_bytes(bytes, type);
  value.location = constant->location;
  if (!is_text) return std::make_shared<const Expr>(std::move(value));
  return written_as(std::move(value), {.op = Op::Reinterpret,
                                       .type = type,
                                       .location = constant->location,
                                       .operands = {character_constant(std::move(bytes))}});
}

bool is_logical_operator(Op op) { return op >= Op::Not && op <= Op::NotEquivalent; }

// Logical operators work on the bits of integers, and logicals may be compared, as on DEC and Cray machines.
Op operator_for(Op op, Category category) {
  if (category == Category::Integer) {
    if (op == Op::And) return Op::BitAnd;
    if (op == Op::Or) return Op::BitOr;
    if (op == Op::Not) return Op::BitNot;
    if (op == Op::NotEquivalent) return Op::BitXor;
  } else if (category == Category::Logical) {
    if (op == Op::Equal) return Op::Equivalent;
    if (op == Op::NotEqual) return Op::NotEquivalent;
  }
  return op;
}

bool accepts(Op op, Type type) {
  if (is_logical_operator(op)) return type.is(Category::Logical);
  if (op == Op::Concatenate) return type.is(Category::Character);
  if (!is_comparison(op)) return is_numeric(type);
  if (type.is(Category::Complex)) return op == Op::Equal || op == Op::NotEqual;
  return !type.is(Category::Logical);
}

// A typeless constant takes the other operand's type, and so does a quoted one that is compared with a
// number.
void adapt(ExprRef& operand, const ExprRef& other, Op op) {
  const bool is_quoted = operand->op == Op::Constant && operand->type.is(Category::Character);
  if (other->type.is(Category::Character) || is_typeless(*other)) return;
  if (is_typeless(*operand) || (is_quoted && is_comparison(op) && other->op != Op::Constant)) {
    operand = reinterpreted(operand, other->type);
  }
}

std::string shape_text(const std::vector<Extent>& extents) {
  std::string text;
  for (const Extent extent : extents)
    text += (text.empty() ? "(" : ", ") + (extent ? std::to_string(*extent) : ":");
  return text + ')';
}

}  // namespace

ExprRef make(Expr node) {
  measure(node);
  if (node.height > limits::kExpressionHeight) {
    throw SourceError(node.location, fmt::format("an expression may chain at most {} operations",
                                                 limits::kExpressionHeight));
  }
  if (std::optional<Expr> constant = fold(node, Folding::Source))
    return written_as(std::move(*constant), std::move(node));
  return std::make_shared<const Expr>(std::move(node));
}

ExprRef make(Op op, Type type, std::vector<ExprRef> operands, Location location) {
  return make({.op = op, .type = type, .location = location, .operands = std::move(operands)});
}

ExprRef written_as(Expr meaning, Expr written) {
  if (meaning.op == Op::Constant) meaning.symbol = nullptr;
  meaning.height = written.height;
  meaning.location = written.location;
  meaning.written = std::make_shared<const Expr>(std::move(written));
  return std::make_shared<const Expr>(std::move(meaning));
}

ExprRef located(const ExprRef& expr, Location location) {
  Expr copy = *expr;
  copy.location = location;
  return std::make_shared<const Expr>(std::move(copy));
}

ExprRef typed_unary(Op op, const ExprRef& operand, Location location) {
  require_value(operand);
  op = operator_for(op, operand->type.category);
  if (!accepts(op, operand->type)) {
    throw SourceError(location,
                      fmt::format("this operator cannot take an operand of type {}", to_text(operand->type)));
  }
  return make(op == Op::Add ? Op::Parentheses : op, operand->type, {operand}, location);
}

ExprRef typed_binary(Op op, ExprRef left, ExprRef right, Location location) {
  require_value(left);
  require_value(right);
  require_conforming(left, right, location);
  adapt(left, right, op);
  adapt(right, left, op);
  const bool alike = left->type.category == right->type.category;
  if (alike) op = operator_for(op, left->type.category);
  const Type type = common_type(left->type, right->type);
  if (!(alike || (is_numeric(left->type) && is_numeric(right->type))) || !accepts(op, type)) {
    throw SourceError(location, fmt::format("this operator cannot join {} and {}", to_text(left->type),
                                            to_text(right->type)));
  }
  const bool keeps_exponent = op == Op::Power && right->type.is(Category::Integer) && !alike;
  if (op == Op::Divide && integer_value(left) && integer_value(right) == 0)
    throw SourceError(location, "division by zero");
  std::vector<ExprRef> operands(2);
  operands[0] = left->type == type ? std::move(left) : coerce(left, type);
  operands[1] = right->type == type || keeps_exponent ? std::move(right) : coerce(right, type);
  return make(op, is_comparison(op) ? kLogical : type, std::move(operands), location);
}

ExprRef coerce(const ExprRef& value, Type type) {
  if (is_typeless(*value) && !type.is(Category::Character)) return reinterpreted(value, type);
  return value->type == type ? value : make(Op::Convert, type, {value}, value->location);
}

ExprRef assignable(const ExprRef& value, Type type) {
  require_value(value);
  const Type from = value->type;
  const Location location = value->location;
  if (value->hollerith && type == from) return located(character_constant(value->text), location);
  if (from.category == type.category || (is_numeric(from) && is_numeric(type))) return coerce(value, type);
  if (is_typeless(*value) || (from.is(Category::Character) && value->op == Op::Constant)) {
    if (!type.is(Category::Character)) return reinterpreted(value, type);
  } else if (from.is(Category::Integer) && type.is(Category::Logical)) {
    return coerce(typed_binary(Op::NotEqual, value, integer_constant(0), location), type);
  } else if (from.is(Category::Logical) && type.is(Category::Integer)) {
    return make(Op::Merge, type, {integer_constant(1, type), integer_constant(0, type), value}, location);
  }
  throw SourceError(start_of(value), fmt::format("cannot convert {} to {}", to_text(from), to_text(type)));
}

bool is_typeless(const Expr& expr) {
  return expr.op == Op::Constant && (expr.hollerith || expr.spelling == kBitsSpelling);
}

bool is_numeric(Type type) {
  return type.category >= Category::Integer && type.category <= Category::Complex;
}

Location start_of(const ExprRef& expr) {
  Location start = expr->location;
  for (const Expr* node = expr.get(); node != nullptr;
       node = node->operands.empty() ? node->written.get() : node->operands.front().get()) {
    if (node->location.line != 0) start = std::min(start, node->location);
  }
  return start;
}

void require(const ExprRef& value, Category category, std::string_view role) {
  require_value(value);
  if (value->type.is(category)) return;
  const Type wanted = category == Category::Character ? kCharacter : Type{category, 4};
  throw SourceError(start_of(value),
                    fmt::format("{} must be {}, not {}", role, to_text(wanted), to_text(value->type)));
}

void require_scalar(const ExprRef& value, std::string_view role) {
  if (value->rank > 0)
    throw SourceError(start_of(value), fmt::format("{} must be a scalar, not an array", role));
}

void require_value(const ExprRef& value) {
  if (value->op == Op::Procedure || value->op == Op::Label)
    throw SourceError(value->location, "a value is needed here");
  if (value->op != Op::Variable || value->rank == 0) return;
  const Dimension& last = value->symbol->dimensions.back();
  if (last.lower && !last.upper) {
    throw SourceError(
        value->location,
        fmt::format("the size of '{}' is not known, so it cannot be used whole", value->symbol->name));
  }
}

void require_conforming(const ExprRef& left, const ExprRef& right, Location location) {
  if (left->rank == 0 || right->rank == 0) return;
  const std::vector<Extent> a = constant_extents(left);
  const std::vector<Extent> b = constant_extents(right);
  if (std::equal(a.begin(), a.end(), b.begin(), b.end(),
                 [](Extent x, Extent y) { return !x || !y || x == y; }))
    return;
  throw SourceError(location,
                    fmt::format("the shapes {} and {} do not conform", shape_text(a), shape_text(b)));
}

Type type_of_kind(Category category, int64_t kind, Location location) {
  const bool is_floating = category == Category::Real || category == Category::Complex;
  if (is_floating && (kind == 10 || kind == 16)) throw Refusal(location, "reals of more than 64 bits");
  const bool exists = category == Category::Character
                          ? kind == 1
                          : kind == 4 || kind == 8 || (!is_floating && (kind == 1 || kind == 2));
  if (!exists) throw SourceError(location, "there is no such kind or size of this type");
  return {category, static_cast<uint8_t>(kind)};
}

}  // namespace fortvec::frontend
