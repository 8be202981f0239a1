#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Removes each Select that zeroes only lanes which none of its users looks at. They arise where a load under
// a mask repeats a wider one, and hide that the arithmetic on the two is the same.
void drop_idle_masks(Editor& editor);

}  // namespace fortvec::ir
