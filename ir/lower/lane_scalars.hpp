// The scalars that a vector loop assigns, from their homes into the copies of a strip and back.
//
// Reductions, extrema and conditional last values are kept apart in each lane for the whole loop, and are
// brought together once at its end. Each lane remembers the iteration that set it, which settles ties as
// serial execution would.
#pragma once

#include "ir/lower/copy.hpp"

namespace fortvec::ir {

// Gives the copy a binding for each scalar of the plan, and starts the carried ones from their values in
// `copy.outer`.
void open_scalars(Context& cx, const Do& loop, Copy& copy);
void begin_strip(Context& cx, Copy& copy);
// After the last of a run of strips: saves the scalars that every iteration sets.
void keep_last_values(Context& cx, Copy& last);
// Folds what `other`, which runs so many iterations `ahead` in each strip, has carried into `copy`.
void merge_scalars(Context& cx, const Do& loop, Copy& copy, Copy& other, int ahead);
// Gives the carried scalars their serial values in `copy.outer`.
void close_scalars(Context& cx, const Do& loop, Copy& copy);
// A Bool: whether the lanes cannot tell which zero is the extremum, so that the iterations must run again
// serially instead of being closed. None if that cannot happen.
Value order_of_zeros_is_lost(Context& cx, const Do& loop, Copy& copy);

// After a WrapAround is set in `parts`, the consecutive copies of one strip: sets its `previous`.
void shift_wrap_around(Context& cx, const LaneScalar& scalar, const Copies& parts);

}  // namespace fortvec::ir
