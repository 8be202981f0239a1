#include "frontend/syntax/statements.hpp"

#include "frontend/syntax/array_statements.hpp"
#include "frontend/syntax/calls.hpp"
#include "frontend/syntax/constructs.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/io_statements.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

using Context = const StatementContext&;

std::vector<LabelId> parse_labels(Cursor list) {
  std::vector<LabelId> labels;
  do {
    labels.push_back(list.label());
  } while (list.accept(','));
  list.expect_end();
  return labels;
}

ExprRef parse_label_variable(Scope& scope, Cursor& cursor) {
  Cursor name = cursor.split(cursor.name_length());
  ExprRef holder = parse_designator(scope, name);
  require(holder, Category::Integer, "a variable that holds a label");
  require_scalar(holder, "a variable that holds a label");
  if (holder->type.kind < kInteger.kind)
    throw SourceError(holder->location, "a variable that holds a label needs 4 bytes");
  return holder;
}

// go-to: label | ( label, ... ) [,] expression | name [[,] ( label, ... )]
void parse_go_to(Context context) {
  const auto& [scope, body, cursor, location] = context;
  if (cursor.peek() == '(') {
    std::vector<LabelId> targets = parse_labels(cursor.group());
    cursor.accept(',');
    body.add(location, ComputedGoTo{parse_integer(scope, cursor), std::move(targets)});
  } else if (is_letter(cursor.peek())) {
    AssignedGoTo jump{parse_label_variable(scope, cursor)};
    if (cursor.accept(',') || !cursor.at_end()) jump.targets = parse_labels(cursor.group());
    body.add(location, std::move(jump));
  } else {
    body.add(location, GoTo{cursor.label()});
  }
}

// assign: label TO name
void parse_assign(Context context) {
  const auto& [scope, body, cursor, location] = context;
  Expr label{.op = Op::Label, .location = cursor.location(), .integer = cursor.label()};
  if (!cursor.accept("to")) cursor.fail_expecting("TO");
  const ExprRef holder = parse_label_variable(scope, cursor);
  require_definable(scope, holder);
  label.type = holder->type;
  scope.assigned_labels.push_back(make(std::move(label)));
  body.add(location, Assign{holder, scope.assigned_labels.back()});
}

void parse_call_statement(Context context) {
  Stmt call = parse_call(context.scope, context.cursor);
  call.location = context.location;
  context.body.block().push_back(std::move(call));
}

void parse_return(Context context) {
  const auto& [scope, body, cursor, location] = context;
  if (!cursor.at_end() && scope.unit.kind != UnitKind::Subroutine)
    cursor.fail("only a subroutine may take an alternate return");
  if (scope.unit.kind == UnitKind::Main) {
    body.add(location, Stop{});
  } else {
    body.add(location, Return{cursor.at_end() ? nullptr : coerce(parse_integer(scope, cursor), kInteger)});
  }
}

template <Stop::Kind kKind>
void parse_stop(Context context) {
  Stop stop{kKind};
  if (!context.cursor.at_end()) {
    stop.code = parse_expression(context.scope, context.cursor);
    if (!stop.code->type.is(Category::Character)) require(stop.code, Category::Integer, "a stop code");
    require_scalar(stop.code, "a stop code");
  }
  context.body.add(context.location, std::move(stop));
}

template <Io::Verb kVerb>
void parse_io_verb(Context context) {
  parse_io(context, kVerb);
}

void parse_print(Context context) { parse_short_io(context, Io::Verb::Write); }

constexpr StatementRule kAssignment{"", Placement::Action, parse_assignment};

// A keyword comes before any that it begins with.
constexpr StatementRule kRules[] = {
    {"if", Placement::Construct, parse_if},
    {"call", Placement::Action, parse_call_statement},
    {"continue", Placement::Action, [](Context) {}},
    {"do", Placement::Construct, parse_do},
    {"enddo", Placement::Construct, parse_end_do},
    {"endif", Placement::Closing,
     [](Context context) { parse_end_construct(context, Construct::If, "END IF"); }},
    {"elseif", Placement::Branch, parse_else_if},
    {"elsewhere", Placement::Branch, parse_elsewhere},
    {"else", Placement::Branch, parse_else},
    {"goto", Placement::Action, parse_go_to},
    {"return", Placement::Action, parse_return},
    {"exit", Placement::Action, parse_exit},
    {"cycle", Placement::Action, parse_cycle},
    {"assign", Placement::Action, parse_assign},
    {"stop", Placement::Action, parse_stop<Stop::Kind::Stop>},
    {"errorstop", Placement::Action, parse_stop<Stop::Kind::ErrorStop>},
    {"pause", Placement::Action, parse_stop<Stop::Kind::Pause>},
    {"selectcase", Placement::Construct, parse_select_case},
    {"case", Placement::Branch, parse_case},
    {"endselect", Placement::Closing,
     [](Context context) { parse_end_construct(context, Construct::Select, "END SELECT"); }},

    {"write", Placement::Action, parse_io_verb<Io::Verb::Write>},
    {"read", Placement::Action, parse_io_verb<Io::Verb::Read>},
    {"print", Placement::Action, parse_print},
    {"type", Placement::Action, parse_print},
    {"accept", Placement::Action, [](Context context) { parse_short_io(context, Io::Verb::Read); }},
    {"open", Placement::Action, parse_io_verb<Io::Verb::Open>},
    {"close", Placement::Action, parse_io_verb<Io::Verb::Close>},
    {"inquire", Placement::Action, parse_io_verb<Io::Verb::Inquire>},
    {"rewind", Placement::Action, parse_io_verb<Io::Verb::Rewind>},
    {"backspace", Placement::Action, parse_io_verb<Io::Verb::Backspace>},
    {"endfile", Placement::Action, parse_io_verb<Io::Verb::EndFile>},
    {"flush", Placement::Action, parse_io_verb<Io::Verb::Flush>},

    {"where", Placement::Construct, parse_where},
    {"endwhere", Placement::Closing,
     [](Context context) { parse_end_construct(context, Construct::Where, "END WHERE"); }},
    {"forall", Placement::Construct, parse_forall},
    {"endforall", Placement::Closing,
     [](Context context) { parse_end_construct(context, Construct::Forall, "END FORALL"); }},
    {"identify", Placement::Action, parse_identify},
    {"allocate", Placement::Action, parse_allocate},
    {"deallocate", Placement::Action, parse_deallocate},
};

bool is_array_construct(const OpenConstruct* construct) {
  return construct != nullptr &&
         (construct->kind == Construct::Where || construct->kind == Construct::Forall);
}

void check_placement(const StatementRule& rule, const OpenConstruct* around, const Cursor& cursor) {
  if (around == nullptr || rule.placement == Placement::Closing || rule.placement == Placement::Branch)
    return;
  if (around->kind == Construct::Select && around->branches == 1 && !around->default_case)
    cursor.fail("a CASE must come first");
  if (!is_array_construct(around) || &rule == &kAssignment || rule.keyword == "where") return;
  if (rule.keyword != "forall" || around->kind == Construct::Where)
    cursor.fail("this statement may not stand inside WHERE or FORALL");
}

}  // namespace

bool is_assignment(Cursor cursor) {
  if (cursor.name_length() == 0) return false;
  cursor.skip(cursor.name_length());
  while (cursor.accept('(')) {
    if (!cursor.has(')')) return false;
    cursor.skip(cursor.find(')') + 1);
  }
  if (cursor.peek() == '%') throw Refusal(cursor.location(), "derived types");
  if (cursor.sees("=>")) throw Refusal(cursor.location(), "pointers");
  return cursor.peek() == '=' && !cursor.has(',');
}

const StatementRule* find_statement_rule(const Cursor& cursor) {
  if (is_assignment(cursor)) return &kAssignment;
  // These begin as DO and TYPE do.
  if (cursor.sees("double") && !(cursor.has('=') && !cursor.has(':'))) return nullptr;
  if (cursor.sees("type") && cursor.peek(4) != '*' && !is_digit(cursor.peek(4))) return nullptr;
  for (const StatementRule& rule : kRules) {
    if (cursor.sees(rule.keyword)) return &rule;
  }
  return nullptr;
}

void parse_statement(const StatementRule& rule, Scope& scope, Body& body, Cursor& cursor) {
  check_placement(rule, body.top(), cursor);
  const Override<Block*> prelude(scope.prelude, is_array_construct(body.top()) ? nullptr : &body.block());
  const Location location = cursor.location();
  cursor.skip(rule.keyword.size());
  rule.parse({scope, body, cursor, location});
  cursor.expect_end();
}

}  // namespace fortvec::frontend
