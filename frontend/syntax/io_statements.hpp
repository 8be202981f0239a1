// The grammar of input and output.
#pragma once

#include <string>

#include "frontend/syntax/statements.hpp"

namespace fortvec::frontend {

// Any statement with a control list. READ may also have PRINT's short form.
void parse_io(const StatementContext& context, Io::Verb verb);
// format [, item]...: PRINT, TYPE and ACCEPT
void parse_short_io(const StatementContext& context, Io::Verb verb);

// The specification at the cursor, in upper case and with Hollerith text put in quotes.
std::string parse_format(Cursor& cursor);

}  // namespace fortvec::frontend
