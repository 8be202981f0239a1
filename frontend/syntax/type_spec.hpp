#pragma once

#include <optional>

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// type-spec: type-word [ * size | ( selector ) ]. Nothing if no type's name is here.
// In IMPLICIT, parentheses that end an item hold letters and not a kind.
std::optional<TypeSpec> parse_type_spec(Scope& scope, Cursor& cursor, bool before_letters = false);
// size: * digits | * ( length ), if there is one
void parse_size(Scope& scope, Cursor& cursor, TypeSpec& spec);
// Gives a name its type, which it may be given only once.
void declare_type(Name& name, const TypeSpec& spec, Location location);

}  // namespace fortvec::frontend
