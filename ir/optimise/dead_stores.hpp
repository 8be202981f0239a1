#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Removes stores that the same block overwrites unread, and those to the frame that nothing can read.
void remove_dead_stores(Editor& editor);

}  // namespace fortvec::ir
