#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// The bounds of an integer DO loop, as I64.
struct LoopBounds {
  Value first = kNoValue;
  Value last = kNoValue;
  Value step = kNoValue;
};

// Stops the program if the step is zero.
LoopBounds lower_bounds(Context& cx, const ExprRef& first, const ExprRef& last, const ExprRef& step);
// Below zero if the bounds cross by more than a step.
Value signed_trip_count(Context& cx, const LoopBounds& bounds);
void set_index(Context& cx, const Symbol* index, Value wide_value);

// One iteration at a time, tested at the bottom. The index has its Fortran value in and after the loop.
// Its code is made `times` over, each with its own test.
void lower_serial_loop(Context& cx, const Symbol* index, const LoopBounds& bounds,
                       const std::function<void()>& body, int times = 1);
// The same with a constant step, `times` iterations to each test while so many are left.
void lower_unrolled_loop(Context& cx, const Symbol* index, const LoopBounds& bounds, int times,
                         const std::function<void()>& body);
// One at a time from the tree, for an integer or a real index; implied DO lists use it too.
void lower_do(Context& cx, const Symbol* index, const ExprRef& first, const ExprRef& last,
              const ExprRef& step, const std::function<void()>& body);

// A bottom-tested loop that is entered if `more` holds, and repeats while it does.
void repeat_while(Context& cx, const std::function<Value()>& more, const std::function<void()>& body,
                  int times = 1);
// A loop that runs at least once.
void repeat_until(Context& cx, const std::function<Value()>& done, const std::function<void()>& body);

}  // namespace fortvec::ir
