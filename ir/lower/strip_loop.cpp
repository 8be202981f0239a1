// A loop becomes up to four runs of strips, in this order:
//   a short strip that brings one array into line with the cache;
//   wide strips of `copies` registers each;
//   strips of one register, the last of them masked where the machine allows;
//   otherwise, single iterations for what is left.
#include "ir/lower/strip_loop.hpp"

#include <deque>
#include <utility>

#include "ir/lower/addresses.hpp"
#include "ir/lower/lane_scalars.hpp"
#include "ir/lower/lockstep.hpp"
#include "ir/lower/search_loop.hpp"
#include "ir/schedule/loop_facts.hpp"

namespace fortvec::ir {
namespace {

// A short first strip pays only if this many full ones follow.
constexpr int kStripsWorthAligning = 12;

class StripLoop {
 public:
  StripLoop(Context& cx, const Do& loop, const Copies& outer, const LoopBounds& bounds)
      : cx_(cx),
        b_(cx.b),
        loop_(loop),
        shape_(loop.vector->shape),
        outer_(outer),
        bounds_(bounds),
        location_(cx.b.location),
        done_(cx.b.new_variable(kI64)) {
    if (shape_.lanes > 1) varying_ = schedule::varying_scalars(loop);
    trips_ = signed_trip_count(cx, bounds);
    b_.write(done_, b_.i64(0));
  }

  void lower() {
    const Target& target = cx_.options.target;
    const int theta = cx_.options.force_vector ? 1 : cx_.options.theta;
    if (shape_.lanes == 1) {
      when(cx_, has_left(shape_.copies), [&] { wide_strips(open(1)); });
      return single_iterations();
    }
    if (target.vector_length == 0 && !target.mask_registers) {
      when(cx_, has_left(std::max(shape_.lanes, theta)), [&] { unmasked_strips(); });
      return single_iterations();
    }
    // One masked iteration costs so little more than a scalar one that a second loop is not worth its size.
    const int shortest = target.mask_registers && theta <= 2 ? 1 : theta;
    when(cx_, has_left(shortest), [&] { target.mask_registers ? masked_strips() : strips_by_length(); });
    if (shortest > 1) return single_iterations();
    set_index(cx_, loop_.index, index_at(b_.read(done_)));
  }

 private:
  Value left() { return b_.sub(trips_, b_.read(done_)); }
  Value index_at(Value iteration) { return b_.add(bounds_.first, b_.mul(iteration, bounds_.step)); }

  Value has_left(int iterations) {
    if (b_.integer_value(trips_).value_or(iterations) < iterations) return b_.integer(kBool, 0);
    if (!started_) return b_.compare(Relation::GreaterEqual, trips_, b_.i64(iterations));
    return b_.compare(Relation::Less, b_.read(done_), b_.sub(trips_, b_.i64(iterations - 1)));
  }

  Value has_fewer_left(int iterations) { return b_.unary(Op::Not, has_left(iterations)); }

  // So many new copies for each outer one.
  Copies open(int count) {
    Copies copies;
    for (size_t at = 0; at < std::max<size_t>(outer_.size(), 1); ++at) {
      for (int part = 0; part < count; ++part) {
        Copy& copy = storage_.emplace_back(outer_.empty() ? Copy{} : *outer_[at]);
        copy.outer = outer_.empty() ? nullptr : outer_[at];
        copy.index = loop_.index;
        copy.index_step = kNoValue;
        if (shape_.lanes > 1) {
          copy.lanes = shape_.lanes;
          copy.varying = &varying_;
          copy.descending = shape_.descending;
          copy.index_step = shape_.descending ? b_.unary(Op::Neg, bounds_.step) : bounds_.step;
        }
        open_scalars(cx_, loop_, copy);
        copies.push_back(&copy);
      }
    }
    return copies;
  }

  void place(Copy& copy, int part, Value count) {
    const int lanes = shape_.lanes;
    copy.iteration = b_.add(b_.read(done_), b_.i64(part * lanes + (shape_.descending ? lanes - 1 : 0)));
    copy.index_value = index_at(copy.iteration);
    if (lanes == 1) return;
    copy.count = count;
    const bool masked = count != kNoValue && cx_.options.target.vector_length == 0;
    copy.mask = masked ? short_strip_mask(b_, count, lanes, shape_.descending) : kNoValue;
  }

  // One strip of `parts` copies for each outer one. `count` is given if it may be short.
  void strip(const Copies& copies, int parts, Value count = kNoValue) {
    started_ = true;
    for (size_t at = 0; at < copies.size(); ++at) {
      const int part = static_cast<int>(at) % parts;
      place(*copies[at], part, count);
      if (shape_.lanes == 1) copies[at]->jam = copies[part];
      begin_strip(cx_, *copies[at]);
    }
    lower_lockstep(cx_, loop_.body, copies);
    b_.location = location_;
  }

  void advance(Value iterations) { b_.write(done_, b_.add(b_.read(done_), iterations)); }

  void keep_last(const Copies& copies, int parts) {
    for (size_t at = parts - 1; at < copies.size(); at += parts) keep_last_values(cx_, *copies[at]);
  }

  void close(const Copies& copies) {
    for (Copy* copy : copies) close_scalars(cx_, loop_, *copy);
  }

  // Needs enough iterations for one.
  void full_strips(const Copies& copies, int parts) {
    const int width = parts * shape_.lanes;
    repeat_until(
        cx_, [&] { return has_fewer_left(width); },
        [&] {
          strip(copies, parts);
          advance(b_.i64(width));
        });
    keep_last(copies, parts);
  }

  // `leaders` carry the loop's state in and out; further copies join them for the duration.
  void wide_strips(const Copies& leaders) {
    const int parts = shape_.copies;
    const Copies followers = open(parts - 1);
    Copies copies;
    for (size_t at = 0; at < leaders.size(); ++at) {
      copies.push_back(leaders[at]);
      for (int part = 0; part < parts - 1; ++part) copies.push_back(followers[at * (parts - 1) + part]);
    }
    full_strips(copies, parts);
    for (int apart = 1; apart < parts; apart *= 2) {
      for (size_t at = 0; at < copies.size(); ++at) {
        const int part = static_cast<int>(at) % parts;
        if (part % (2 * apart) == 0 && part + apart < parts)
          merge_scalars(cx_, loop_, *copies[at], *copies[at + apart]);
      }
    }
  }

  // Needs an iteration left.
  void short_strips(const Copies& copies) {
    const int64_t lag = loop_.vector->safe_length;
    const Value longest = b_.i64(lag > 0 ? std::min<int64_t>(lag, shape_.lanes) : shape_.lanes);
    repeat_until(
        cx_, [&] { return has_fewer_left(1); },
        [&] {
          const Value count = b_.binary(Op::Min, left(), longest);
          if (cx_.options.target.vector_length > 0) b_.emit(Op::SetLength, kVoid, {count});
          strip(copies, 1, count);
          advance(longest);
        });
    keep_last(copies, 1);
  }

  // Needs fewer iterations left than lanes, but at least one.
  void last_strip(const Copies& copies) {
    strip(copies, 1, left());
    keep_last(copies, 1);
  }

  void aligning_strip(const Copies& copies) {
    Copy* const outer = std::exchange(cx_.copy, copies.front());
    place(*cx_.copy, 0, kNoValue);
    const Value address = lower_address(cx_, *shape_.aligned).base;
    cx_.copy = outer;
    const int bytes = shape_.aligned->type.bytes();
    const Value elements = b_.binary(Op::Shr, address, b_.i64(__builtin_ctz(bytes)));
    const int lanes_in_line = std::min(shape_.lanes, cx_.options.target.vector_bytes / bytes);
    const Value count = b_.binary(Op::And, shape_.descending ? elements : b_.unary(Op::Neg, elements),
                                  b_.i64(lanes_in_line - 1));
    when(cx_, b_.compare(Relation::NotEqual, count, b_.i64(0)), [&] {
      strip(copies, 1, count);
      advance(count);
    });
  }

  void masked_strips() {
    const Copies leaders = open(1);
    // Code for nests is large, and masks cost little beside an inner loop, so it is not made twice.
    const bool is_nest = schedule::has_loop(loop_.body);
    when(cx_, has_left(is_nest ? shape_.copies * shape_.lanes : shape_.lanes), [&] {
      when(cx_, has_left(shape_.copies * shape_.lanes), [&] {
        if (shape_.aligned) {
          when(cx_, has_left(kStripsWorthAligning * shape_.lanes), [&] { aligning_strip(leaders); });
        }
        if (!is_nest || shape_.copies > 1) wide_strips(leaders);
      });
      if (!is_nest && shape_.copies > 1) when(cx_, has_left(shape_.lanes), [&] { full_strips(leaders, 1); });
    });
    when(cx_, has_left(1), [&] { is_nest ? short_strips(leaders) : last_strip(leaders); });
    close(leaders);
    b_.write(done_, trips_);
  }

  void unmasked_strips() {
    const Copies leaders = open(1);
    if (shape_.copies > 1) when(cx_, has_left(shape_.copies * shape_.lanes), [&] { wide_strips(leaders); });
    when(cx_, has_left(shape_.lanes), [&] { full_strips(leaders, 1); });
    close(leaders);
  }

  // A short strip leaves the other lanes undefined, so what is carried in vectors is closed before it.
  void strips_by_length() {
    const bool carries = schedule::carries_vectors(loop_);
    const auto run = [&](Value length, const std::function<void(const Copies&)>& strips) {
      if (carries) b_.emit(Op::SetLength, kVoid, {length});
      const Copies copies = open(1);
      strips(copies);
      close(copies);
    };
    if (!carries) {
      run(kNoValue, [&](const Copies& copies) { short_strips(copies); });
    } else {
      when(cx_, has_left(shape_.lanes),
           [&] { run(b_.i64(shape_.lanes), [&](const Copies& copies) { full_strips(copies, 1); }); });
      when(cx_, has_left(1), [&] { run(left(), [&](const Copies& copies) { last_strip(copies); }); });
    }
    b_.write(done_, trips_);
  }

  void single_iterations() {
    const LoopBounds rest{index_at(b_.read(done_)), bounds_.last, bounds_.step};
    lower_serial_loop(cx_, loop_.index, rest, [&] { lower_lockstep(cx_, loop_.body, outer_); });
  }

  Context& cx_;
  Builder& b_;
  const Do& loop_;
  const StripShape& shape_;
  const Copies& outer_;
  LoopBounds bounds_;
  Location location_;
  int done_;  // a variable: the iterations run so far
  Value trips_ = kNoValue;  // below zero if the bounds cross
  bool started_ = false;  // code for a strip has been made
  std::vector<const Symbol*> varying_;
  std::deque<Copy> storage_;
};

}  // namespace

LoopBounds lower_shared_bounds(Context& cx, const Do& loop, const Copies& outer) {
  if (outer.empty()) return lower_bounds(cx, loop.first, loop.last, loop.step);
  Copy unmasked = *outer.front();
  unmasked.mask = kNoValue;
  unmasked.conditional = false;
  Copy* const before = std::exchange(cx.copy, &unmasked);
  const LoopBounds bounds = lower_bounds(cx, loop.first, loop.last, loop.step);
  cx.copy = before;
  return bounds;
}

void lower_strip_loop(Context& cx, const Do& loop, const Copies& outer) {
  if (loop.vector->search) return lower_search_loop(cx, loop);
  StripLoop(cx, loop, outer, lower_shared_bounds(cx, loop, outer)).lower();
}

}  // namespace fortvec::ir
