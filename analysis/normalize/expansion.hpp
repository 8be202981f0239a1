// The statements of one inlined call.
#pragma once

#include <optional>

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

struct Expansion {
  Block statements;
  ExprRef result;  // of a function
};

// Needs a callee with one entry whose variables are dummies, in COMMON, or Local with constant bounds.
// A dummy becomes the very variable or element that was passed, so the result is right whatever overlaps.
// Nothing if an argument differs from its dummy in type or sort, a dummy array might leave its column, or the
// two units lay out COMMON differently.
std::optional<Expansion> expand_call(Unit& caller, const Unit& callee, const std::vector<ExprRef>& arguments,
                                     Location location);

}  // namespace fortvec::analysis::normalize
