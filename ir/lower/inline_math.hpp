// EXP and LOG of a vector, written out in line for --fp fast. A call would spill every live register.
// Both need fused multiply-add. They are within 3 units in the last place over the whole range, and treat
// zero, infinity and NaN as the library does. Without mask registers, a branch keeps that work
// from ordinary arguments.
#pragma once

#include "ir/builder.hpp"
#include "ir/target.hpp"

namespace fortvec::ir {

Value inline_exp(Builder& b, Value x, const Target& target);
Value inline_log(Builder& b, Value x, const Target& target);

}  // namespace fortvec::ir
