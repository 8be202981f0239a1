#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Where a few strided loads of a block together read every element of a range, as those of
// F(2*I-1) and F(2*I) do, reads the range with plain loads and shuffles; likewise for stores.
// Accesses under one mask need not cover the range. Only for a target with shuffles.
void group_strides(Editor& editor);

}  // namespace fortvec::ir
