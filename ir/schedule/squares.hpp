// When lanes lie in different columns and an inner loop walks down them, as many of its iterations as there
// are lanes cover a square of the matrix, which the optimiser moves by whole columns and transposes in
// registers.
#pragma once

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Whether `inner`, an innermost loop somewhere in the vector loop `across`, would move this element in
// squares.
bool moves_in_squares(const ElementUse& use, const Do& across, const Do& inner, const ir::Target& target);

// Needs the shapes chosen. Unrolls each such inner loop by the number of lanes.
void unroll_into_squares(Scheduling& scheduling);

}  // namespace fortvec::schedule
