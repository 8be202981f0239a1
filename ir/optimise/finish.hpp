#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Puts the function in the form that optimise.hpp promises: no Fence, shifts for products by powers of two,
// and the blocks of each loop together. It renumbers the values, so the editor is of no further use.
void finish(Editor& editor);

}  // namespace fortvec::ir
