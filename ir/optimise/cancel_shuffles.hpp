#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Complex vectors are parted into real and imaginary halves on loading, and paired again on storing. Where
// both halves are only copied, added to or subtracted from in between, leaves them paired.
void cancel_shuffles(Editor& editor);

}  // namespace fortvec::ir
