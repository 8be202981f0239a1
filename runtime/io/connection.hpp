// The statements that move no data.
#pragma once

#include "runtime/io/statement.hpp"

namespace fortvec::runtime::io {

void open_unit(Statement& statement, Units& units);
void close_unit(Statement& statement, Units& units);
void inquire(Statement& statement, Units& units);
// REWIND, BACKSPACE, ENDFILE and FLUSH.
void position_unit(Statement& statement, Units& units);

// The connected unit, or else a new connection to the file fort.N.
std::shared_ptr<Unit> find_or_open(Units& units, int64_t number);

}  // namespace fortvec::runtime::io
