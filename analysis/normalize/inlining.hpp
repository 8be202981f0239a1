#pragma once

#include "analysis/normalize/unit_context.hpp"

namespace fortvec::analysis::normalize {

// Inlines small functions in loops, and small subroutines in innermost loops. Needs callees whose loops are
// not yet Nests. The inlined statements take the call's location.
void inline_calls(UnitContext& context);

}  // namespace fortvec::analysis::normalize
