#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Complex vectors are parted into real and imaginary halves on loading, and paired again on storing. Where
// both halves go through like sums and products in between, works on the pairs instead, if that takes fewer
// shuffles. Each lane keeps its operations and their bits.
void cancel_shuffles(Editor& editor);

}  // namespace fortvec::ir
