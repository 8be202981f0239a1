#pragma once

#include <span>

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Replaces each of the scalar loads by a variable, if every path to it has lately stored its value. So a sum
// in COMMON passes from one loop to the next in a register. Needs a committed function in reverse postorder,
// and build_ssa afterwards.
void take_from_all_paths(Editor& editor, std::span<const Value> loads);

}  // namespace fortvec::ir
