#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Puts the function in the form that optimise.hpp promises: no Fence, shifts for products by powers of two,
// and the blocks of each loop together.
void finish(Editor& editor);

}  // namespace fortvec::ir
