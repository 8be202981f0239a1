// Functions of a vector, written out in line. A call would spill every live register. All need fused
// multiply-add, and treat zero, infinity and NaN as the library does; a branch keeps that work from ordinary
// arguments.
#pragma once

#include "ir/builder.hpp"
#include "ir/target.hpp"

namespace fortvec::ir {

// For --fp fast: within 3 units in the last place.
Value inline_exp(Builder& b, Value x, const Target& target);
Value inline_log(Builder& b, Value x, const Target& target);
// The same, but the library's vector function takes the unusual lanes.
Value inline_pow(Builder& b, Value x, Value y);
// A sine and a cosine of one argument share nearly all their operations.
Value inline_sin(Builder& b, Value x);
Value inline_cos(Builder& b, Value x);
Value inline_hypot(Builder& b, Value x, Value y);

// With the bits of libgcc's powi, and without fused operations. The exponent is an I32, and may be a scalar.
Value inline_integer_power(Builder& b, Value x, Value exponent);

// With the bits of fmod. It takes scalars too.
Value inline_remainder(Builder& b, Value x, Value y);

// These leave the divider free. They need doubles, and Target::root_estimates.
Value exact_root_by_estimate(Builder& b, Value x);  // with the very bits of Op::Sqrt
Value reciprocal_root_by_estimate(Builder& b, Value x);

}  // namespace fortvec::ir
