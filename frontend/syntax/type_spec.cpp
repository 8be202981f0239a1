#include "frontend/syntax/type_spec.hpp"

#include <algorithm>

#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

struct TypeWord {
  std::string_view word;
  Type type;
  bool takes_size = true;
};

constexpr TypeWord kTypeWords[] = {
    {"integer", kInteger},
    {"real", kReal},
    {"doubleprecision", kDouble, false},
    {"complex", {Category::Complex, 4}},
    {"doublecomplex", {Category::Complex, 8}, false},
    {"logical", kLogical},
    {"character", kCharacter},
    {"byte", {Category::Integer, 1}, false},
};

// selector: [LEN =] length, [KIND =] kind, of which only a character has the first
void parse_selector(Scope& scope, Cursor inside, TypeSpec& spec) {
  bool length_is_next = spec.type.is(Category::Character);
  do {
    const Cursor start = inside;
    const std::string_view keyword = inside.keyword();
    if (spec.type.is(Category::Character) && (keyword == "len" || (keyword.empty() && length_is_next))) {
      spec.length_text = inside.split(std::min(inside.find(','), inside.rest().size()));
    } else if (keyword == "kind" || keyword.empty()) {
      spec.type = type_of_kind(spec.type.category, parse_constant_integer(scope, inside), start.location());
    } else {
      start.fail_expecting("a kind");
    }
    length_is_next = false;
  } while (inside.accept(','));
  inside.expect_end();
}

bool sees_selector(Cursor cursor, bool before_letters) {
  if (cursor.peek() != '(') return false;
  cursor.group();
  return !before_letters || cursor.peek() == '(';
}

}  // namespace

std::optional<TypeSpec> parse_type_spec(Scope& scope, Cursor& cursor, bool before_letters) {
  for (const TypeWord& each : kTypeWords) {
    if (!cursor.accept(each.word)) continue;
    TypeSpec spec{each.type};
    if (!each.takes_size) return spec;
    if (spec.type.is(Category::Real) || spec.type.is(Category::Complex))
      spec.type.kind = scope.default_real().kind;
    if (sees_selector(cursor, before_letters)) {
      parse_selector(scope, cursor.group(), spec);
    } else {
      parse_size(scope, cursor, spec);
    }
    return spec;
  }
  return {};
}

void parse_size(Scope& scope, Cursor& cursor, TypeSpec& spec) {
  if (!cursor.accept('*')) return;
  const Location location = cursor.location();
  std::optional<Cursor> text = cursor.peek() == '(' ? std::optional(cursor.group()) : std::nullopt;
  if (spec.type.is(Category::Character)) {
    spec.length_text = text;
    if (!text) spec.length = cursor.number();
    return;
  }
  const int64_t bytes = text ? parse_constant_integer(scope, *text) : cursor.number();
  if (text) text->expect_end();
  const int parts = spec.type.is(Category::Complex) ? 2 : 1;
  spec.type = type_of_kind(spec.type.category, bytes % parts == 0 ? bytes / parts : 0, location);
}

void declare_type(Name& name, const TypeSpec& spec, Location location) {
  const Symbol& symbol = *name.symbol;
  if (!name.declared.type.is(Category::None)) fail_name(location, symbol.name, "already has a type");
  if (name.settled && symbol.type != spec.type)
    fail_name(location, symbol.name, "was used before this gave it another type");
  name.declared = spec;
}

}  // namespace fortvec::frontend
