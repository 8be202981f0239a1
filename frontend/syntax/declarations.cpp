#include "frontend/syntax/declarations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/intrinsics.hpp"
#include "frontend/limits.hpp"
#include "frontend/syntax/data.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/type_spec.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

struct Attributes {
  std::optional<Cursor> bounds;
  bool parameter = false;
  bool save = false;
  bool allocatable = false;
  bool external = false;
  bool intrinsic = false;
};

// attribute: DIMENSION | SAVE | ... Those that change nothing here are read and dropped.
bool accept_attribute(Cursor& cursor, Attributes& attributes) {
  struct Flag {
    std::string_view word;
    bool Attributes::* flag;
  };
  constexpr Flag kFlags[] = {{"save", &Attributes::save},
                             {"allocatable", &Attributes::allocatable},
                             {"external", &Attributes::external},
                             {"intrinsic", &Attributes::intrinsic}};
  for (const Flag& each : kFlags) {
    if (cursor.accept(each.word)) return attributes.*each.flag = true;
  }
  if (cursor.sees("pointer")) throw Refusal(cursor.location(), "pointers");
  if (cursor.sees("optional")) throw Refusal(cursor.location(), "OPTIONAL arguments");
  if (cursor.sees("value")) throw Refusal(cursor.location(), "VALUE arguments");
  if (cursor.accept("intent")) {
    cursor.group();
    return true;
  }
  return cursor.accept("dimension") || cursor.accept("target") || cursor.accept("volatile");
}

void set_bounds_text(Name& name, const Cursor& bounds, Location location) {
  const std::string& text = name.symbol->name;
  if (name.is_array()) fail_name(location, text, "already has dimensions");
  if (name.settled || !name.is(SymbolKind::Variable))
    fail_name(location, text, "was used before this gave it dimensions");
  name.bounds_text = bounds;
}

void make_procedure(Name& name, bool intrinsic, Location location) {
  Symbol& symbol = *name.symbol;
  if (name.is_array() || name.referenced || name.in_common || name.is_result ||
      (intrinsic ? name.external || name.dummy : name.intrinsic) ||
      !(name.is(SymbolKind::Variable) || name.is(SymbolKind::Procedure))) {
    fail_name(location, symbol.name, intrinsic ? "cannot be INTRINSIC" : "cannot be EXTERNAL");
  }
  if (intrinsic && find_intrinsic_function(symbol.name) == nullptr &&
      find_intrinsic_subroutine(symbol.name) == nullptr) {
    fail_name(location, symbol.name, "is not an intrinsic that fortvec knows");
  }
  symbol.kind = SymbolKind::Procedure;
  symbol.intrinsic = intrinsic;
  (intrinsic ? name.intrinsic : name.external) = true;
}

// entity: name [ ( bounds ) ], given the attributes of its statement
Name& parse_entity(Scope& scope, Cursor& cursor, const Attributes& attributes, TypeSpec* spec) {
  const Location location = cursor.location();
  Name& name = scope.declare(cursor);
  if (spec != nullptr) parse_size(scope, cursor, *spec);
  const std::optional<Cursor> bounds = cursor.peek() == '(' ? cursor.group() : attributes.bounds;
  if (spec != nullptr) {
    parse_size(scope, cursor, *spec);
    declare_type(name, *spec, location);
  }
  if (bounds) set_bounds_text(name, *bounds, location);
  if (attributes.external || attributes.intrinsic) make_procedure(name, attributes.intrinsic, location);
  if (attributes.allocatable && name.settled)
    fail_name(location, name.symbol->name, "was used before this made it ALLOCATABLE");
  name.saved = name.saved || attributes.save;
  name.allocatable = name.allocatable || attributes.allocatable;
  return name;
}

ExprRef fit_text(Symbol& symbol, const ExprRef& value) {
  if (!symbol.length) symbol.length = integer_constant(std::ssize(value->text));
  const std::optional<int64_t> length = integer_value(symbol.length);
  if (!length || *length > limits::kConstantCharacters) {
    fail_name(value->location, symbol.name,
              fmt::format("needs a constant length of at most {}", limits::kConstantCharacters));
  }
  if (*length == std::ssize(value->text)) return value;
  std::string text = value->text;
  text.resize(*length, ' ');
  return character_constant(std::move(text));
}

// The cursor is after the `=`. An array of constants is kept as a variable that nothing may change.
void define_constant(Scope& scope, Cursor& cursor, Name& name) {
  Symbol& symbol = *name.symbol;
  const Cursor start = cursor;
  const ExprRef written = parse_expression(scope, cursor);
  if (!name.is(SymbolKind::Variable) || name.referenced || name.dummy || name.in_common || name.is_result ||
      name.read_only) {
    fail_name(start.location(), symbol.name, "cannot be a PARAMETER: it is already in use");
  }
  scope.settle(name);
  if (symbol.is_array()) {
    name.read_only = true;
    return initialize_with_expression(scope, name, written);
  }
  const ExprRef value = assignable(written, symbol.type);
  if (value->op != Op::Constant) start.fail("the value of a PARAMETER must be constant");
  symbol.value = symbol.type.is(Category::Character) ? scope.charged(fit_text(symbol, value)) : value;
  symbol.kind = SymbolKind::Constant;
  scope.unit.definitions.push_back(&symbol);
}

// initial-value: = expression | / values /
void parse_initial_value(Scope& scope, Cursor& cursor, Name& name, bool is_parameter) {
  if (cursor.sees("=>")) throw Refusal(cursor.location(), "pointers");
  if (is_parameter) {
    cursor.expect('=');
    define_constant(scope, cursor, name);
  } else if (cursor.accept('=')) {
    initialize_with_expression(scope, name, parse_expression(scope, cursor));
  } else if (cursor.accept('/')) {
    const Cursor values = cursor.split(std::min(cursor.find('/'), cursor.rest().size()));
    cursor.expect('/');
    initialize_with_values(scope, name, values);
  }
}

// block-name: / [name] /
std::string_view parse_block_name(Cursor& cursor) {
  cursor.expect('/');
  const std::string_view name = cursor.peek() == '/' ? "" : cursor.name();
  cursor.expect('/');
  return name;
}

CommonList& common_list(Scope& scope, std::string_view name) {
  Storage*& block = scope.context.commons[std::string(name)];
  if (block == nullptr)
    block = &scope.context.program.commons.emplace_back(Storage{Residence::Common, std::string(name)});
  std::vector<CommonList>& lists = scope.unit.common_lists;
  const auto [number, is_new] = scope.common_list_numbers.emplace(block, lists.size());
  return is_new ? lists.emplace_back(CommonList{block}) : lists[number->second];
}

}  // namespace

// type-statement: type-spec [, attribute]... [::] entity [initial-value], ...
bool parse_type_statement(Scope& scope, Cursor cursor) {
  const std::optional<TypeSpec> spec = parse_type_spec(scope, cursor);
  if (!spec) return false;
  Attributes attributes;
  const bool has_colons = cursor.has(':');
  while (cursor.accept(',') && has_colons) {
    if (cursor.accept("parameter")) {
      attributes.parameter = true;
    } else if (cursor.accept("dimension")) {
      attributes.bounds = cursor.group();
    } else if (!accept_attribute(cursor, attributes)) {
      cursor.fail_expecting("an attribute");
    }
  }
  if (has_colons && !cursor.accept("::")) cursor.fail_expecting("'::'");
  do {
    TypeSpec own = *spec;
    Name& name = parse_entity(scope, cursor, attributes, &own);
    parse_initial_value(scope, cursor, name, attributes.parameter);
  } while (cursor.accept(','));
  cursor.expect_end();
  return true;
}

// attribute-statement: attribute [::] entity, ...   SAVE may also list COMMON blocks, or nothing.
bool parse_attribute_statement(Scope& scope, Cursor cursor) {
  const bool needs_bounds = cursor.sees("dimension");
  Attributes attributes;
  if (!accept_attribute(cursor, attributes)) return false;
  if (attributes.save && cursor.at_end()) return scope.save_all = true;
  cursor.accept("::");
  do {
    if (attributes.save && cursor.peek() == '/') {
      parse_block_name(cursor);
    } else if (!parse_entity(scope, cursor, attributes, nullptr).is_array() && needs_bounds) {
      cursor.fail_expecting("'('");
    }
  } while (cursor.accept(','));
  cursor.expect_end();
  return true;
}

// implicit: NONE | type-spec ( letter [- letter], ... ), ...
void parse_implicit(Scope& scope, Cursor& cursor) {
  if (cursor.accept("none")) return scope.implicit.fill({});
  do {
    const std::optional<TypeSpec> spec = parse_type_spec(scope, cursor, true);
    if (!spec) cursor.fail_expecting("a type");
    Cursor letters = cursor.group();
    const auto letter = [&] {
      const char found = letters.peek();
      if (!is_letter(found)) letters.fail_expecting("a letter");
      letters.skip();
      return found - 'a';
    };
    do {
      if (letters.accept('$')) continue;
      const int first = letter();
      const int last = letters.accept('-') ? letter() : first;
      if (last < first) letters.fail("the letters of a range must be in alphabetical order");
      std::fill(scope.implicit.begin() + first, scope.implicit.begin() + last + 1, *spec);
    } while (letters.accept(','));
    letters.expect_end();
  } while (cursor.accept(','));
}

// parameter: ( name = expression, ... ), or the same without the parentheses
void parse_parameter(Scope& scope, Cursor& cursor) {
  Cursor list = is_letter(cursor.peek()) ? cursor.split(cursor.rest().size()) : cursor.group();
  do {
    Name& name = scope.declare(list);
    list.expect('=');
    define_constant(scope, list, name);
  } while (list.accept(','));
  list.expect_end();
}

// common: [block-name] entity, ... [[,] block-name entity, ...]...
void parse_common(Scope& scope, Cursor& cursor) {
  do {
    CommonList& list = common_list(scope, cursor.peek() == '/' ? parse_block_name(cursor) : "");
    do {
      const Location location = cursor.location();
      Name& name = parse_entity(scope, cursor, {}, nullptr);
      if (name.in_common) fail_name(location, name.symbol->name, "is already in COMMON");
      if (!name.is(SymbolKind::Variable))
        fail_name(location, name.symbol->name, "is not a variable, so it cannot be in COMMON");
      name.in_common = true;
      list.members.push_back(name.symbol);
    } while (cursor.accept(',') && cursor.peek() != '/' && !cursor.at_end());
  } while (cursor.peek() == '/');
}

// namelist: / group / name, ... [[,] / group / name, ...]...
void parse_namelist(Scope& scope, Cursor& cursor) {
  do {
    cursor.expect('/');
    const Location location = cursor.location();
    Name& group = scope.declare(cursor);
    if (!group.is(SymbolKind::Namelist) &&
        (group.settled || group.dummy || group.in_common || group.is_result || group.is_array() ||
         !group.is(SymbolKind::Variable))) {
      fail_name(location, group.symbol->name, "is already in use");
    }
    group.symbol->kind = SymbolKind::Namelist;
    cursor.expect('/');
    do {
      const Location at = cursor.location();
      Name& member = scope.declare(cursor);
      if (!member.is(SymbolKind::Variable)) fail_name(at, member.symbol->name, "is not a variable");
      member.referenced = true;
      ++member.value_uses;
      group.symbol->members.push_back(member.symbol);
      scope.postponed.emplace_back([&scope, &member, at] {
        scope.settle(member);
        require_value(variable(member.symbol, at));
      });
    } while (cursor.accept(',') && cursor.peek() != '/');
  } while (cursor.peek() == '/');
}

}  // namespace fortvec::frontend
