#include "frontend/syntax/calls.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/syntax/composed_intrinsics.hpp"
#include "frontend/syntax/intrinsic_calls.hpp"
#include "frontend/syntax/typing.hpp"
#include "frontend/syntax/unit_parser.hpp"
#include "frontend/walk.hpp"

namespace fortvec::frontend {
namespace {

// Whether a reference by that name means the row, which may be null.
bool means_intrinsic(Scope& scope, const Name* name, const Intrinsic* row) {
  if (row == nullptr) return false;
  if (name != nullptr) {
    if (name->intrinsic) return true;
    const bool is_only_typed = name->is(SymbolKind::Variable) && !name->referenced && !name->in_common;
    if (name->dummy || name->is_result || !(is_only_typed || name->symbol->intrinsic)) return false;
  }
  return row->standing == Standing::Fortran77 || scope.claim_for_intrinsic(row->name);
}

Symbol& as_procedure(Name& name, Location location) {
  Symbol& symbol = *name.symbol;
  if (name.is_result)
    fail_name(location, symbol.name, "is this function's result; to call itself, it needs a RESULT clause");
  const bool is_data = name.referenced || name.in_common || name.saved || name.bounds_text;
  if (!name.is(SymbolKind::Procedure) && (!name.is(SymbolKind::Variable) || is_data)) {
    fail_name(location, symbol.name,
              name.is_array() ? "is an array, not a subroutine" : "is neither an array nor a procedure");
  }
  symbol.kind = SymbolKind::Procedure;
  return symbol;
}

// A dummy with no EXTERNAL may be passed on before a call shows it to be a procedure. Returns whether it was.
bool reread_as_procedure(Scope& scope, Name& name) {
  const Symbol* symbol = name.symbol;
  if (!name.dummy || !name.referenced || name.value_uses > 0 || name.is_array() ||
      symbol->type.is(Category::Character)) {
    return false;
  }
  name.referenced = false;
  scope.postponed.emplace_back([&scope, symbol] {
    const ExprRef procedure = make({.op = Op::Procedure, .type = symbol->type, .symbol = symbol});
    substitute(scope.unit.body, symbol, procedure);
  });
  return true;
}

Symbol& as_intrinsic(Name& name, Location location) {
  Symbol& symbol = as_procedure(name, location);
  symbol.intrinsic = true;
  return symbol;
}

// Keywords need an INTERFACE to say where they go.
std::vector<ExprRef> user_arguments(Scope& scope, const Symbol& callee,
                                    const std::vector<Argument>& arguments, Location location) {
  if (callee.interface != nullptr) {
    std::vector<IntrinsicParameter> parameters;
    for (const Symbol* dummy : callee.interface->entries.front().dummies) {
      parameters.push_back({dummy != nullptr ? std::string_view(dummy->name) : "*"});
    }
    return match_arguments(callee.name, parameters, arguments, location);
  }
  std::vector<ExprRef> values;
  values.reserve(arguments.size());
  for (const Argument& argument : arguments) {
    if (!argument.keyword.empty())
      fail_name(location, callee.name, "has no INTERFACE, so its arguments cannot have keywords");
    const ExprRef& value = argument.value;
    const bool is_procedure = callee.kind == SymbolKind::Procedure;
    if (is_procedure && scope.prelude != nullptr && value->op == Op::Variable) {
      if (Name* name = scope.find(value->symbol->name)) --name->value_uses;
    }
    values.push_back(is_procedure ? scope.shared_leaf(value) : value);
  }
  return values;
}

// The nodes in an expression once its statement functions are written out, or any larger number past the
// limit.
int64_t expanded_size(Scope& scope, const ExprRef& expr) {
  if (!expr) return 0;
  int64_t size = 1;
  for (const ExprRef& operand : expr->operands) size += expanded_size(scope, operand);
  if (expr->op != Op::StatementCall) return size;
  const Symbol& function = *expr->symbol;
  size = scope.operations_in[&function];
  for (size_t i = 0; i < function.members.size(); ++i) {
    size += scope.operations_in[function.members[i]] * expanded_size(scope, expr->operands[i]);
  }
  return std::min<int64_t>(size, limits::kExpandedOperations + 1);
}

// How often the expression uses `dummy` once its statement functions are written out.
int64_t expanded_uses(Scope& scope, const ExprRef& expr, const Symbol* dummy) {
  if (!expr) return 0;
  int64_t uses = expr->symbol == dummy ? 1 : 0;
  for (size_t i = 0; i < expr->operands.size(); ++i) {
    const int64_t copies = expr->op == Op::StatementCall ? scope.operations_in[expr->symbol->members[i]] : 1;
    uses += copies * expanded_uses(scope, expr->operands[i], dummy);
  }
  return uses;
}

ExprRef statement_function_call(Scope& scope, const Symbol& function, const std::vector<Argument>& arguments,
                                Location location) {
  std::vector<ExprRef> values = user_arguments(scope, function, arguments, location);
  if (values.size() != function.members.size()) {
    fail_name(location, function.name,
              fmt::format("takes {} arguments, not {}", function.members.size(), values.size()));
  }
  int height = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    const Symbol* dummy = function.members[i];
    require_scalar(values[i], "an argument of a statement function");
    values[i] = assignable(values[i], dummy->type);
    if (scope.operations_in[dummy] != 1) values[i] = scope.evaluate_once(values[i]);
    height = std::max<int>(height, values[i]->height);
  }
  Expr call{.op = Op::StatementCall,
            .type = function.type,
            .location = location,
            .symbol = &function,
            .operands = std::move(values)};
  // As high as it will be when written out, so that the limit on height holds then too.
  call.height = height + function.value->height + 1;
  const bool too_high = call.height > limits::kExpressionHeight;
  ExprRef result = std::make_shared<const Expr>(std::move(call));
  if (too_high || expanded_size(scope, result) > limits::kExpandedOperations) {
    fail_name(location, function.name,
              fmt::format("expands to more than {} operations, or to a chain of more than {}",
                          limits::kExpandedOperations, limits::kExpressionHeight));
  }
  return result;
}

// A function that names itself apart from its RESULT is its own interface.
void take_type_of_result(Scope& scope, Name& function) {
  scope.settle(*function.result);
  const Symbol& result = *function.result->symbol;
  Symbol& symbol = *function.symbol;
  symbol.type = result.type;
  symbol.length = result.length;
  symbol.dimensions = result.dimensions;
  if (result.is_array()) symbol.members = scope.unit.entries.front().dummies;
  function.settled = true;
}

ExprRef function_call(const Symbol& function, std::vector<ExprRef> values, Location location) {
  for (const ExprRef& value : values) {
    if (value && value->op == Op::Label)
      throw SourceError(value->location, "only a subroutine may have an alternate return");
  }
  return make({.op = Op::Call,
               .type = function.type,
               .location = location,
               .symbol = &function,
               .operands = std::move(values)});
}

ExprRef runtime_function_call(Scope& scope, const Intrinsic& row, const std::vector<Argument>& arguments,
                              Location location) {
  constexpr int kDateLength = 24;
  Symbol& symbol = as_intrinsic(scope.declare(row.name, location), location);
  symbol.type = row.gives == Gives::Integer ? kInteger : row.gives == Gives::Real ? kReal : kCharacter;
  if (symbol.type == kCharacter) symbol.length = integer_constant(kDateLength);
  return function_call(symbol, intrinsic_arguments(row, arguments, location), location);
}

}  // namespace

ExprRef parse_function_reference(Scope& scope, Cursor& cursor, std::string_view text, Location location) {
  Name* known = scope.find(text);
  const bool is_users = known != nullptr && (known->external || known->is(SymbolKind::StatementFunction));
  const Intrinsic* row = is_users ? nullptr : find_intrinsic_function(text);
  if (means_intrinsic(scope, known, row)) {
    if (row->standing == Standing::Unsupported)
      throw Refusal(location, fmt::format("calls of the intrinsic '{}'", text));
    const std::vector<Argument> arguments = parse_arguments(scope, cursor);
    if (row->op == Op::Call) return runtime_function_call(scope, *row, arguments, location);
    if (known != nullptr) as_intrinsic(*known, location);
    return intrinsic_call(scope, *row, arguments, location);
  }
  Name& name = known != nullptr ? *known : scope.declare(text, location);
  const std::vector<Argument> arguments = parse_arguments(scope, cursor);
  if (name.is(SymbolKind::StatementFunction))
    return statement_function_call(scope, *name.symbol, arguments, location);
  reread_as_procedure(scope, name);
  const Symbol& function = as_procedure(name, location);
  if (name.result != nullptr) take_type_of_result(scope, name);
  if (!name.settled && !name.dummy && !name.intrinsic) {
    name.external = true;
    borrow_interface(scope, function.name);
  }
  scope.settle(name);
  if (function.type.is(Category::None) || name.intrinsic) fail_name(location, text, "is not a function");
  return function_call(function, user_arguments(scope, function, arguments, location), location);
}

// call: CALL name [ ( argument, ... ) ]
Stmt parse_call(Scope& scope, Cursor& cursor) {
  const Location location = cursor.location();
  Name& name = scope.declare(cursor);
  const std::vector<Argument> arguments =
      cursor.peek() == '(' ? parse_arguments(scope, cursor) : std::vector<Argument>();
  const Intrinsic* row = name.external ? nullptr : find_intrinsic_subroutine(name.symbol->name);
  if (!means_intrinsic(scope, &name, row)) {
    if (reread_as_procedure(scope, name) && name.declared.type.is(Category::None)) name.symbol->type = {};
    const Symbol& callee = as_procedure(name, location);
    if (name.intrinsic || callee.is_array())
      fail_name(location, callee.name, "is a function, not a subroutine");
    return {location, Call{&callee, user_arguments(scope, callee, arguments, location)}};
  }
  const Symbol& callee = as_intrinsic(name, location);
  std::vector<ExprRef> values = intrinsic_arguments(*row, arguments, location);
  if (row->op != Op::Call) return {location, compose_move_bits(scope, values, location)};
  return {location, Call{&callee, std::move(values)}};
}

ExprRef procedure_argument(Scope& scope, Name& name, Location location) {
  const Symbol* symbol = name.symbol;
  if (symbol->intrinsic) {
    const std::string_view passed = passable_name(symbol->name, scope.context.options.real8);
    if (passed.empty())
      fail_name(location, symbol->name, "is an intrinsic that cannot be passed as an argument");
    if (passed != symbol->name) {
      symbol = &scope.unit.symbols.emplace_back(Symbol{.name = std::string(passed),
                                                       .kind = SymbolKind::Procedure,
                                                       .location = location,
                                                       .intrinsic = true});
    }
  } else if (!name.declared.type.is(Category::None)) {
    scope.settle(name);
  }
  return make({.op = Op::Procedure, .type = symbol->type, .location = location, .symbol = symbol});
}

void parse_statement_function(Scope& scope, Cursor& cursor) {
  const Location location = cursor.location();
  Name& name = scope.declare(cursor);
  Symbol& function = *name.symbol;
  if (!name.is(SymbolKind::Variable) || name.referenced || name.dummy || name.in_common || name.is_result) {
    fail_name(location, function.name, "is not an array");
  }
  scope.settle(name);
  std::vector<const Symbol*> dummies;
  for (Cursor list = cursor.group(); !list.at_end();) {
    if (!dummies.empty()) list.expect(',');
    dummies.push_back(scope.push_local(list));
  }
  cursor.expect('=');
  const ExprRef body = assignable(parse_expression(scope, cursor), function.type);
  require_scalar(body, "a statement function");
  if (mentions(body, &function))
    fail_name(location, function.name, "is not an array, and a statement function may not use itself");
  scope.operations_in[&function] = expanded_size(scope, body);
  for (const Symbol* dummy : dummies) scope.operations_in[dummy] = expanded_uses(scope, body, dummy);
  function.kind = SymbolKind::StatementFunction;
  scope.unit.definitions.push_back(&function);
  function.members = std::move(dummies);
  function.value = body;
}

}  // namespace fortvec::frontend
