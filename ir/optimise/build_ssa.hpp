#pragma once

#include "ir/dominators.hpp"
#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Needs every block reachable. Replaces variables by their values and by phis, some of which may be dead.
void build_ssa(Editor& editor, const Dominators& dominators);

}  // namespace fortvec::ir
