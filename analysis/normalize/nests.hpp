#pragma once

#include "analysis/normalize/unit_context.hpp"
#include "analysis/program/constants.hpp"

namespace fortvec::analysis::normalize {

// Walks the unit, gathering what its tests and assignments tell, and puts a Nest in place of each outermost
// loop that translate_nest accepts.
void translate_nests(UnitContext& context, const Constants& constants);

}  // namespace fortvec::analysis::normalize
