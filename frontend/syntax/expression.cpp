#include "frontend/syntax/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/operators.hpp"
#include "frontend/print.hpp"
#include "frontend/syntax/calls.hpp"
#include "frontend/syntax/data.hpp"
#include "frontend/syntax/literals.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

// Counts one level of nesting for as long as it lives.
class Deeper : Override<int> {
 public:
  Deeper(Scope& scope, const Cursor& cursor) : Override(scope.expression_depth, scope.expression_depth + 1) {
    if (scope.expression_depth > limits::kParenthesisDepth) {
      cursor.fail(fmt::format("an expression may nest at most {} deep", limits::kParenthesisDepth));
    }
  }
};

const Operator* peek_operator(const Cursor& cursor) {
  const char first = cursor.peek();
  if (first == ',' || first == ')' || first == '\0' || cursor.sees("/)")) return nullptr;
  for (const Operator& each : kOperators) {
    if (cursor.sees(each.text)) return &each;
  }
  return nullptr;
}

// Whether folding an operator on integer constants has wrapped round, as in 2**31.
bool has_wrapped(const Expr& folded) {
  if (folded.op != Op::Constant || !folded.type.is(Category::Integer)) return false;
  const Expr& written = *folded.written;
  const auto a = static_cast<long double>(written.operands[0]->integer);
  const auto b = static_cast<long double>(written.operands[1]->integer);
  const long double bound = std::ldexp(1.0L, 8 * folded.type.kind - 1);
  const auto exceeds = [&](long double exact) { return exact >= bound || exact < -bound; };
  switch (written.op) {
    case Op::Add: return exceeds(a + b);
    case Op::Subtract: return exceeds(a - b);
    case Op::Multiply: return exceeds(a * b);
    case Op::Power: return exceeds(std::pow(a, b));
    default: return false;
  }
}

ExprRef parse_level(Scope& scope, Cursor& cursor, Precedence lowest);

// operand: .NOT. operand | sign operand | primary
// A sign takes in a whole product, unless it follows `*`, `/` or `**`, which the standard does not allow.
ExprRef parse_operand(Scope& scope, Cursor& cursor, Precedence lowest) {
  const Deeper deeper(scope, cursor);
  const Location location = cursor.location();
  if (cursor.accept(".not."))
    return typed_unary(Op::Not, parse_level(scope, cursor, Precedence::Not), location);
  const bool negates = cursor.accept('-');
  if (!negates && !cursor.accept('+')) return scope.charged(parse_primary(scope, cursor));
  const ExprRef operand = parse_level(scope, cursor, std::max(lowest, Precedence::Product));
  return typed_unary(negates ? Op::Negate : Op::Add, operand, location);
}

// level: operand (operator level)..., over the operators that bind at least as tightly as `lowest`
ExprRef parse_level(Scope& scope, Cursor& cursor, Precedence lowest) {
  ExprRef left = parse_operand(scope, cursor, lowest);
  for (;;) {
    const Operator* found = peek_operator(cursor);
    if (found == nullptr || found->precedence < lowest) return left;
    const Location location = cursor.location();
    cursor.skip(found->text.size());
    std::optional<Deeper> groups_rightwards;
    if (found->op == Op::Power) groups_rightwards.emplace(scope, cursor);
    ExprRef right =
        parse_level(scope, cursor, groups_rightwards ? Precedence::Power : tighter(found->precedence));
    left = scope.charged(
        typed_binary(found->op, std::move(left), scope.shared_leaf(std::move(right)), location));
    if (has_wrapped(*left)) {
      scope.context.diagnostics.warning(location, fmt::format("this overflows {}, and wraps round to {}",
                                                              to_text(left->type), left->integer));
    }
  }
}

ExprRef as_integer(const ExprRef& value, std::string_view role) {
  if (value->type.is(Category::Real)) return coerce(value, kInteger);
  require(value, Category::Integer, role);
  return value;
}

ExprRef parse_optional_integer(Scope& scope, Cursor& cursor) {
  const char next = cursor.peek();
  return next == ':' || next == ',' || next == ')' ? nullptr : parse_integer(scope, cursor);
}

// subscript: expression | [first] : [last] [: step] | *
ExprRef parse_subscript(Scope& scope, Cursor& cursor, const Dimension& dimension) {
  const Location location = cursor.location();
  ExprRef first;
  ExprRef last;
  ExprRef step;
  if (!cursor.accept('*')) {
    if (cursor.peek() != ':') first = as_integer(parse_expression(scope, cursor), "a subscript");
    if (!cursor.accept(':')) {
      if (first->rank > 1) throw SourceError(location, "a vector subscript must have one dimension");
      return first;
    }
    if (first) require_scalar(first, "the start of a triplet");
    last = parse_optional_integer(scope, cursor);
    if (cursor.accept(':')) step = parse_integer(scope, cursor);
  }
  if (integer_value(step) == 0) throw SourceError(location, "a stride may not be zero");
  if (!last && dimension.lower && !dimension.upper) {
    throw SourceError(location,
                      "the size of this dimension is not known, so the section needs an upper bound");
  }
  return make(Op::Triplet, kInteger, {first, last, step}, location);
}

ExprRef parse_element(Scope& scope, Cursor& cursor, const Symbol& array, Location location) {
  std::vector<ExprRef> subscripts;
  subscripts.reserve(array.rank());
  cursor.expect('(');
  do {
    const size_t index = std::min(subscripts.size(), array.dimensions.size() - 1);
    subscripts.push_back(scope.shared_leaf(parse_subscript(scope, cursor, array.dimensions[index])));
  } while (cursor.accept(','));
  cursor.expect(')');
  if (subscripts.size() != array.dimensions.size()) {
    fail_name(location, array.name,
              fmt::format("needs {} subscript{}, not {}", array.rank(), array.rank() == 1 ? "" : "s",
                          subscripts.size()));
  }
  return make({.op = Op::Element,
               .type = array.type,
               .location = location,
               .symbol = &array,
               .operands = std::move(subscripts)});
}

bool sees_range(Cursor cursor) { return cursor.accept('(') && cursor.has(':'); }

// substring: ( [first] : [last] ), if the parent is character and one follows
ExprRef with_substring(Scope& scope, Cursor& cursor, ExprRef parent) {
  if (!parent->type.is(Category::Character) || !cursor.accept('(')) return parent;
  ExprRef first = parse_optional_integer(scope, cursor);
  cursor.expect(':');
  ExprRef last = parse_optional_integer(scope, cursor);
  cursor.expect(')');
  const Location location = parent->location;
  return make(Op::Substring, kCharacter, {std::move(parent), std::move(first), std::move(last)}, location);
}

ExprRef named_constant(const Symbol& symbol, Location location) {
  Expr constant = *symbol.value;
  constant.symbol = &symbol;
  constant.location = location;
  constant.written = nullptr;
  constant.height = 0;
  return std::make_shared<const Expr>(std::move(constant));
}

ExprRef parse_data_reference(Scope& scope, Cursor& cursor, Name& name, Location location) {
  const Symbol& symbol = *name.symbol;
  if (name.is(SymbolKind::Constant)) return with_substring(scope, cursor, named_constant(symbol, location));
  if (!name.is(SymbolKind::Variable) && !name.is(SymbolKind::Identified)) {
    fail_name(
        location, symbol.name,
        name.is(SymbolKind::Namelist) ? "is a NAMELIST, not a variable" : "is a procedure, not a variable");
  }
  scope.settle(name);
  name.referenced = true;
  ++name.value_uses;
  const bool subscripted = cursor.peek() == '(';
  if (subscripted && symbol.is_array()) {
    ExprRef element = parse_element(scope, cursor, symbol, location);
    // An executable statement keeps the name, for `translate` to print.
    if (ExprRef value = scope.prelude == nullptr ? constant_element(scope, *element) : nullptr) return value;
    return with_substring(scope, cursor, std::move(element));
  }
  if (subscripted && !(symbol.type.is(Category::Character) && sees_range(cursor))) {
    fail_name(location, symbol.name, "is not an array");
  }
  return with_substring(scope, cursor, variable(&symbol, location));
}

ExprRef parse_named(Scope& scope, Cursor& cursor) {
  const Location location = cursor.location();
  const std::string_view text = cursor.name();
  Name* name = scope.find(text);
  if (cursor.peek() == '(' && (name == nullptr || !name->is_array() || name->is(SymbolKind::Procedure))) {
    // A colon makes it a substring, unless it is the mistake of a section of an undeclared array.
    if (!sees_range(cursor)) return parse_function_reference(scope, cursor, text, location);
  }
  return parse_data_reference(scope, cursor, name != nullptr ? *name : scope.declare(text, location),
                              location);
}

// constructor: (/ item, ... /) | [ item, ... ]
ExprRef parse_constructor(Scope& scope, Cursor& cursor, std::string_view close, Location location) {
  std::vector<ExprRef> items;
  parse_list(scope, cursor, ListKind::Constructor, items);
  if (!cursor.accept(close)) cursor.fail_expecting(fmt::format("'{}'", close));
  const Type type = items.front()->type;
  const std::function<void(const ExprRef&)> check = [&](const ExprRef& item) {
    if (item->op == Op::ImpliedDo) {
      std::for_each(item->operands.begin() + 3, item->operands.end(), check);
    } else if (item->type != type) {
      throw SourceError(start_of(item), "the items of an array constructor must have one type and kind");
    }
  };
  std::for_each(items.begin(), items.end(), check);
  return make(Op::Constructor, type, std::move(items), location);
}

ExprRef complex_literal(Scope& scope, const ExprRef& real, const ExprRef& imaginary, Location location) {
  for (const ExprRef& part : {real, imaginary}) {
    if (part->op != Op::Constant || !(part->type.is(Category::Integer) || part->type.is(Category::Real))) {
      throw SourceError(start_of(part),
                        "each part of a complex constant must be an integer or real constant");
    }
  }
  Type part = common_type(real->type, imaginary->type);
  if (part.is(Category::Integer)) part = scope.default_real();
  return located(complex_constant(coerce(real, part)->real, coerce(imaginary, part)->real,
                                  {Category::Complex, part.kind}),
                 location);
}

ExprRef parse_parenthesised(Scope& scope, Cursor& cursor, Location location) {
  ExprRef inner = parse_expression(scope, cursor);
  require_value(inner);
  const ExprRef imaginary = cursor.accept(',') ? parse_expression(scope, cursor) : nullptr;
  cursor.expect(')');
  if (imaginary) return complex_literal(scope, inner, imaginary, location);
  const Type type = inner->type;
  return make(Op::Parentheses, type, {std::move(inner)}, location);
}

ExprRef parse_argument_value(Scope& scope, Cursor& cursor) {
  const Location location = cursor.location();
  if (cursor.accept('*') || cursor.accept('&') || cursor.accept('$')) {
    return make({.op = Op::Label, .type = kInteger, .location = location, .integer = cursor.label()});
  }
  const size_t length = cursor.name_length();
  if (length > 0 && (cursor.peek(length) == ',' || cursor.peek(length) == ')')) {
    Name* name = scope.find(cursor.rest().substr(0, length));
    if (name != nullptr && name->is(SymbolKind::Procedure)) {
      cursor.skip(length);
      return procedure_argument(scope, *name, location);
    }
  }
  return parse_expression(scope, cursor);
}

// FORTRAN 66 lets parentheses enclose any part of an I/O list. A complex constant looks much the same.
bool is_sublist(Scope& scope, Cursor inside) {
  for (int depth = 0; depth < limits::kParenthesisDepth && inside.peek() == '(' && !inside.has(',');
       ++depth) {
    const Cursor inner = inside.group();
    if (!inside.at_end()) return false;
    if (inner.has('=')) return true;
    inside = inner;
  }
  if (!inside.has(',')) return false;
  const Name* first = scope.find(inside.rest().substr(0, inside.name_length()));
  return inside.peek() == '(' ||
         (is_letter(inside.peek()) && (first == nullptr || !first->is(SymbolKind::Constant)));
}

// implied-do: ( item, ..., name = first, last [, step] ), given what is inside the parentheses
ExprRef parse_implied_do(Scope& scope, Cursor inside, ListKind kind, Location location) {
  const Override<Block*> no_prelude(scope.prelude, nullptr);
  const size_t comma = inside.rest().rfind(',', inside.find('='));
  if (comma == std::string_view::npos) inside.fail("an implied DO needs an item before its index");
  Cursor items = inside.split(comma);
  inside.skip();
  const size_t locals = scope.local_count();
  const bool has_own_index = kind == ListKind::Data || kind == ListKind::Constructor;
  const Symbol* index = has_own_index ? scope.push_local(inside) : parse_loop_index(scope, inside);
  if (has_own_index && !index->type.is(Category::Integer))
    fail_name(index->location, index->name, "must be an integer");
  const IndexRange range = parse_loop_bounds(scope, inside, index);
  inside.expect_end();
  std::vector<ExprRef> operands{range.first, range.last, range.step};
  parse_list(scope, items, kind, operands);
  items.expect_end();
  scope.drop_locals(locals);
  const Type type = operands[3]->type;
  return make({.op = Op::ImpliedDo,
               .type = type,
               .location = location,
               .symbol = index,
               .operands = std::move(operands)});
}

}  // namespace

ExprRef parse_expression(Scope& scope, Cursor& cursor) {
  return parse_level(scope, cursor, Precedence::Equivalence);
}

// primary: literal | name ... | constructor | ( expression ) | ( real, imaginary )
ExprRef parse_primary(Scope& scope, Cursor& cursor) {
  if (ExprRef literal = parse_literal(scope, cursor))
    return with_substring(scope, cursor, std::move(literal));
  if (is_letter(cursor.peek())) return parse_named(scope, cursor);
  const Location location = cursor.location();
  if (cursor.accept("(/")) return parse_constructor(scope, cursor, "/)", location);
  if (cursor.accept('[')) return parse_constructor(scope, cursor, "]", location);
  if (!cursor.accept('(')) cursor.fail_expecting("an expression");
  return parse_parenthesised(scope, cursor, location);
}

ExprRef parse_scalar(Scope& scope, Cursor& cursor, Category category, std::string_view role) {
  ExprRef value = parse_expression(scope, cursor);
  require(value, category, role);
  require_scalar(value, role);
  return value;
}

ExprRef parse_integer(Scope& scope, Cursor& cursor) {
  ExprRef value = as_integer(parse_expression(scope, cursor), "this value");
  require_scalar(value, "this value");
  return value;
}

int64_t parse_constant_integer(Scope& scope, Cursor& cursor) {
  const Cursor start = cursor;
  const std::optional<int64_t> value = integer_value(parse_expression(scope, cursor));
  if (!value) start.fail("an integer constant is needed here");
  return *value;
}

ExprRef parse_designator(Scope& scope, Cursor& cursor) {
  const Location location = cursor.location();
  Name& name = scope.declare(cursor);
  if (name.is(SymbolKind::Constant)) fail_name(location, name.symbol->name, "is a PARAMETER, not a variable");
  return parse_data_reference(scope, cursor, name, location);
}

void require_definable(Scope& scope, const ExprRef& target) {
  const Expr& base = target->op == Op::Substring ? *target->operands[0] : *target;
  if (base.op != Op::Variable && base.op != Op::Element)
    throw SourceError(start_of(target), "a variable is needed here");
  require_value(target);
  const Name* name = scope.find(base.symbol->name);
  if (name == nullptr) return;
  if (name->read_only) fail_name(base.location, base.symbol->name, "is a PARAMETER, not a variable");
  if (name->counts_loop)
    fail_name(base.location, base.symbol->name, "may not be changed inside the loop that it counts");
}

std::vector<Argument> parse_arguments(Scope& scope, Cursor& cursor) {
  std::vector<Argument> arguments;
  cursor.expect('(');
  if (cursor.accept(')')) return arguments;
  do {
    const std::string_view keyword = cursor.keyword();
    arguments.push_back({keyword, parse_argument_value(scope, cursor)});
  } while (cursor.accept(','));
  cursor.expect(')');
  return arguments;
}

void parse_list(Scope& scope, Cursor& cursor, ListKind kind, std::vector<ExprRef>& items) {
  const Deeper deeper(scope, cursor);
  do {
    Cursor after = cursor;
    Cursor inside = cursor.peek() == '(' ? after.group() : after.split(0);
    if (inside.has('=')) {
      items.push_back(parse_implied_do(scope, inside, kind, std::exchange(cursor, after).location()));
    } else if (kind != ListKind::Constructor && is_sublist(scope, inside)) {
      parse_list(scope, inside, kind, items);
      inside.expect_end();
      cursor = after;
    } else if (kind == ListKind::Input || kind == ListKind::Data) {
      require_definable(scope, items.emplace_back(parse_designator(scope, cursor)));
    } else {
      require_value(items.emplace_back(parse_expression(scope, cursor)));
    }
  } while (cursor.accept(','));
}

IndexRange parse_loop_bounds(Scope& scope, Cursor& cursor, const Symbol* index) {
  const auto bound = [&](char before) {
    cursor.expect(before);
    const ExprRef value = parse_expression(scope, cursor);
    require_scalar(value, "a loop bound");
    if (!value->type.is(Category::Real)) require(value, Category::Integer, "a loop bound");
    return coerce(value, index->type);
  };
  IndexRange range{index, bound('='), bound(',')};
  range.step = cursor.peek() == ',' ? bound(',') : convert(integer_constant(1), index->type);
  if (range.step->op == Op::Constant && range.step->integer == 0 && range.step->real == 0) {
    throw SourceError(start_of(range.step), "the step of a loop may not be zero");
  }
  return range;
}

const Symbol* parse_loop_index(Scope& scope, Cursor& cursor) {
  const ExprRef index = parse_designator(scope, cursor);
  require_definable(scope, index);
  if (index->op != Op::Variable || index->rank > 0 ||
      !(index->type.is(Category::Integer) || index->type.is(Category::Real))) {
    throw SourceError(index->location, "the index of a loop must be an integer or real scalar variable");
  }
  return index->symbol;
}

}  // namespace fortvec::frontend
