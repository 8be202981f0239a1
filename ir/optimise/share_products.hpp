#pragma once

#include "ir/optimise/loop_nest.hpp"

namespace fortvec::ir {

// Finds once an address that several arms of an outer loop would each multiply out, such as the start of a
// column for every kind of strip. Needs equal values to have been merged where one dominates the other.
void share_products(Editor& editor, const LoopNest& nest);

}  // namespace fortvec::ir
