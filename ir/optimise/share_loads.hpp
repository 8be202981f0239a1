#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// In a stencil most vector loads straddle two cache lines, and so cost double. Where a block is bound by its
// loads, one that lies between two others is made by shifting those instead. Needs cheap shuffles.
void share_loads(Editor& editor);

}  // namespace fortvec::ir
