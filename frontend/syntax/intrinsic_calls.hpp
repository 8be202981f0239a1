// Checks the arguments of an intrinsic against its row, and makes the operation.
#pragma once

#include <vector>

#include "frontend/intrinsics.hpp"
#include "frontend/syntax/expression.hpp"

namespace fortvec::frontend {

// The values in the order of the parameters, with null for each optional one that is absent.
std::vector<ExprRef> match_arguments(std::string_view callee,
                                     const std::vector<IntrinsicParameter>& parameters,
                                     const std::vector<Argument>& arguments, Location location);
// The same, checked and converted as the row says.
std::vector<ExprRef> intrinsic_arguments(const Intrinsic& row, const std::vector<Argument>& arguments,
                                         Location location);
// A reference to any function but those that the runtime supplies.
ExprRef intrinsic_call(Scope& scope, const Intrinsic& row, const std::vector<Argument>& arguments,
                       Location location);

}  // namespace fortvec::frontend
