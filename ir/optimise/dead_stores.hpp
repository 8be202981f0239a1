#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Removes stores that the same block overwrites unread.
void remove_dead_stores(Editor& editor);

}  // namespace fortvec::ir
