#include "frontend/print/expressions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/intrinsics.hpp"

namespace fortvec::frontend {
namespace {

const ExprRef& as_written(const ExprRef& expr) {
  return expr->written && expr->symbol == nullptr ? expr->written : expr;
}

// What an implicit conversion converts, or else the expression itself.
const ExprRef& unconverted(const ExprRef& expr) {
  const ExprRef& written = as_written(expr);
  return written->op == Op::Convert && written->spelling.empty() ? written->operands[0] : expr;
}

const ExprRef& any_integer_kind(const ExprRef& expr) {
  const ExprRef& bare = unconverted(expr);
  return bare->type.is(Category::Integer) && common_type(bare->type, expr->type) == expr->type ? bare : expr;
}

std::string kind_suffix(Type type) { return type.kind == kInteger.kind ? "" : fmt::format("_{}", type.kind); }

// The shortest digits that read back as the same value.
std::string real_literal(double value, int kind) {
  const std::string digits =
      kind == 4 ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
  const size_t mark = digits.find('e');
  std::string mantissa = digits.substr(0, mark);
  if (mantissa.find('.') == std::string::npos) mantissa += ".0";
  if (mark == std::string::npos) return kind == 4 ? mantissa : mantissa + "d0";
  return fmt::format("{}{}{}", mantissa, kind == 4 ? 'e' : 'd', std::stoi(digits.substr(mark + 1)));
}

std::string literal(const Expr& constant) {
  const Type type = constant.type;
  switch (type.category) {
    case Category::Integer: return std::to_string(constant.integer) + kind_suffix(type);
    case Category::Logical: return (constant.integer != 0 ? ".true." : ".false.") + kind_suffix(type);
    case Category::Real:
      return constant.text.empty() ? real_literal(constant.real, type.kind) : constant.text;
    case Category::Complex:
      return fmt::format("({}, {})", real_literal(constant.real, type.kind),
                         real_literal(constant.imaginary, type.kind));
    default: return in_quotes(constant.text);
  }
}

// The one integer of its kind that has no literal.
bool is_most_negative(const Expr& constant) {
  const Type type = constant.type;
  return type.is(Category::Integer) &&
         constant.integer == wrap_integer(int64_t{1} << (8 * type.kind - 1), type.kind);
}

std::string hollerith(const std::string& text) { return fmt::format("{}h{}", text.size(), text); }

ExprRef bits_of(const Expr& real) {
  return std::make_shared<const Expr>(
      constant_from_bytes(constant_bytes(real), {Category::Integer, real.type.kind}));
}

const Operator* operator_of(Op op) {
  const auto* found = std::find_if(std::begin(kOperators), std::end(kOperators),
                                   [&](const Operator& each) { return each.op == op; });
  return found != std::end(kOperators) ? found : nullptr;
}

bool is_one(const ExprRef& step) {
  return step->op == Op::Constant && step->symbol == nullptr && (step->integer == 1 || step->real == 1);
}

}  // namespace

void append_item(std::string& list, std::string_view item) {
  if (!list.empty()) list += ", ";
  list += item;
}

const std::string& ExpressionPrinter::name(const Symbol& symbol) {
  symbols_printed.push_back(&symbol);
  const auto found = new_names.find(&symbol);
  return found == new_names.end() ? symbol.name : found->second;
}

std::string ExpressionPrinter::label(LabelId id) {
  labels_printed.insert(id);
  const auto found = new_labels.find(id);
  return std::to_string(found == new_labels.end() ? id : found->second);
}

std::string ExpressionPrinter::text(const ExprRef& expr) { return expr ? piece(expr).text : ""; }

std::string ExpressionPrinter::assigned(const ExprRef& value) { return text(unconverted(value)); }

std::string ExpressionPrinter::subscript(const ExprRef& value) {
  const bool was_tight = std::exchange(tight_, true);
  std::string result = value ? text(any_integer_kind(value)) : "";
  tight_ = was_tight;
  return result;
}

std::string ExpressionPrinter::loop_bounds(const ExprRef& first, const ExprRef& last, const ExprRef& step) {
  std::string result = text(any_integer_kind(first));
  append_item(result, text(any_integer_kind(last)));
  if (!is_one(step)) append_item(result, text(any_integer_kind(step)));
  return result;
}

std::string ExpressionPrinter::triplet(const ExprRef& first, const ExprRef& last, const ExprRef& step) {
  const std::string range = subscript(first) + ':' + subscript(last);
  return step && !is_one(step) ? range + ':' + subscript(step) : range;
}

std::string ExpressionPrinter::bounds(const Dimension& dimension) {
  if (!dimension.lower) return ":";
  const std::string upper = dimension.upper ? subscript(dimension.upper) : "*";
  return is_one(dimension.lower) ? upper : subscript(dimension.lower) + ':' + upper;
}

std::string ExpressionPrinter::list(const std::vector<ExprRef>& items, size_t first) {
  std::string result;
  for (size_t i = first; i < items.size(); ++i) append_item(result, text(items[i]));
  return result;
}

std::string ExpressionPrinter::call(const Symbol& callee, const std::vector<ExprRef>& arguments,
                                    bool is_function) {
  const Intrinsic* row =
      is_function ? find_intrinsic_function(callee.name) : find_intrinsic_subroutine(callee.name);
  std::string given;
  bool needs_keyword = false;
  for (size_t i = 0; i < arguments.size(); ++i) {
    needs_keyword = needs_keyword || !arguments[i];
    if (!arguments[i]) continue;
    const bool is_return = arguments[i]->op == Op::Label;
    const std::string prefix = needs_keyword ? fmt::format("{}=", parameters_of(*row)[i].keyword)
                               : is_return   ? "*"
                                             : "";
    append_item(given, prefix + text(arguments[i]));
  }
  if (callee.intrinsic) intrinsics_printed.insert(callee.name);
  return given.empty() && !is_function ? name(callee) : fmt::format("{}({})", name(callee), given);
}

std::string ExpressionPrinter::data_value(const ExprRef& constant) {
  if (constant->symbol != nullptr) return name(*constant->symbol);
  if (constant->written && constant->written->op == Op::Reinterpret &&
      constant->written->operands[0]->type == kCharacter) {
    return hollerith(constant_bytes(*constant));
  }
  if (constant->type.is(Category::Character)) {
    return in_quotes(constant->text.substr(0, std::max<size_t>(constant->text.find_last_not_of(' ') + 1, 1)));
  }
  if (std::isfinite(constant->real) && !is_most_negative(*constant)) return literal(*constant);
  return fmt::format("z'{:X}'", static_cast<uint64_t>(bits_of(*constant)->integer) &
                                    (~uint64_t{0} >> (64 - 8 * constant->type.kind)));
}

std::string ExpressionPrinter::function(std::string_view name, const std::string& arguments) {
  intrinsics_printed.insert(name);
  return fmt::format("{}({})", name, arguments);
}

std::string ExpressionPrinter::operand(const ExprRef& expr, Precedence lowest) {
  Piece inner = piece(expr);
  return inner.precedence < lowest ? '(' + inner.text + ')' : std::move(inner.text);
}

// What cannot be quoted is spelled by its code.
ExpressionPrinter::Piece ExpressionPrinter::characters(const std::string& value) {
  if (value.find_first_of(kUnquotable) == std::string::npos) return {in_quotes(value)};
  std::string result;
  for (size_t at = 0; at < value.size();) {
    const size_t end = std::min(value.find_first_of(kUnquotable, at), value.size());
    if (at > 0) result += " // ";
    result += end > at ? in_quotes(value.substr(at, end - at)) : function("achar", std::to_string(value[at]));
    at = std::max(end, at + 1);
  }
  return {result, Precedence::Concatenation};
}

ExpressionPrinter::Piece ExpressionPrinter::constant(const Expr& expr) {
  const Type type = expr.type;
  if (expr.symbol != nullptr) return {name(*expr.symbol)};

  if (expr.hollerith) return {hollerith(expr.text)};
  if (type.is(Category::Character)) return characters(expr.text);
  if (!std::isfinite(expr.real) || !std::isfinite(expr.imaginary)) {
    const Type part{Category::Real, type.kind};
    if (type == part) return {intrinsic({.op = Op::Reinterpret, .type = type, .operands = {bits_of(expr)}})};
    return {intrinsic({.op = Op::MakeComplex,
                       .type = type,
                       .operands = {real_constant(expr.real, part), real_constant(expr.imaginary, part)}})};
  }
  if (is_most_negative(expr)) return {fmt::format("({0}{1} - 1{1})", expr.integer + 1, kind_suffix(type))};
  std::string digits = literal(expr);
  const Precedence precedence = digits.front() == '-' ? Precedence::Sum : Precedence::Primary;
  return {std::move(digits), precedence};
}

// An implicit conversion is left out wherever reading the text would put it back.
ExpressionPrinter::Piece ExpressionPrinter::binary(const Expr& expr, const Operator& spelling) {
  const bool is_power = expr.op == Op::Power;
  const Type type = expr.operands[0]->type;
  ExprRef left = expr.operands[0];
  ExprRef right = expr.operands[1];
  if (!is_power && common_type(type, unconverted(right)->type) == type) right = unconverted(right);
  if (common_type(unconverted(left)->type, right->type) == type) left = unconverted(left);
  const Precedence level = spelling.precedence;
  const bool is_close = level >= Precedence::Product || (tight_ && level == Precedence::Sum);
  std::string result = operand(left, is_power || level == Precedence::Comparison ? tighter(level) : level);
  result += is_close ? std::string(spelling.text) : fmt::format(" {} ", spelling.text);
  result += operand(right, is_power ? level : tighter(level));
  return {std::move(result), level};
}

std::string ExpressionPrinter::designator(const Expr& expr) {
  if (expr.op == Op::Substring) {
    return fmt::format("{}({})", operand(expr.operands[0], Precedence::Primary),
                       triplet(expr.operands[1], expr.operands[2], nullptr));
  }
  std::string subscripts;
  for (const ExprRef& each : expr.operands) append_item(subscripts, subscript(each));
  return fmt::format("{}({})", name(*expr.symbol), subscripts);
}

std::string ExpressionPrinter::conversion(const std::string& value, Type from, Type to) {
  const int natural = to.is(Category::Real) && from.is(Category::Complex) ? from.kind : kInteger.kind;
  if (to == kDouble && natural != to.kind) return function("dble", value);
  constexpr std::string_view kNames[] = {"", "int", "real", "cmplx", "logical"};  // by Category
  return function(kNames[static_cast<int>(to.category)],
                  to.kind == natural ? value : fmt::format("{}, kind={}", value, to.kind));
}

std::string ExpressionPrinter::sequence(const Expr& expr) {
  const std::string range = loop_bounds(expr.operands[0], expr.operands[1],
                                        expr.operands[2] ? expr.operands[2] : integer_constant(1));
  if (dialect_ == Dialect::Fortran8x && !procedures.contains("seq")) return function("seq", range);
  const std::string& index =
      sequence_indices.emplace("seq_i" + kind_suffix(expr.type), expr.type).first->first;
  return fmt::format("(/ ({0}, {0} = {1}) /)", index, range);
}

std::string ExpressionPrinter::intrinsic(const Expr& expr) {
  if (expr.op == Op::Reinterpret)
    return function("transfer", text(expr.operands[0]) + ", " + literal({.type = expr.type}));
  const Intrinsic& row =
      expr.op == Op::Call ? *find_intrinsic_function(expr.spelling) : generic_intrinsic(expr.op);
  const std::vector<IntrinsicParameter>& parameters = parameters_of(row);
  std::string arguments;
  bool takes_kind = false;
  size_t next = 0;
  for (const IntrinsicParameter& parameter : parameters) {
    takes_kind = takes_kind || parameter.keyword == "kind";
    if (parameter.keyword == "kind" || next == expr.operands.size()) continue;
    const ExprRef& value = expr.operands[next++];
    const bool by_keyword = parameter.optional && expr.op != Op::MakeComplex;
    if (value)
      append_item(arguments, by_keyword ? fmt::format("{}={}", parameter.keyword, text(value)) : text(value));
  }
  if (next < expr.operands.size()) append_item(arguments, list(expr.operands, next));
  const bool has_other_kind =
      (row.gives == Gives::Integer || row.gives == Gives::Complex) && expr.type.kind != kInteger.kind;
  if (has_other_kind && takes_kind) append_item(arguments, fmt::format("kind={}", expr.type.kind));
  const bool as_in_paper =
      expr.op == Op::DotProduct && dialect_ == Dialect::Fortran8x && !procedures.contains("dotproduct");
  const std::string result = function(as_in_paper ? "dotproduct" : row.name, arguments);
  return has_other_kind && !takes_kind ? conversion(result, kInteger, expr.type) : result;
}

ExpressionPrinter::Piece ExpressionPrinter::piece(const ExprRef& expr) {
  if (as_written(expr) != expr) return piece(expr->written);
  const std::vector<ExprRef>& operands = expr->operands;
  switch (expr->op) {
    case Op::Constant: return constant(*expr);
    case Op::Procedure:
      if (expr->symbol->intrinsic) intrinsics_passed.insert(expr->symbol->name);
      [[fallthrough]];
    case Op::Variable: return {name(*expr->symbol)};
    case Op::Element:
    case Op::Substring: return {designator(*expr)};
    case Op::Triplet: return {triplet(operands[0], operands[1], operands[2])};
    case Op::Call:
    case Op::StatementCall:
      return {expr->symbol != nullptr ? call(*expr->symbol, operands, true) : intrinsic(*expr)};
    case Op::Label: return {label(static_cast<LabelId>(expr->integer))};
    case Op::Constructor: return {"(/ " + list(operands) + " /)"};
    case Op::ImpliedDo:
      return {fmt::format("({}, {} = {})", list(operands, 3), name(*expr->symbol),
                          loop_bounds(operands[0], operands[1], operands[2]))};
    case Op::AddressOf: return {function("loc", text(operands[0]))};
    case Op::Parentheses: return {'(' + text(operands[0]) + ')'};
    case Op::Convert: return {conversion(text(operands[0]), operands[0]->type, expr->type)};
    case Op::Negate: return {'-' + operand(operands[0], Precedence::Product), Precedence::Sum};
    case Op::Not: return {".not. " + operand(operands[0], Precedence::Primary), Precedence::Not};
    case Op::Sequence: return {sequence(*expr)};
    default: break;
  }
  const Operator* spelling = operator_of(expr->op);
  return spelling != nullptr ? binary(*expr, *spelling) : Piece{intrinsic(*expr)};
}

}  // namespace fortvec::frontend
