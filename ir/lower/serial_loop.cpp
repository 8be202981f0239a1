#include "ir/lower/serial_loop.hpp"

#include <limits>
#include <utility>

#include "frontend/walk.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"

namespace fortvec::ir {
namespace {

// The count is fixed on entry, and the index is stepped by addition, rounding errors and all.
void lower_real_loop(Context& cx, const Symbol* index, Value first, Value last, Value step,
                     const std::function<void()>& body) {
  Builder& b = cx.b;
  const Value zero = b.real(b.type_of(step), 0);
  fail_if(cx, b.compare(Relation::Equal, step, zero), Service::FailZeroStep);
  const Value empty =
      b.select(b.compare(Relation::Greater, step, zero), b.compare(Relation::Less, last, first),
               b.compare(Relation::Greater, last, first));
  const Value further = b.convert(b.binary(Op::Div, b.sub(last, first), step), Element::I64);
  const int left = b.new_variable(kI64);
  b.write(left, b.select(empty, b.i64(0), b.add(further, b.i64(1))));
  write_home(cx, index, {first});
  repeat_while(
      cx, [&] { return b.compare(Relation::Greater, b.read(left), b.i64(0)); },
      [&] {
        body();
        write_home(cx, index, {b.add(read_home(cx, index).value, step)});
        b.write(left, b.sub(b.read(left), b.i64(1)));
      });
}

bool may_be_huge(const ExprRef& bound) {
  return any_node(bound, [](const Expr& node) {
    return node.type.kind == 8 &&
           (node.op == TreeOp::Constant ? node.integer != static_cast<int32_t>(node.integer)
                                        : node.symbol != nullptr);
  });
}

// Bounds that cross by far, such as HUGE and -HUGE, would wrap round to a count above zero.
Value last_or_just_short(Builder& b, const LoopBounds& bounds) {
  const Value rises = b.compare(Relation::Greater, bounds.step, b.i64(0));
  const Value empty = b.select(rises, b.compare(Relation::Less, bounds.last, bounds.first),
                               b.compare(Relation::Greater, bounds.last, bounds.first));
  return b.select(empty, b.add(bounds.first, b.select(rises, b.i64(-1), b.i64(1))), bounds.last);
}

}  // namespace

void repeat_while(Context& cx, const std::function<Value()>& more, const std::function<void()>& body,
                  int times) {
  Builder& b = cx.b;
  const BlockId top = b.new_block();
  const BlockId after = b.new_block();
  b.branch(more(), top, after);
  b.move_to(top);
  ++cx.loop_depth;
  for (int left = times - 1; left >= 0; --left) {
    body();
    const BlockId next = left > 0 ? b.new_block() : top;
    b.branch(more(), next, after);
    if (left > 0) b.move_to(next);
  }
  --cx.loop_depth;
  b.move_to(after);
}

void repeat_until(Context& cx, const std::function<Value()>& done, const std::function<void()>& body) {
  Builder& b = cx.b;
  const BlockId top = b.new_block();
  const BlockId after = b.new_block();
  b.jump(top);
  b.move_to(top);
  ++cx.loop_depth;
  body();
  b.branch(done(), after, top);
  --cx.loop_depth;
  b.move_to(after);
}

LoopBounds lower_bounds(Context& cx, const ExprRef& first, const ExprRef& last, const ExprRef& step) {
  LoopBounds bounds{lower_index(cx, first), lower_index(cx, last), lower_index(cx, step)};
  fail_if(cx, cx.b.compare(Relation::Equal, bounds.step, cx.b.i64(0)), Service::FailZeroStep);
  if (may_be_huge(first) || may_be_huge(last)) bounds.last = last_or_just_short(cx.b, bounds);
  return bounds;
}

Value signed_trip_count(Context& cx, const LoopBounds& bounds) {
  Builder& b = cx.b;
  if (b.integer_value(bounds.step) == -1) return b.add(b.sub(bounds.first, bounds.last), b.i64(1));
  return b.binary(Op::Div, b.add(b.sub(bounds.last, bounds.first), bounds.step), bounds.step);
}

void set_index(Context& cx, const Symbol* index, Value wide_value) {
  write_home(cx, index, {cx.b.convert(wide_value, ir_type(index->type).element)});
}

void lower_serial_loop(Context& cx, const Symbol* index, const LoopBounds& bounds,
                       const std::function<void()>& body, int times) {
  Builder& b = cx.b;
  const Location location = b.location;
  const int wide = b.new_variable(kI64);
  b.write(wide, bounds.first);
  // With a step of unknown sign, the distance still to go is counted down, which needs no division.
  const auto known_step = b.integer_value(bounds.step);
  const int distance = known_step ? -1 : b.new_variable(kI64);
  if (!known_step) {
    b.write(distance, b.select(b.compare(Relation::Less, bounds.step, b.i64(0)),
                               b.sub(bounds.first, bounds.last), b.sub(bounds.last, bounds.first)));
  }
  const auto more = [&] {
    if (!known_step) return b.compare(Relation::GreaterEqual, b.read(distance), b.i64(0));
    return b.compare(*known_step > 0 ? Relation::LessEqual : Relation::GreaterEqual, b.read(wide),
                     bounds.last);
  };
  Home& home = home_of(cx, index);
  const auto iteration = [&] {
    const int outer_wide = std::exchange(home.wide_index, wide);
    set_index(cx, index, b.read(wide));
    body();
    home.wide_index = outer_wide;
    b.location = location;
    b.write(wide, b.add(b.read(wide), bounds.step));
    if (!known_step) b.write(distance, b.sub(b.read(distance), b.unary(Op::Abs, bounds.step)));
  };
  repeat_while(cx, more, iteration, times);
  set_index(cx, index, b.read(wide));
}

void lower_unrolled_loop(Context& cx, const Symbol* index, const LoopBounds& bounds, int times,
                         const std::function<void()>& body) {
  Builder& b = cx.b;
  const Location location = b.location;
  const auto known_step = b.integer_value(bounds.step);
  const int wide = b.new_variable(kI64);
  b.write(wide, bounds.first);
  const Value last_start = b.sub(bounds.last, b.mul(bounds.step, b.i64(times - 1)));
  // A step of unknown sign is taken to rise. If it falls, the loop for the rest runs every iteration.
  const Value limit = known_step ? last_start
                                 : b.select(b.compare(Relation::Greater, bounds.step, b.i64(0)), last_start,
                                            b.i64(std::numeric_limits<int64_t>::min()));
  const auto more = [&] {
    return b.compare(known_step.value_or(1) > 0 ? Relation::LessEqual : Relation::GreaterEqual, b.read(wide),
                     limit);
  };
  Home& home = home_of(cx, index);
  repeat_while(cx, more, [&] {
    const int outer_wide = std::exchange(home.wide_index, wide);
    const Value start = b.read(wide);
    for (int iteration = 1; iteration <= times; ++iteration) {
      set_index(cx, index, b.read(wide));
      body();
      b.location = location;
      b.write(wide, b.add(start, b.mul(bounds.step, b.i64(iteration))));
    }
    home.wide_index = outer_wide;
  });
  lower_serial_loop(cx, index, {b.read(wide), bounds.last, bounds.step}, body);
}

void lower_do(Context& cx, const Symbol* index, const ExprRef& first, const ExprRef& last,
              const ExprRef& step, const std::function<void()>& body) {
  // Each iteration frees its own temporaries, and leaves those of the statement around it.
  const auto iteration = [&] {
    const Value mark = std::exchange(cx.statement_mark, kNoValue);
    body();
    release_temporaries(cx);
    cx.statement_mark = mark;
  };
  if (index->type.is(Category::Integer)) {
    return lower_serial_loop(cx, index, lower_bounds(cx, first, last, step), iteration);
  }
  const Value from = lower_value(cx, first);
  const Value to = lower_value(cx, last);
  lower_real_loop(cx, index, from, to, lower_value(cx, step), iteration);
}

}  // namespace fortvec::ir
