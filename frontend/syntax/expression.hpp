// The grammar of expressions. Each function leaves the cursor after what it parsed, and returns a typed tree.
#pragma once

#include <string_view>
#include <vector>

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

struct Argument {
  std::string_view keyword;
  ExprRef value;
};

ExprRef parse_expression(Scope& scope, Cursor& cursor);
// An operand with no operator in it, as in DATA, where `*` and `/` mean something else.
ExprRef parse_primary(Scope& scope, Cursor& cursor);
ExprRef parse_scalar(Scope& scope, Cursor& cursor, Category category, std::string_view role);
// A scalar integer. A real is truncated, as old compilers did.
ExprRef parse_integer(Scope& scope, Cursor& cursor);
int64_t parse_constant_integer(Scope& scope, Cursor& cursor);
// A variable, element, section or substring.
ExprRef parse_designator(Scope& scope, Cursor& cursor);
// Throws unless the expression is a designator that a statement may store into.
void require_definable(Scope& scope, const ExprRef& target);
// ( [keyword =] value, ... ), where a value may also be a procedure or an alternate return.
std::vector<Argument> parse_arguments(Scope& scope, Cursor& cursor);

enum class ListKind : uint8_t { Input, Output, Data, Constructor };
// Adds to `items` each expression, designator or implied DO of them, as that kind of list allows.
void parse_list(Scope& scope, Cursor& cursor, ListKind kind, std::vector<ExprRef>& items);
// = first, last [, step], converted to the index's type.
IndexRange parse_loop_bounds(Scope& scope, Cursor& cursor, const Symbol* index);
const Symbol* parse_loop_index(Scope& scope, Cursor& cursor);

}  // namespace fortvec::frontend
