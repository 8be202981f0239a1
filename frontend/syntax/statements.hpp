// The grammar of executable statements.
#pragma once

#include "frontend/syntax/body.hpp"

namespace fortvec::frontend {

// What the function for each statement works on. The cursor is after the statement's keyword.
struct StatementContext {
  Scope& scope;
  Body& body;
  Cursor& cursor;
  Location location;
};

enum class Placement : uint8_t {
  Action,     // may follow a logical IF
  Construct,  // opens a construct, or is an END DO
  Branch,     // ELSE, CASE: its label cannot be jumped to
  Closing,    // its label comes after the construct
};

struct StatementRule {
  std::string_view keyword;
  Placement placement;
  void (*parse)(const StatementContext&);
};

// name [( ... )]... = with no comma after it, which would make it a DO.
bool is_assignment(Cursor cursor);
// The rule for the statement here, or null if it is not executable.
const StatementRule* find_statement_rule(const Cursor& cursor);
// Parses the rest of the cursor by the rule.
void parse_statement(const StatementRule& rule, Scope& scope, Body& body, Cursor& cursor);

}  // namespace fortvec::frontend
