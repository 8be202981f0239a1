#include "frontend/syntax/constructs.hpp"

#include <fmt/core.h>

#include <utility>

#include "frontend/build.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

ExprRef parse_condition(const StatementContext& context) {
  return parse_guard(context, [&](Cursor& inside) {
    return parse_scalar(context.scope, inside, Category::Logical, "a condition");
  });
}

// Makes the last value no earlier than the first, so that the body runs at least once.
void force_one_trip(Scope& scope, IndexRange& range) {
  range.first = scope.evaluate_once(range.first);
  range.last = scope.evaluate_once(range.last);
  range.step = scope.evaluate_once(range.step);
  const ExprRef rises = binary(Op::Greater, range.step, integer_constant(0));
  const ExprRef up = binary(Op::Max, range.last, range.first);
  const ExprRef down = binary(Op::Min, range.last, range.first);
  const std::optional<bool> known = logical_value(rises);
  range.last = known ? (*known ? up : down) : operation(Op::Merge, up->type, {up, down, rises});
}

OpenConstruct* open_counted_loop(const StatementContext& context) {
  const auto& [scope, body, cursor, location] = context;
  const Symbol* index = parse_loop_index(scope, cursor);
  IndexRange range = parse_loop_bounds(scope, cursor, index);
  cursor.expect_end();
  if (scope.context.options.one_trip) force_one_trip(scope, range);
  Do& loop =
      body.add(location, Do{index, range.first, range.last, range.step, {}, cursor.statement().directive});
  OpenConstruct& construct = body.open(Construct::Do, location, &loop.body);
  construct.counter = scope.find(index->name);
  construct.counter->counts_loop = true;
  return &construct;
}

// What must be computed ahead of the condition is needed at every turn, so then both go inside the loop.
OpenConstruct* open_while_loop(const StatementContext& context) {
  const auto& [scope, body, cursor, location] = context;
  Block ahead;
  const Override<Block*> at_every_turn(scope.prelude, &ahead);
  const ExprRef condition = parse_condition(context);
  While& loop = body.add(location, While{ahead.empty() ? condition : logical_constant(true)});
  OpenConstruct& construct = body.open(Construct::Do, location, &loop.body);
  if (ahead.empty()) return &construct;
  construct.exit = scope.unit.new_label();
  loop.body = std::move(ahead);
  body.add(location, If{negation(condition), {Stmt{location, GoTo{construct.exit, GoTo::Spelling::Exit}}}});
  return &construct;
}

void jump_out(const StatementContext& context, GoTo::Spelling spelling) {
  const auto& [scope, body, cursor, location] = context;
  OpenConstruct& construct = body.enclosing(cursor.at_end() ? "" : cursor.name(), location);
  const bool cycles = spelling == GoTo::Spelling::Cycle;
  if (cycles && construct.kind != Construct::Do) throw SourceError(location, "CYCLE must name a DO loop");
  LabelId& target = cycles ? construct.cycle : construct.exit;
  if (target == 0) target = scope.unit.new_label();
  body.add(location, GoTo{target, spelling});
}

// arithmetic-if: ( expression ) label, label, label
void parse_arithmetic_if(const StatementContext& context) {
  const auto& [scope, body, cursor, location] = context;
  Cursor inside = cursor.group();
  ArithmeticIf jump{parse_expression(scope, inside)};
  inside.expect_end();
  if (!jump.value->type.is(Category::Real))
    require(jump.value, Category::Integer, "the value in an arithmetic IF");
  require_scalar(jump.value, "the value in an arithmetic IF");
  jump.negative = cursor.label();
  cursor.expect(',');
  jump.zero = cursor.label();
  cursor.expect(',');
  jump.positive = cursor.label();
  body.add(location, std::move(jump));
}

Cursor after_group(Cursor cursor) {
  cursor.group();
  return cursor;
}

bool may_follow_if(const StatementRule* rule, Cursor cursor) {
  if (rule == nullptr) return false;
  if (rule->placement == Placement::Action) return true;
  cursor.skip(rule->keyword.size());
  if (rule->keyword == "if") return is_digit(after_group(cursor).peek());
  return (rule->keyword == "where" || rule->keyword == "forall") && !after_group(cursor).at_end();
}

// case-range: value | [value] : [value]
ExprRef parse_case_range(Scope& scope, Cursor& cursor, const ExprRef& selector) {
  const Override<Block*> no_prelude(scope.prelude, nullptr);
  const auto value = [&] {
    ExprRef constant = parse_scalar(scope, cursor, selector->type.category, "this case");
    if (constant->op != Op::Constant) throw SourceError(start_of(constant), "a case must be constant");
    return constant;
  };
  const Location location = cursor.location();
  const ExprRef low = cursor.peek() == ':' ? nullptr : value();
  if (!cursor.accept(':')) return typed_binary(Op::Equal, selector, low, location);
  ExprRef above = low ? typed_binary(Op::GreaterEqual, selector, low, location) : nullptr;
  if (low && (cursor.at_end() || cursor.peek() == ',')) return above;
  ExprRef below = typed_binary(Op::LessEqual, selector, value(), location);
  return low ? typed_binary(Op::And, above, below, location) : below;
}

void add_if_branch(const StatementContext& context, OpenConstruct& construct, ExprRef condition) {
  If& branch = *construct.otherwise->emplace_back(Stmt{context.location, If{std::move(condition)}}).as<If>();
  context.body.add_branch(construct, context.location, branch.then_block, branch.else_block);
}

OpenConstruct& unfinished_if(const StatementContext& context, std::string_view what) {
  OpenConstruct& construct = context.body.innermost(Construct::If, context.location, what);
  if (construct.otherwise == nullptr)
    throw SourceError(context.location, fmt::format("this {} follows an ELSE", what));
  return construct;
}

}  // namespace

ExprRef parse_guard(const StatementContext& context, const std::function<ExprRef(Cursor&)>& parse) {
  Cursor inside = context.cursor.group();
  ExprRef value;
  const bool parsed = context.scope.context.attempt([&] {
    value = parse(inside);
    inside.expect_end();
  });
  return parsed ? value : logical_constant(true);
}

void accept_construct_name(const StatementContext& context, const OpenConstruct& construct) {
  if (context.cursor.name_length() == 0) return;
  const Location location = context.cursor.location();
  const std::string_view name = context.cursor.name();
  if (name != construct.name) {
    context.scope.context.report(location, fmt::format("'{}' is not the name of the construct on line {}",
                                                       name, construct.location.line));
  }
}

void parse_end_construct(const StatementContext& context, Construct kind, std::string_view what) {
  accept_construct_name(context, context.body.innermost(kind, context.location, what));
  context.body.close(context.location);
}

// do: [label] [,] ( name = first, last [, step] | WHILE ( condition ) | nothing )
void parse_do(const StatementContext& context) {
  Cursor& cursor = context.cursor;
  const LabelId terminal = is_digit(cursor.peek()) ? cursor.label() : 0;
  cursor.accept(',');
  if (cursor.sees("concurrent(") && !cursor.has('=')) throw Refusal(context.location, "DO CONCURRENT loops");
  OpenConstruct* construct = nullptr;
  if (cursor.sees("while(")) {
    cursor.accept("while");
    construct = open_while_loop(context);
  } else if (!cursor.at_end() &&
             !context.scope.context.attempt([&] { construct = open_counted_loop(context); })) {
    cursor.skip(cursor.rest().size());
  }
  if (construct == nullptr) {
    construct = &context.body.open(Construct::Do, context.location,
                                   &context.body.add(context.location, While{logical_constant(true)}).body);
  }
  construct->terminal = terminal;
}

// A labelled loop is closed by its label, as for any other last statement.
void parse_end_do(const StatementContext& context) {
  const OpenConstruct& loop = context.body.innermost(Construct::Do, context.location, "END DO");
  accept_construct_name(context, loop);
  if (loop.terminal != 0 && loop.terminal == context.cursor.statement().label) return;
  if (loop.terminal != 0) {
    context.scope.context.report(context.location,
                                 fmt::format("this END DO needs the label {}", loop.terminal));
  }
  context.body.close(context.location);
}

void parse_exit(const StatementContext& context) { jump_out(context, GoTo::Spelling::Exit); }

void parse_cycle(const StatementContext& context) { jump_out(context, GoTo::Spelling::Cycle); }

// if: ( condition ) (THEN | action) | arithmetic-if
void parse_if(const StatementContext& context) {
  const auto& [scope, body, cursor, location] = context;
  const Cursor after = after_group(cursor);
  if (is_digit(after.peek())) return parse_arithmetic_if(context);
  const bool is_block = after.rest() == "then";
  const StatementRule* action = is_block ? nullptr : find_statement_rule(after);
  if (!is_block && !may_follow_if(action, after))
    after.fail_expecting("THEN, or a statement that may follow a logical IF");
  ExprRef condition = parse_condition(context);
  If& branch = body.add(location, If{std::move(condition)});
  body.open(Construct::If, location, &branch.then_block, &branch.else_block);
  if (is_block) return cursor.skip(cursor.rest().size());
  scope.context.attempt([&] { parse_statement(*action, context.scope, context.body, context.cursor); });
  cursor.skip(cursor.rest().size());
  body.close(location);
}

void parse_else_if(const StatementContext& context) {
  OpenConstruct& construct = unfinished_if(context, "ELSE IF");
  const Override<Block*> after_earlier_tests(context.scope.prelude, construct.otherwise);
  add_if_branch(context, construct, parse_condition(context));
  if (!context.cursor.accept("then")) context.cursor.fail_expecting("THEN");
  accept_construct_name(context, construct);
}

void parse_else(const StatementContext& context) {
  OpenConstruct& construct = unfinished_if(context, "ELSE");
  construct.block = std::exchange(construct.otherwise, nullptr);
  accept_construct_name(context, construct);
}

void parse_select_case(const StatementContext& context) {
  const ExprRef selector = parse_guard(context, [&](Cursor& inside) {
    const ExprRef value = parse_expression(context.scope, inside);
    if (!value->type.is(Category::Character) && !value->type.is(Category::Logical))
      require(value, Category::Integer, "a selector");
    require_scalar(value, "a selector");
    // Trailing blanks count for nothing in a comparison, and with them the length may be known.
    return context.scope.evaluate_once(value->op == Op::Trim ? value->operands[0] : value);
  });
  Block& enclosing = context.body.block();
  context.body.open(Construct::Select, context.location, &enclosing, &enclosing).selector = selector;
}

// case: ( case-range, ... ) | DEFAULT
void parse_case(const StatementContext& context) {
  OpenConstruct& construct = context.body.innermost(Construct::Select, context.location, "CASE");
  if (context.cursor.accept("default")) {
    if (construct.default_case) throw SourceError(context.location, "there is already a CASE DEFAULT");
    construct.default_case = std::make_unique<Block>();
    construct.block = construct.default_case.get();
  } else {
    add_if_branch(context, construct, parse_guard(context, [&](Cursor& inside) {
                    ExprRef any = parse_case_range(context.scope, inside, construct.selector);
                    while (inside.accept(',')) {
                      any = typed_binary(Op::Or, any,
                                         parse_case_range(context.scope, inside, construct.selector),
                                         context.location);
                    }
                    return any;
                  }));
  }
  accept_construct_name(context, construct);
}

}  // namespace fortvec::frontend
