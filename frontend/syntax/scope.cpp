#include "frontend/syntax/scope.hpp"

#include <fmt/core.h>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/typing.hpp"
#include "frontend/walk.hpp"

namespace fortvec::frontend {

void fail_name(Location location, std::string_view name, std::string_view problem) {
  throw SourceError(location, fmt::format("'{}' {}", name, problem));
}

Scope::Scope(ProgramContext& shared, Unit& parsed) : context(shared), unit(parsed) {
  for (char letter = 'a'; letter <= 'z'; ++letter) {
    implicit[letter - 'a'].type = letter >= 'i' && letter <= 'n' ? kInteger : default_real();
  }
}

Name* Scope::find(std::string_view text) {
  for (size_t i = locals_.size(); i > hidden_locals_; --i) {
    if (locals_[i - 1].symbol->name == text) return &locals_[i - 1];
  }
  const auto found = by_text_.find(text);
  return found == by_text_.end() ? nullptr : found->second;
}

Name& Scope::declare(std::string_view text, Location location) {
  if (Name* known = find(text)) return *known;
  Symbol& symbol = unit.symbols.emplace_back();
  symbol.name = text;
  symbol.location = location;
  Name& name = names.emplace_back();
  name.symbol = &symbol;
  by_text_.emplace(symbol.name, &name);
  return name;
}

Name& Scope::declare(Cursor& cursor) {
  const Location location = cursor.location();
  return declare(cursor.name(), location);
}

TypeSpec Scope::type_of(const Name* name, std::string_view text, Location location) {
  if (name != nullptr && !name->declared.type.is(Category::None)) return name->declared;
  const TypeSpec& spec = implicit[text[0] - 'a'];
  if (!spec.type.is(Category::None)) return spec;
  context.report(location, fmt::format("'{}' has no type, and IMPLICIT NONE is in force", text));
  return {text[0] >= 'i' && text[0] <= 'n' ? kInteger : kReal};
}

void Scope::set_type(Symbol& symbol, const TypeSpec& spec) {
  symbol.type = spec.type;
  if (!spec.type.is(Category::Character)) return;
  if (!spec.length_text) {
    symbol.length = integer_constant(spec.length, spec.length > INT32_MAX ? kInteger8 : kInteger);
    return;
  }
  Cursor cursor = *spec.length_text;
  if (cursor.sees(":")) throw Refusal(cursor.location(), "deferred lengths");
  if (!cursor.accept('*')) symbol.length = parse_integer(*this, cursor);
  if (integer_value(symbol.length).value_or(0) < 0) symbol.length = integer_constant(0);
  cursor.expect_end();
}

// bound: expression | *
ExprRef Scope::parse_bound(Cursor& cursor) {
  if (cursor.at_end() || cursor.sees(":")) throw Refusal(cursor.location(), "assumed-shape arrays");
  return cursor.accept('*') ? nullptr : parse_integer(*this, cursor);
}

// dimension: [bound :] bound, or a bare colon if allocatable
Dimension Scope::parse_dimension(Cursor cursor, bool allocatable, bool last) {
  Dimension dimension;
  if (allocatable) {
    cursor.expect(':');
  } else {
    dimension = {integer_constant(1), parse_bound(cursor)};
    if (dimension.upper && cursor.accept(':')) dimension = {dimension.upper, parse_bound(cursor)};
    if (!dimension.upper && !last) cursor.fail("only the last upper bound may be '*'");
  }
  cursor.expect_end();
  return dimension;
}

void Scope::set_bounds(Name& name, Cursor cursor) {
  std::vector<Dimension> dimensions;
  do {
    if (dimensions.size() == limits::kRank)
      cursor.fail(fmt::format("an array may have at most {} dimensions", limits::kRank));
    const Cursor text = cursor.split(std::min(cursor.find(','), cursor.rest().size()));
    // A mistake in a bound must not make every use of the array a mistake too.
    if (!context.attempt(
            [&] { dimensions.push_back(parse_dimension(text, name.allocatable, cursor.at_end())); })) {
      dimensions.push_back({integer_constant(1), integer_constant(1)});
    }
  } while (cursor.accept(','));
  name.symbol->dimensions = std::move(dimensions);
}

void Scope::settle(Name& name) {
  if (name.settled) return;
  name.settled = true;
  const Override hide(hidden_locals_, locals_.size());
  const Override<Block*> no_prelude(prelude, nullptr);
  Symbol& symbol = *name.symbol;
  set_type(symbol, type_of(&name, symbol.name, symbol.location));
  if (name.bounds_text) set_bounds(name, *name.bounds_text);
}

const Symbol* Scope::push_local(Cursor& cursor) {
  const Location location = cursor.location();
  if (locals_.size() >= limits::kBlockDepth) {
    cursor.fail(fmt::format("at most {} names may be local to a statement", limits::kBlockDepth));
  }
  const std::string_view text = cursor.name();
  const TypeSpec spec = type_of(find(text), text, location);
  Symbol& symbol = unit.symbols.emplace_back();
  symbol.name = text;
  symbol.location = location;
  symbol.storage = &unit.storages.emplace_back();
  set_type(symbol, spec);
  symbol.storage->size = integer_value(symbol.length).value_or(symbol.type.bytes());
  locals_.push_back({.symbol = &symbol, .declared = spec, .settled = true});
  return &symbol;
}

ExprRef Scope::evaluate_once(const ExprRef& value) {
  const std::function<bool(const Expr&)> calls = [&](const Expr& node) {
    return node.op == Op::Call || (node.op == Op::StatementCall && any_node(node.symbol->value, calls));
  };
  if (!any_node(value, calls)) return value;
  const bool is_text = value->type.is(Category::Character);
  const std::optional<int64_t> length = is_text ? constant_length(value) : std::nullopt;
  if (prelude == nullptr || !locals_.empty() || value->rank > 0 || (is_text && !length)) {
    context.diagnostics.warning(start_of(value),
                                "a function in this may be called more than once; if it has side effects, "
                                "assign the value to a variable first");
    return value;
  }
  Symbol* held = unit.new_variable("value", value->type);
  if (length) {
    held->length = integer_constant(*length);
    held->storage->size = *length;
  }
  prelude->push_back(assignment(variable(held), value, value->location));
  return variable(held, value->location);
}

ExprRef Scope::shared_leaf(ExprRef operand) {
  if (prelude == nullptr || operand->rank > 0 || operand->written) return operand;
  const bool is_constant = operand->op == Op::Constant;
  ExprRef* leaf = nullptr;
  if (operand->op == Op::Variable || (is_constant && operand->symbol != nullptr)) {
    leaf = &named_leaves_[operand->symbol];
  } else if (is_constant && operand->type == kInteger &&
             static_cast<uint64_t>(operand->integer) < digit_leaves_.size() && !is_typeless(*operand)) {
    leaf = &digit_leaves_[operand->integer];
  }
  if (leaf == nullptr) return operand;
  if (!*leaf) *leaf = located(operand, {});
  return *leaf;
}

ExprRef Scope::charged(ExprRef value) {
  if (!value->type.is(Category::Character)) return value;
  context.text_bytes += std::ssize(value->text);
  if (context.text_bytes <= limits::kTextBytes) return value;
  throw SourceError(value->location, fmt::format("a program's character constants may come to at most {} MiB",
                                                 limits::kTextBytes >> 20));
}

bool Scope::claim_for_intrinsic(std::string_view text) {
  if (context.hindsight.user_procedures.contains(text)) return false;
  if (!context.assumed_intrinsic.contains(text)) context.assumed_intrinsic.emplace(text);
  return true;
}

}  // namespace fortvec::frontend
