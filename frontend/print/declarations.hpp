#pragma once

#include "frontend/print/expressions.hpp"
#include "frontend/print/lines.hpp"

namespace fortvec::frontend {

// Prints a type for every symbol of the unit, but for local variables that `expressions` has not printed;
// then the unit's COMMON, EQUIVALENCE, SAVE, NAMELIST and DATA statements, and its statement functions.
void print_declarations(const Unit& unit, ExpressionPrinter& expressions, Lines& lines);

}  // namespace fortvec::frontend
