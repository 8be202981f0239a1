#pragma once

#include "frontend/print.hpp"

namespace fortvec::analysis {

// Pulls vector loops apart into array statements, for printing. Needs a unit translated `for_printing`.
// Guarantees a unit of the same effect without Nest, Recurrence or vector plan. A loop that the dialect
// cannot express, or that would read worse as array statements, stays a DO loop.
void form_array_statements(Unit& unit, Dialect dialect);

}  // namespace fortvec::analysis
