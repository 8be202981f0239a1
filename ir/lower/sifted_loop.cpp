#include "ir/lower/sifted_loop.hpp"

#include <utility>

#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/lane_scalars.hpp"
#include "ir/lower/lockstep.hpp"
#include "ir/lower/serial_loop.hpp"
#include "ir/lower/statements.hpp"
#include "ir/schedule/loop_facts.hpp"

namespace fortvec::ir {
namespace {

constexpr int kLongestBatch = 64;
constexpr int kStrip = 16;  // iterations; the lanes of any register divide it

// The lanes of one register that have work.
Value test_register(Context& cx, const Do& sieve, Value first_index) {
  Builder& b = cx.b;
  const int lanes = sieve.vector->shape.lanes;
  const schedule::Symbols varying = schedule::varying_scalars(sieve);
  Copy copy{.index = sieve.index,
            .index_value = first_index,
            .index_step = b.i64(1),
            .lanes = lanes,
            .varying = &varying};
  open_scalars(cx, sieve, copy);
  begin_strip(cx, copy);
  lower_lockstep(cx, {sieve.body.begin(), sieve.body.end() - 1}, {&copy});
  Copy* const outer = std::exchange(cx.copy, &copy);
  const Value passes = widen(b, lower_value(cx, sieve.body.back().as<If>()->condition), lanes);
  cx.copy = outer;
  return passes;
}

// `count` is a multiple of kStrip, from one strip to a batch.
Value sift(Context& cx, const Do& sieve, Value first_index, Value count) {
  Builder& b = cx.b;
  const int bits = b.new_variable(kI64);
  const int done = b.new_variable(kI64);
  b.write(bits, b.i64(0));
  b.write(done, b.i64(0));
  repeat_until(
      cx, [&] { return b.compare(Relation::GreaterEqual, b.read(done), count); },
      [&] {
        Value strip = b.i64(0);
        for (int lane = 0; lane < kStrip; lane += sieve.vector->shape.lanes) {
          const Value index = b.add(b.add(first_index, b.read(done)), b.i64(lane));
          const Value part = b.emit(Op::MaskBits, kI64, {test_register(cx, sieve, index)});
          strip = b.binary(Op::Or, strip, b.binary(Op::Shl, part, b.i64(lane)));
        }
        b.write(bits, b.binary(Op::Or, b.read(bits), b.binary(Op::Shl, strip, b.read(done))));
        b.write(done, b.add(b.read(done), b.i64(kStrip)));
      });
  return b.read(bits);
}

void run_chosen_iterations(Context& cx, const schedule::Sieve& sieve, Value first_index, Value chosen) {
  const Symbol* index = sieve.test.index;
  Builder& b = cx.b;
  const Location location = b.location;
  const int bits = b.new_variable(kI64);
  const int wide = b.new_variable(kI64);
  b.write(bits, chosen);
  Home& home = home_of(cx, index);
  repeat_while(
      cx, [&] { return b.compare(Relation::NotEqual, b.read(bits), b.i64(0)); },
      [&] {
        const int outer_wide = std::exchange(home.wide_index, wide);
        b.write(wide, b.add(first_index, b.unary(Op::TrailingZeros, b.read(bits))));
        set_index(cx, index, b.read(wide));
        lower_closed_block(cx, sieve.work);
        home.wide_index = outer_wide;
        b.location = location;
        b.write(bits, b.binary(Op::And, b.read(bits), b.sub(b.read(bits), b.i64(1))));
      });
}

}  // namespace

void lower_sifted_loop(Context& cx, const Do& loop, const schedule::Sieve& sieve) {
  Builder& b = cx.b;
  const LoopBounds bounds = lower_bounds(cx, loop.first, loop.last, loop.step);
  const int next = b.new_variable(kI64);
  b.write(next, bounds.first);
  // The last iteration always runs, and so leaves the scalars of the test as the source does.
  const auto before_last = [&] { return b.sub(bounds.last, b.read(next)); };
  repeat_while(
      cx, [&] { return b.compare(Relation::GreaterEqual, before_last(), b.i64(kStrip)); },
      [&] {
        const Value first = b.read(next);
        const Value count =
            b.binary(Op::Min, b.binary(Op::And, before_last(), b.i64(-kStrip)), b.i64(kLongestBatch));
        run_chosen_iterations(cx, sieve, first, sift(cx, sieve.test, first, count));
        b.write(next, b.add(first, count));
      });
  lower_serial_loop(cx, loop.index, {b.read(next), bounds.last, bounds.step},
                    [&] { lower_closed_block(cx, loop.body); });
}

void lower_past_quiet_strips(Context& cx, const Do& loop, const Do& test) {
  Builder& b = cx.b;
  const LoopBounds bounds = lower_bounds(cx, loop.first, loop.last, loop.step);
  const int next = b.new_variable(kI64);
  b.write(next, bounds.first);
  const int run = b.new_variable(kI64);  // serial iterations, which double while no strip is quiet
  b.write(run, b.i64(kStrip));
  const auto pass_quiet_strips = [&] {
    const BlockId found = b.new_block();
    // The last iteration always runs, as in a sifted loop.
    repeat_while(
        cx, [&] { return b.compare(Relation::LessEqual, b.read(next), b.sub(bounds.last, b.i64(kStrip))); },
        [&] {
          Value finds = test_register(cx, test, b.read(next));
          for (int lane = test.vector->shape.lanes; lane < kStrip; lane += test.vector->shape.lanes)
            finds = b.binary(Op::Or, finds, test_register(cx, test, b.add(b.read(next), b.i64(lane))));
          const BlockId quiet = b.new_block();
          b.branch(any_lane(b, finds), found, quiet);
          b.move_to(quiet);
          b.write(next, b.add(b.read(next), b.i64(kStrip)));
          b.write(run, b.i64(kStrip));
        });
    b.jump(found);
    b.move_to(found);
  };
  repeat_until(
      cx, [&] { return b.compare(Relation::Greater, b.read(next), bounds.last); },
      [&] {
        pass_quiet_strips();
        const Value end = b.binary(Op::Min, b.add(b.read(next), b.sub(b.read(run), b.i64(1))), bounds.last);
        b.write(run, b.add(b.read(run), b.read(run)));
        lower_serial_loop(cx, loop.index, {b.read(next), end, bounds.step},
                          [&] { lower_closed_block(cx, loop.body); });
        b.write(next, b.add(end, b.i64(1)));
      });
}

}  // namespace fortvec::ir
