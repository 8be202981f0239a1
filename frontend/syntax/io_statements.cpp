#include "frontend/syntax/io_statements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "frontend/build.hpp"
#include "frontend/print.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

constexpr int bit(Io::Verb verb) { return 1 << static_cast<int>(verb); }
constexpr int kTransfer = bit(Io::Verb::Read) | bit(Io::Verb::Write);
constexpr int kInquire = bit(Io::Verb::Inquire);
constexpr int kConnect = bit(Io::Verb::Open) | kInquire;
constexpr int kAny = -1;

struct SpecifierRule {
  std::string_view keyword;
  Category category;
  int verbs;
  bool is_result = false;  // even outside INQUIRE
};

constexpr SpecifierRule kSpecifiers[] = {
    {"iostat", Category::Integer, kAny, true},
    {"iomsg", Category::Character, kAny, true},
    {"newunit", Category::Integer, bit(Io::Verb::Open), true},
    {"size", Category::Integer, bit(Io::Verb::Read) | kInquire, true},
    {"pos", Category::Integer, kTransfer | kInquire},
    {"convert", Category::Character, kConnect},
    {"rec", Category::Integer, kTransfer},
    {"advance", Category::Character, kTransfer},
    {"file", Category::Character, kConnect},
    {"status", Category::Character, bit(Io::Verb::Open) | bit(Io::Verb::Close)},
    {"access", Category::Character, kConnect},
    {"form", Category::Character, kConnect},
    {"recl", Category::Integer, kConnect},
    {"blank", Category::Character, kConnect | bit(Io::Verb::Read)},
    {"position", Category::Character, kConnect},
    {"action", Category::Character, kConnect},
    {"delim", Category::Character, kConnect | bit(Io::Verb::Write)},
    {"pad", Category::Character, kConnect | bit(Io::Verb::Read)},
    {"exist", Category::Logical, kInquire},
    {"opened", Category::Logical, kInquire},
    {"named", Category::Logical, kInquire},
    {"number", Category::Integer, kInquire},
    {"nextrec", Category::Integer, kInquire},
    {"name", Category::Character, kInquire},
    {"sequential", Category::Character, kInquire},
    {"direct", Category::Character, kInquire},
    {"formatted", Category::Character, kInquire},
    {"unformatted", Category::Character, kInquire},
    {"stream", Category::Character, kInquire},
    {"read", Category::Character, kInquire},
    {"write", Category::Character, kInquire},
    {"readwrite", Category::Character, kInquire},
};

bool transfers(const Io& io) { return (bit(io.verb) & kTransfer) != 0; }

// unit: * | integer | character variable
void parse_unit(Scope& scope, Cursor& cursor, Io& io) {
  if (transfers(io) && cursor.accept('*')) return;
  io.unit = parse_expression(scope, cursor);
  if (transfers(io) && io.unit->type.is(Category::Character)) {
    return io.verb == Io::Verb::Write ? require_definable(scope, io.unit) : require_value(io.unit);
  }
  require(io.unit, Category::Integer, "a unit");
  require_scalar(io.unit, "a unit");
}

// format: * | label | namelist | character expression | array | assigned variable
void parse_format_specifier(Scope& scope, Cursor& cursor, Io& io) {
  const Location location = cursor.location();
  if (cursor.accept('*')) {
    io.list_directed = true;
    return;
  }
  if (is_digit(cursor.peek())) {
    io.format = make({.op = Op::Label, .type = kInteger, .location = location, .integer = cursor.label()});
    return scope.format_references.push_back(io.format);
  }
  const Name* name = scope.find(cursor.rest().substr(0, cursor.name_length()));
  if (name != nullptr && name->is(SymbolKind::Namelist)) {
    io.namelist = name->symbol;
    return cursor.skip(cursor.name_length());
  }
  io.format = parse_expression(scope, cursor);
  const bool is_variable =
      io.format->op == Op::Variable && (io.format->rank > 0 || io.format->type.is(Category::Integer));
  if (!is_variable) require(io.format, Category::Character, "a format");
}

void parse_specifier(Scope& scope, Cursor& cursor, Io& io, std::string_view keyword, Location location) {
  const auto* rule = std::find_if(
      std::begin(kSpecifiers), std::end(kSpecifiers),
      [&](const SpecifierRule& each) { return each.keyword == keyword && (each.verbs & bit(io.verb)) != 0; });
  if (rule == std::end(kSpecifiers))
    fail_name(location, keyword, "is not a specifier that fortvec supports in this statement");
  ExprRef value = parse_scalar(scope, cursor, rule->category, fmt::format("the value of '{}'", keyword));
  if (rule->is_result || (io.verb == Io::Verb::Inquire && keyword != "file")) require_definable(scope, value);
  io.specifiers.push_back({std::string(keyword), std::move(value)});
}

// control-list: [UNIT =] unit [, [FMT =] format] [, keyword = value]...
void parse_control_list(Scope& scope, Cursor list, Io& io) {
  const Cursor start = list;
  std::vector<std::string_view> given;
  const auto is_given = [&](std::string_view keyword) {
    return std::find(given.begin(), given.end(), keyword) != given.end();
  };
  do {
    const Location location = list.location();
    std::string_view keyword = list.keyword();
    if (keyword.empty() && given.size() > (transfers(io) ? 1 : 0)) list.fail_expecting("a keyword and '='");
    if (keyword.empty()) keyword = given.empty() ? "unit" : "fmt";
    if (keyword == "nml") keyword = "fmt";
    if (is_given(keyword)) fail_name(location, keyword, "is given twice");
    given.push_back(keyword);
    if (keyword == "unit") {
      parse_unit(scope, list, io);
    } else if (keyword == "fmt" && transfers(io)) {
      parse_format_specifier(scope, list, io);
    } else if (keyword == "err") {
      io.on_error = list.label();
    } else if (keyword == "end" && io.verb == Io::Verb::Read) {
      io.on_end = list.label();
    } else {
      parse_specifier(scope, list, io, keyword, location);
    }
  } while (list.accept(','));
  list.expect_end();
  if (io.verb == Io::Verb::Inquire && is_given("unit") == is_given("file"))
    start.fail("INQUIRE needs either a unit or a file");
  if (io.verb != Io::Verb::Inquire && is_given("unit") == is_given("newunit"))
    start.fail("this statement needs one unit");
}

void parse_items(Scope& scope, Cursor& cursor, Io& io) {
  if (io.namelist != nullptr) cursor.fail("a NAMELIST statement has no list of items");
  // An item may use what an earlier one has just read.
  const Override<Block*> no_prelude(scope.prelude, io.verb == Io::Verb::Read ? nullptr : scope.prelude);
  parse_list(scope, cursor, io.verb == Io::Verb::Read ? ListKind::Input : ListKind::Output, io.items);
}

// REWIND (N) + 1 has a unit and no control list.
bool sees_control_list(Cursor cursor, Io::Verb verb) {
  if (cursor.peek() != '(') return false;
  const bool starts_with_text = cursor.group().sees_constant();
  if (verb == Io::Verb::Read) return !cursor.sees("//") && !(starts_with_text && cursor.peek() == ',');
  return verb == Io::Verb::Write || verb == Io::Verb::Inquire || cursor.at_end();
}

// Adds to `total` the bytes that the items would take in an unformatted record.
Block count_item_bytes(std::span<const ExprRef> items, const ExprRef& total, Location location) {
  Block block;
  for (const ExprRef& item : items) {
    const std::vector<ExprRef>& parts = item->operands;
    if (item->op == Op::ImpliedDo) {
      block.push_back({location, Do{item->symbol, parts[0], parts[1], parts[2],
                                    count_item_bytes(std::span(parts).subspan(3), total, location)}});
      continue;
    }
    ExprRef bytes = item->type.is(Category::Character) ? operation(Op::Length, total->type, {item})
                                                       : integer_constant(item->type.bytes());
    if (item->rank > 0)
      bytes = binary(Op::Multiply, bytes, operation(Op::Size, total->type, {item, nullptr}));
    block.push_back(assignment(total, binary(Op::Add, total, bytes), location));
  }
  return block;
}

// inquire-by-list: ( IOLENGTH = variable ) item, ...
void parse_length_inquiry(const StatementContext& context) {
  const auto& [scope, body, cursor, location] = context;
  Cursor control = cursor.group();
  control.keyword();
  const ExprRef result = parse_scalar(scope, control, Category::Integer, "the value of 'iolength'");
  require_definable(scope, result);
  control.expect_end();
  std::vector<ExprRef> items;
  parse_list(scope, cursor, ListKind::Output, items);
  // The list may use the result's old value.
  const ExprRef total = variable(scope.unit.new_variable("length", result->type), location);
  body.block().push_back(assignment(total, integer_constant(0), location));
  append(body.block(), count_item_bytes(items, total, location));
  body.block().push_back(assignment(result, total, location));
}

}  // namespace

void parse_io(const StatementContext& context, Io::Verb verb) {
  const auto& [scope, body, cursor, location] = context;
  if (verb == Io::Verb::Inquire && cursor.sees("(iolength=")) return parse_length_inquiry(context);
  Io io{verb};
  if (sees_control_list(cursor, verb)) {
    parse_control_list(scope, cursor.group(), io);
    if (transfers(io) && (cursor.accept(',') || !cursor.at_end())) parse_items(scope, cursor, io);
  } else if (verb == Io::Verb::Read) {
    return parse_short_io(context, verb);
  } else if (verb >= Io::Verb::Rewind) {
    parse_unit(scope, cursor, io);
  } else {
    cursor.fail_expecting("a control list in parentheses");
  }
  body.add(location, std::move(io));
}

void parse_short_io(const StatementContext& context, Io::Verb verb) {
  Io io{verb};
  parse_format_specifier(context.scope, context.cursor, io);
  if (context.cursor.accept(',') && !context.cursor.at_end()) parse_items(context.scope, context.cursor, io);
  context.body.add(context.location, std::move(io));
}

std::string parse_format(Cursor& cursor) {
  const auto parts_items = [](char c) {
    return c == '\0' || std::string_view("(),/:").find(c) != std::string_view::npos;
  };
  std::string text = "(";
  for (Cursor inside = cursor.group(); !inside.at_end();) {
    const char c = inside.peek();
    if (!inside.sees_constant()) {
      text += is_letter(c) ? static_cast<char>(c - 'a' + 'A') : c;
      inside.skip();
      continue;
    }
    // Hollerith text needs no commas round it, but quoted text does.
    const bool is_counted = is_digit(text.back()) && c == kQuotedMark;
    if (text.back() == ')' || !(parts_items(text.back()) || is_counted)) text += ',';
    text += in_quotes(inside.constant());
    if (inside.peek() == '(' || !parts_items(inside.peek())) text += ',';
  }
  return text + ')';
}

}  // namespace fortvec::frontend
