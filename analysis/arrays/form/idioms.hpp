// Statements that become array intrinsics. Each function answers nothing where there is no such form.
// A `mask` is the condition for one lane, or null.
#pragma once

#include "analysis/arrays/form/lanes.hpp"

namespace fortvec::analysis::form {

// `s = s op x`, as SUM, PRODUCT, COUNT, DOT_PRODUCT, MAXVAL, MINVAL, ANY or ALL.
std::optional<Block> form_reduction(const Surroundings& around, const Stmt& stmt, const Lanes& lanes,
                                    const ExprRef& mask);

// `IF (x > s) THEN; s = x; companions`, as MAXVAL or MAXLOC, or their minimum twins.
std::optional<Block> form_extremum(const Surroundings& around, const Stmt& stmt, const IndexRange& lane,
                                   const ExprRef& mask);

// An If that only sets scalars for use after the loop, as FINDLOC from the far end.
std::optional<Block> form_last_match(const Surroundings& around, const Stmt& stmt, const IndexRange& lane);

// An If that steps `counter` and copies to or from the place that it marks, as PACK and UNPACK.
std::optional<Block> form_compression(const Surroundings& around, const Stmt& stmt, const Symbol* counter,
                                      const IndexRange& lane, const ExprRef& mask);

}  // namespace fortvec::analysis::form
