#include "frontend/syntax/headings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/syntax/type_spec.hpp"

namespace fortvec::frontend {
namespace {

// dummies: [ ( name | *, ... ) ]
void parse_dummies(Scope& scope, Cursor& cursor, Entry& entry) {
  if (cursor.peek() != '(') return;
  NameSet listed;
  for (Cursor list = cursor.group(); !list.at_end();) {
    if (!entry.dummies.empty()) list.expect(',');
    if (scope.unit.kind == UnitKind::Subroutine &&
        (list.accept('*') || list.accept('&') || list.accept('$'))) {
      entry.dummies.push_back(nullptr);
      continue;
    }
    const Location location = list.location();
    Name& name = scope.declare(list);
    const std::string& text = name.symbol->name;
    if (!listed.insert(text).second || text == entry.name)
      fail_name(location, text, "appears twice in this statement");
    if (name.is_result || name.symbol->intrinsic ||
        !(name.is(SymbolKind::Variable) || name.is(SymbolKind::Procedure))) {
      fail_name(location, text, "cannot be a dummy argument");
    }
    name.dummy = true;
    entry.dummies.push_back(name.symbol);
  }
}

// A recursive procedure may name itself as an argument.
Name& declare_own_name(Scope& scope, const Entry& entry) {
  Name& own = scope.declare(entry.name, entry.location);
  if (own.referenced || own.dummy || !own.is(SymbolKind::Variable))
    fail_name(entry.location, entry.name, "is already in use");
  own.symbol->kind = SymbolKind::Procedure;
  own.external = true;
  return own;
}

// result: [ RESULT ( name ) ]
Name& parse_result(Scope& scope, Cursor& cursor, Entry& entry) {
  Name* result = nullptr;
  if (cursor.accept("result(")) {
    result = &scope.declare(cursor);
    cursor.expect(')');
    declare_own_name(scope, entry).result = result;
  } else {
    result = &scope.declare(entry.name, entry.location);
  }
  if (result->dummy || !result->is(SymbolKind::Variable))
    fail_name(entry.location, result->symbol->name, "cannot be a function's result");
  result->is_result = true;
  entry.result = result->symbol;
  return *result;
}

// procedure: name [size] dummies [result]
void parse_procedure(Scope& scope, Cursor& cursor, Entry& entry, std::optional<TypeSpec> spec) {
  entry.location = cursor.location();
  entry.name = cursor.name();
  if (spec) parse_size(scope, cursor, *spec);
  parse_dummies(scope, cursor, entry);
  if (scope.unit.kind == UnitKind::Function) {
    Name& result = parse_result(scope, cursor, entry);
    if (spec) declare_type(result, *spec, entry.location);
  } else if (scope.unit.recursive) {
    declare_own_name(scope, entry);
  }
  if (cursor.sees("bind(")) throw Refusal(cursor.location(), "BIND clauses");
  cursor.expect_end();
}

// After a type, FUNCTION A(10) declares an array called FUNCTIONA.
bool sees_function(Cursor cursor) {
  if (!cursor.accept("function") || cursor.name_length() == 0) return false;
  cursor.skip(cursor.name_length());
  if (cursor.accept('*')) {
    if (cursor.digits().empty()) cursor.group();
  }
  if (cursor.peek() != '(') return false;
  const std::string_view list = cursor.group().rest();
  const bool lists_names =
      list.empty() || (is_letter(list[0]) && list.find_first_of(":(+-*/") == std::string_view::npos);
  return lists_names && (cursor.at_end() || is_letter(cursor.peek()));
}

// Returns whether RECURSIVE was among them.
bool accept_prefixes(Cursor& cursor) {
  bool recursive = false;
  for (;;) {
    if (cursor.sees("elemental")) throw Refusal(cursor.location(), "ELEMENTAL procedures");
    if (cursor.accept("recursive")) {
      recursive = true;
    } else if (!cursor.accept("pure")) {
      return recursive;
    }
  }
}

}  // namespace

// heading: PROGRAM name | BLOCK DATA [name] | prefixes [type-spec] prefixes (SUBROUTINE | FUNCTION) procedure
bool parse_heading(Scope& scope, Cursor cursor) {
  Unit& unit = scope.unit;
  Entry& entry = unit.entries.front();
  if (cursor.accept("program")) {
    entry.name = cursor.name();
    if (cursor.peek() == '(') cursor.group();  // the files that CDC and Cray programs list
    cursor.expect_end();
    return true;
  }
  if (cursor.accept("blockdata")) {
    unit.kind = UnitKind::BlockData;
    entry.name = cursor.at_end() ? "" : cursor.name();
    cursor.expect_end();
    return true;
  }
  bool recursive = accept_prefixes(cursor);
  const std::optional<TypeSpec> spec = parse_type_spec(scope, cursor);
  if (spec) {
    if (cursor.sees("elemental") && !cursor.sees("elementalfunction")) return false;
    recursive = accept_prefixes(cursor) || recursive;
    if (!sees_function(cursor)) return false;
  }
  const bool is_function = cursor.accept("function");
  if (!is_function && !cursor.accept("subroutine")) return false;
  unit.kind = is_function ? UnitKind::Function : UnitKind::Subroutine;
  unit.recursive = recursive;
  parse_procedure(scope, cursor, entry, spec);
  return true;
}

bool is_plainly_heading(Cursor cursor) {
  constexpr std::string_view kWords[] = {"subroutine", "function", "program", "blockdata", "recursive"};
  return std::any_of(std::begin(kWords), std::end(kWords),
                     [&](std::string_view word) { return cursor.sees(word); });
}

void parse_entry(Scope& scope, Cursor& cursor) {
  Unit& unit = scope.unit;
  if (unit.kind != UnitKind::Subroutine && unit.kind != UnitKind::Function) {
    cursor.fail("only a subroutine or a function may have an ENTRY");
  }
  Entry entry{.label = unit.new_label()};
  parse_procedure(scope, cursor, entry, {});
  if (unit.entries.size() > limits::kEntryStatements) {
    scope.context.abandon(entry.location, fmt::format("a procedure may have at most {} ENTRY statements",
                                                      limits::kEntryStatements));
  }
  unit.entries.push_back(std::move(entry));
}

void declare_interface(Scope& scope, std::unique_ptr<Unit> body) {
  const Entry& entry = body->entries.front();
  if (body->kind != UnitKind::Subroutine && body->kind != UnitKind::Function) {
    throw SourceError(entry.location, "an INTERFACE block may hold only subroutines and functions");
  }
  Name& name = scope.declare(entry.name, entry.location);
  if (name.settled || name.is_result || name.intrinsic || !(name.is(SymbolKind::Variable) || name.external))
    fail_name(entry.location, entry.name, "is already in use");
  if (entry.result != nullptr && entry.result->length && !integer_value(entry.result->length)) {
    throw Refusal(entry.location, "functions whose length depends on their arguments");
  }
  name.external = true;
  name.settled = true;
  Symbol& symbol = *name.symbol;
  symbol.kind = SymbolKind::Procedure;
  symbol.interface = body.get();
  if (entry.result != nullptr) {
    symbol.type = entry.result->type;
    symbol.length = entry.result->length;
    symbol.dimensions = entry.result->dimensions;
    if (symbol.is_array()) symbol.members = entry.dummies;
  }
  scope.unit.interfaces.push_back(std::move(body));
}

}  // namespace fortvec::frontend
