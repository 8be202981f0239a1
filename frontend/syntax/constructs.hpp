// The statements that open, divide and end DO, IF and SELECT CASE.
#pragma once

#include "frontend/syntax/statements.hpp"

namespace fortvec::frontend {

void parse_do(const StatementContext& context);
void parse_end_do(const StatementContext& context);
void parse_exit(const StatementContext& context);
void parse_cycle(const StatementContext& context);

// A block, logical or arithmetic IF.
void parse_if(const StatementContext& context);
void parse_else_if(const StatementContext& context);
void parse_else(const StatementContext& context);

// Becomes a chain of Ifs.
void parse_select_case(const StatementContext& context);
void parse_case(const StatementContext& context);

// END IF, END SELECT, END WHERE and END FORALL; `what` is for messages.
void parse_end_construct(const StatementContext& context, Construct kind, std::string_view what);
// Takes the name that may end an ELSE, CASE or END statement.
void accept_construct_name(const StatementContext& context, const OpenConstruct& construct);

// Parses the parentheses of a statement that opens a block. After a mistake the block must still be opened,
// or its END would be reported too; so the mistake is reported here, and a logical constant returned.
ExprRef parse_guard(const StatementContext& context, const std::function<ExprRef(Cursor&)>& parse);

}  // namespace fortvec::frontend
