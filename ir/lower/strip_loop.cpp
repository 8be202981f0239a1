// A loop becomes up to five runs of strips, in this order:
//   short strips that bring one array into line with the cache;
//   for a loop that outruns the caches, streaming strips;
//   wide strips of `copies` registers each;
//   narrower strips, down to one register;
//   a tail, as schedule::tail_of chooses.
#include "ir/lower/strip_loop.hpp"

#include <deque>
#include <utility>

#include "ir/lower/addresses.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/lane_scalars.hpp"
#include "ir/lower/lockstep.hpp"
#include "ir/lower/search_loop.hpp"
#include "ir/schedule/loop_facts.hpp"
#include "ir/schedule/strides.hpp"
#include "ir/schedule/tails.hpp"

namespace fortvec::ir {
namespace {

using schedule::Tail;

// Each level makes the code of the arms once more.
constexpr int kDeepestAgreement = 3;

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
        lanes_(shape_.lanes),
        copies_(shape_.in_turn && !outer.empty() ? std::min(shape_.copies, 2) : shape_.copies),
        done_(cx.b.new_variable(kI64)),
        trips_(b_.sub(signed_trip_count(cx, bounds), b_.i64(shape_.ends_serially ? 1 : 0))) {
    if (lanes_ > 1) varying_ = schedule::varying_scalars(loop);
    b_.write(done_, b_.i64(0));
  }

  void lower() {
    if (lanes_ == 1) {
      const Copies leaders = open(1);
      Value jams = has_left(shape_.copies);
      if (const Do* inner = outer_.empty() ? schedule::lone_column_sum(loop_) : nullptr)
        jams = b_.binary(Op::And, jams, is_outside_second_cache(*inner));
      if (shape_.longest_jammed_run > 0) {
        const Value run = trips_of(*schedule::lone_counted_loop(loop_));
        jams =
            b_.binary(Op::And, jams, b_.compare(Relation::LessEqual, run, b_.i64(shape_.longest_jammed_run)));
      }
      when(cx_, jams, [&] { wide_strips(leaders, shape_.copies, true); });
      if (!schedule::has_lanes(loop_.body)) narrower_tiles(leaders);
      return serial_tail();
    }
    Tail tail = schedule::tail_of(loop_, cx_.options);
    skips_idle_stores_ = schedule::skips_idle_stores(loop_, cx_.options.target);
    tests_agreement_ = cx_.options.target.slow_masked_stores && !has_loop(loop_.body);
    const bool has_serial_end = tail.kind == Tail::Kind::Serial || tail.shortest_masked > 1;
    if (cx_.short_runs_have_left && !has_serial_end && tail.kind != Tail::Kind::Overlapping)
      tail.shortest = 1;
    const BlockId after = b_.new_block();
    when(cx_, has_left(tail.shortest), [&] {
      cx_.options.target.vector_length > 0 ? strips_by_length() : strips_of_registers(tail);
      if (has_serial_end) return;
      set_index(cx_, loop_.index, index_at(trips_));
      b_.jump(after);
    });
    tail.shortest > 1 || has_serial_end ? serial_tail() : set_index(cx_, loop_.index, bounds_.first);
    b_.jump(after);
    b_.move_to(after);
  }

 private:
  Value left() { return b_.sub(trips_, b_.read(done_)); }
  Value index_at(Value iteration) { return b_.add(bounds_.first, b_.mul(iteration, bounds_.step)); }
  void advance(Value iterations) { b_.write(done_, b_.add(b_.read(done_), iterations)); }

  Value has_left(int iterations) {
    if (b_.integer_value(trips_).value_or(iterations) < iterations) return b_.integer(kBool, 0);
    if (!started_) return b_.compare(Relation::GreaterEqual, trips_, b_.i64(iterations));
    return b_.compare(Relation::Less, b_.read(done_), b_.sub(trips_, b_.i64(iterations - 1)));
  }

  Value trips_of(const Do& inner) {
    return signed_trip_count(cx_, lower_bounds(cx_, inner.first, inner.last, inner.step));
  }

  // That cache feeds one stream faster than several. From the first, and from memory, several are faster.
  Value is_outside_second_cache(const Do& inner) {
    constexpr int64_t kFirstCacheBytes = 64 << 10;
    const Target& target = cx_.options.target;
    const int64_t element_bytes = target.vector_bytes / inner.vector->shape.lanes;
    const Value excess =
        b_.sub(b_.mul(b_.mul(trips_, trips_of(inner)), b_.i64(element_bytes)), b_.i64(kFirstCacheBytes));
    return b_.compare(Relation::AboveEqual, excess,
                      b_.i64(target.level2_cache_bytes * 3 / 4 - kFirstCacheBytes));
  }

  // So many new copies for each outer one.
  Copies open(int count) {
    Copies copies;
    for (size_t at = 0; at < std::max<size_t>(outer_.size(), 1); ++at) {
      for (int part = 0; part < count; ++part) {
        Copy& copy = storage_.emplace_back(outer_.empty() ? Copy{} : *outer_[at]);
        copy.outer = outer_.empty() ? nullptr : outer_[at];
        copy.index = loop_.index;
        copy.first_index = bounds_.first;
        copy.index_step = kNoValue;
        if (lanes_ > 1) {
          copy.lanes = lanes_;
          copy.across = &loop_;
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

  void close(const Copies& copies) {
    for (Copy* copy : copies) close_scalars(cx_, loop_, *copy);
  }

  void close_or_start_again(const Copies& leaders) {
    const Value lost = order_of_zeros_is_lost(cx_, loop_, *leaders.front());
    if (lost == kNoValue) return close(leaders);
    const BlockId usual = b_.new_block();
    const BlockId after = b_.new_block();
    const bool was_cold = std::exchange(b_.cold, true);
    const BlockId again = b_.new_block();
    b_.branch(lost, again, usual);
    b_.move_to(again);
    const LoopBounds done{bounds_.first, index_at(b_.sub(b_.read(done_), b_.i64(1))), bounds_.step};
    lower_serial_loop(cx_, loop_.index, done, [&] { lower_lockstep(cx_, loop_.body, {}); });
    b_.jump(after);
    b_.cold = was_cold;
    b_.move_to(usual);
    close(leaders);
    b_.jump(after);
    b_.move_to(after);
  }

  void keep_last(const Copies& copies, int parts) {
    for (size_t at = parts - 1; at < copies.size(); at += parts) keep_last_values(cx_, *copies[at]);
  }

  void place(Copy& copy, int part, Value count) {
    copy.iteration = b_.read(done_);
    copy.index_value =
        index_at(b_.add(copy.iteration, b_.i64(part * lanes_ + (shape_.descending ? lanes_ - 1 : 0))));
    if (lanes_ == 1) return;
    copy.count = count;
    const bool masked = count != kNoValue && cx_.options.target.vector_length == 0;
    copy.mask = masked ? short_strip_mask(b_, count, lanes_, shape_.descending) : kNoValue;
  }

  // One strip of `parts` copies for each outer one. `count` is given if it may be short.
  void strip(const Copies& copies, int parts, Value count = kNoValue) {
    started_ = true;
    for (size_t at = 0; at < copies.size(); ++at) {
      const int part = static_cast<int>(at) % parts;
      place(*copies[at], part, count);
      copies[at]->skips_idle_stores = skips_idle_stores_ && !repeating_;
      copies[at]->agreements_left = repeating_ && tests_agreement_ ? kDeepestAgreement : 0;
      copies[at]->estimates_roots = shape_.alternates_roots && repeating_ && part % 2 == 1;
      if (shape_.lanes == 1) copies[at]->jam = copies[part];
      begin_strip(cx_, *copies[at]);
    }
    if (shape_.in_turn && outer_.empty()) {
      for (Copy* copy : copies) lower_lockstep(cx_, loop_.body, {copy});
    } else {
      lower_lockstep(cx_, loop_.body, copies);
    }
    b_.location = location_;
  }

  // One full strip, for which there must be enough iterations, and if `repeats` as many more as fit.
  void full_strips(const Copies& copies, int parts, bool repeats) {
    const int width = parts * lanes_;
    repeating_ = repeats;
    const auto one = [&] {
      strip(copies, parts);
      advance(b_.i64(width));
    };
    repeats ? repeat_until(cx_, [&] { return b_.unary(Op::Not, has_left(width)); }, one) : one();
    repeating_ = false;
    keep_last(copies, parts);
  }

  // `leaders` carry the loop's state in and out; further copies join them for the duration.
  void wide_strips(const Copies& leaders, int parts, bool repeats) {
    const Copies followers = open(parts - 1);
    Copies copies;
    for (size_t at = 0; at < leaders.size(); ++at) {
      copies.push_back(leaders[at]);
      for (int part = 0; part < parts - 1; ++part) copies.push_back(followers[at * (parts - 1) + part]);
    }
    full_strips(copies, parts, repeats);
    for (int apart = 1; apart < parts; apart *= 2) {
      for (size_t at = 0; at < copies.size(); ++at) {
        const int part = static_cast<int>(at) % parts;
        if (part % (2 * apart) == 0 && part + apart < parts)
          merge_scalars(cx_, loop_, *copies[at], *copies[at + apart], apart * lanes_);
      }
    }
  }

  // Needs an iteration left. Any of these strips may be short.
  void short_strips(const Copies& copies) {
    const int64_t lag = loop_.vector->safe_length;
    const Value longest = b_.i64(lag > 0 ? std::min<int64_t>(lag, lanes_) : lanes_);
    repeat_until(
        cx_, [&] { return b_.unary(Op::Not, has_left(1)); },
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

  // Needs an iteration left, and a strip's worth in all.
  void overlapping_strips(const Copies& copies) {
    repeat_until(
        cx_, [&] { return b_.unary(Op::Not, has_left(1)); },
        [&] {
          b_.write(done_, b_.binary(Op::Min, b_.read(done_), b_.sub(trips_, b_.i64(lanes_))));
          strip(copies, 1);
          advance(b_.i64(lanes_));
        });
    keep_last(copies, 1);
  }

  Value next_address(Copy& copy, const Expr& element) {
    Copy* const outer = std::exchange(cx_.copy, &copy);
    place(copy, 0, kNoValue);
    const Value address = lower_address(cx_, element).base;
    cx_.copy = outer;
    return address;
  }

  // The iterations before the element reaches a multiple of the register's size.
  Value iterations_to_alignment(Copy& copy, const Expr& element) {
    const Value address = next_address(copy, element);
    const int bytes = element.type.bytes();
    const Value elements = b_.binary(Op::Shr, address, b_.i64(__builtin_ctz(bytes)));
    const int lanes_in_line = std::min(lanes_, cx_.options.target.vector_bytes / bytes);
    // Lane 0 of a reversed access is its highest element.
    const bool falls = schedule::stride_of(element, loop_, varying_).is(schedule::Stride::Kind::Backward);
    const Value distance = shape_.descending ? elements
                           : falls           ? b_.add(elements, b_.i64(1))
                                             : b_.unary(Op::Neg, elements);
    return b_.binary(Op::And, distance, b_.i64(lanes_in_line - 1));
  }

  void aligning_strips(const Copies& leaders, Tail::Kind kind) {
    Value count = iterations_to_alignment(*leaders.front(), *shape_.aligned);
    if (shape_.streaming && !shape_.streaming->filled.empty()) {
      const Expr& filled = *shape_.streaming->filled.front();
      count = b_.select(outruns_caches(*shape_.streaming), iterations_to_alignment(*leaders.front(), filled),
                        count);
    }
    when(cx_, b_.compare(Relation::NotEqual, count, b_.i64(0)), [&] {
      if (kind == Tail::Kind::Halving) return halving_strips(count, true);
      strip(leaders, 1, count);
      advance(count);
    });
  }

  Value outruns_caches(const Streaming& streaming) {
    const Value trips = streaming.columns ? b_.mul(trips_, lower_value(cx_, streaming.columns)) : trips_;
    return b_.compare(Relation::GreaterEqual, trips, b_.i64(streaming.least_trips));
  }

  // Needs a strip's worth of iterations left. A store can pass the caches only if it is aligned.
  void streaming_strips(const Streaming& streaming) {
    const BlockId after = b_.new_block();
    const bool was_cold = std::exchange(b_.cold, true);
    const BlockId start = b_.new_block();
    b_.branch(outruns_caches(streaming), start, after);
    b_.move_to(start);
    lanes_ = streaming.lanes;
    const Copies copies = open(1);
    copies.front()->streaming = &streaming;
    Value strays = b_.i64(0);
    for (const ExprRef& element : streaming.filled) {
      const Value address = next_address(*copies.front(), *element);
      strays =
          b_.binary(Op::Or, strays, b_.binary(Op::And, address, b_.i64(lanes_ * element->type.kind - 1)));
    }
    when(cx_, b_.compare(Relation::Equal, strays, b_.i64(0)), [&] {
      full_strips(copies, 1, true);
      if (!streaming.filled.empty()) b_.emit(Op::DrainStores, kVoid);
    });
    lanes_ = shape_.lanes;
    b_.jump(after);
    b_.cold = was_cold;
    b_.move_to(after);
  }

  // Each register in flight through an inner loop hides some of its latency, so the width falls by halves.
  void narrower_tiles(const Copies& leaders) {
    if (!outer_.empty() || schedule::has_jam(loop_.body)) return;
    for (int parts = shape_.copies / 2; parts > 1; parts /= 2) {
      when(cx_, has_left(parts * lanes_), [&] { wide_strips(leaders, parts, false); });
    }
  }

  // A short run passes both the aligning and the wide strips with one jump.
  void long_strips(const Copies& leaders, const Tail& tail) {
    // The columns of jammed iterations may be aligned differently.
    const bool aligns = tail.shortest_aligned > 0 && outer_.empty();
    const int wide = copies_ * lanes_;
    when(cx_, has_left(aligns ? std::min(tail.shortest_aligned, wide) : lanes_), [&] {
      if (aligns) {
        when(cx_, has_left(tail.shortest_aligned), [&] {
          aligning_strips(leaders, tail.kind);
          if (shape_.streaming) streaming_strips(*shape_.streaming);
        });
      }
      if (copies_ > 1) when(cx_, has_left(wide), [&] { wide_strips(leaders, copies_, true); });
    });
  }

  void strips_of_registers(const Tail& tail) {
    const Copies leaders = open(1);
    const bool is_nest = has_loop(loop_.body);
    // Code for a nest is large, and masks cost little beside an inner loop, so it is not made twice.
    const bool masks_single_strips = is_nest && tail.kind == Tail::Kind::Masked;
    when(cx_, has_left(lanes_), [&] {
      long_strips(leaders, tail);
      if (is_nest) narrower_tiles(leaders);
      if (tail.kind == Tail::Kind::Overlapping)
        return when(cx_, has_left(1), [&] { overlapping_strips(leaders); });
      if (tail.splits_last_register) return when(cx_, has_left(lanes_), [&] { two_half_strips(); });
      if (!masks_single_strips) when(cx_, has_left(lanes_), [&] { full_strips(leaders, 1, copies_ != 2); });
    });
    if (tail.kind == Tail::Kind::Masked) {
      when(cx_, has_left(tail.shortest_masked), [&] {
        masks_single_strips ? short_strips(leaders) : last_strip(leaders);
        b_.write(done_, trips_);
      });
    }
    close_or_start_again(leaders);
    if (tail.kind == Tail::Kind::Halving) when(cx_, has_left(1), [&] { halving_strips(left(), false); });
  }

  void two_half_strips() {
    lanes_ = shape_.lanes / 2;
    wide_strips(open(1), 2, copies_ != 2);
    lanes_ = shape_.lanes;
  }

  void halving_strips(Value rest, bool narrowest_first) {
    for (int step = 1; step < shape_.lanes; step *= 2) {
      lanes_ = narrowest_first ? step : shape_.lanes / 2 / step;
      const Value bit = b_.binary(Op::And, rest, b_.i64(lanes_));
      when(cx_, b_.compare(Relation::NotEqual, bit, b_.i64(0)), [&] { full_strips(open(1), 1, false); });
    }
    lanes_ = shape_.lanes;
  }

  // A short strip leaves the other lanes undefined, so what is carried in vectors is closed before it.
  void strips_by_length() {
    const auto run = [&](Value length, const std::function<void(const Copies&)>& strips) {
      if (length != kNoValue) b_.emit(Op::SetLength, kVoid, {length});
      const Copies copies = open(1);
      strips(copies);
      close(copies);
    };
    if (!schedule::carries_vectors(loop_))
      return run(kNoValue, [&](const Copies& copies) { short_strips(copies); });
    when(cx_, has_left(lanes_),
         [&] { run(b_.i64(lanes_), [&](const Copies& copies) { full_strips(copies, 1, true); }); });
    when(cx_, has_left(1), [&] { run(left(), [&](const Copies& copies) { last_strip(copies); }); });
  }

  void serial_tail() {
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
  int lanes_;             // of the strips being made
  int copies_;            // in a wide strip; fewer for a light loop that finds itself in jammed iterations
  int done_;              // a variable: the iterations run so far
  Value trips_;           // that strips may run; below zero if the bounds cross
  bool started_ = false;  // code for a strip has been made
  bool skips_idle_stores_ = false;
  bool tests_agreement_ = false;
  bool repeating_ = false;  // the strip being made is in a loop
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
