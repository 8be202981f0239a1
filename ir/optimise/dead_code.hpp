#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Removes every instruction that no store, call or branch needs, cycles of phis too.
void remove_dead_code(Editor& editor);

}  // namespace fortvec::ir
