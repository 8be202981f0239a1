#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Where as many strided loads, or stores, as there are lanes cover a square of a matrix, moves its columns
// whole and transposes them in registers. Needs cheap shuffles.
void transpose_strides(Editor& editor);

}  // namespace fortvec::ir
