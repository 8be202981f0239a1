#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Replaces a branch around a little arithmetic by Selects, where the data would make it hard to predict and
// no chain through a loop grows longer. Needs the blocks in reverse postorder. Says if there was one.
bool make_selects(Editor& editor);

}  // namespace fortvec::ir
