#include "ir/lower/search_loop.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "frontend/walk.hpp"
#include "ir/lower/addresses.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/lane_scalars.hpp"
#include "ir/lower/lockstep.hpp"
#include "ir/lower/serial_loop.hpp"
#include "ir/schedule/loop_facts.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kPageBytes = 4096;
constexpr int64_t kShortestVectorSearch = 16;

class SearchLoop {
 public:
  SearchLoop(Context& cx, const Do& loop)
      : cx_(cx),
        b_(cx.b),
        loop_(loop),
        lanes_(loop.vector->shape.lanes),
        varying_(schedule::varying_scalars(loop)),
        bounds_(lower_bounds(cx, loop.first, loop.last, loop.step)),
        done_(cx.b.new_variable(kI64)),
        setup_(loop.body.begin(), loop.body.end() - 1),
        exit_(*loop.body.back().as<If>()) {}

  void lower() {
    const Target& target = cx_.options.target;
    const Value trips = b_.binary(Op::Max, signed_trip_count(cx_, bounds_), b_.i64(0));
    const BlockId finished = b_.new_block();
    b_.write(done_, b_.i64(0));
    if (!cx_.options.force_vector) {
      // Finding where the pages end takes longer than a short search.
      when(cx_, b_.compare(Relation::Less, trips, b_.i64(kShortestVectorSearch)), [&] {
        repeat_while(
            cx_, [&] { return b_.compare(Relation::Less, b_.read(done_), trips); },
            [&] { strip(1, 1, kNoValue, finished); });
        b_.jump(finished);
      });
    }
    repeat_while(
        cx_, [&] { return b_.compare(Relation::Less, b_.read(done_), trips); },
        [&] {
          const Value end = b_.binary(Op::Min, trips, b_.add(b_.read(done_), iterations_within_pages()));
          const auto run = [&](int parts, int lanes) {
            const Value stop = b_.sub(end, b_.i64(parts * lanes - 1));
            repeat_while(
                cx_, [&] { return b_.compare(Relation::Less, b_.read(done_), stop); },
                [&] { strip(parts, lanes, kNoValue, finished); });
          };
          if (target.vector_length == 0) run(loop_.vector->shape.copies, lanes_);
          if (target.vector_length == 0 && !target.mask_registers) return run(1, 1);
          repeat_while(
              cx_, [&] { return b_.compare(Relation::Less, b_.read(done_), end); },
              [&] {
                strip(1, lanes_, b_.binary(Op::Min, b_.sub(end, b_.read(done_)), b_.i64(lanes_)), finished);
              });
        });
    b_.jump(finished);
    b_.move_to(finished);
    set_index(cx_, loop_.index, index_at(0));
  }

 private:
  bool descends() const { return loop_.vector->shape.descending; }

  Value index_at(int ahead) {
    return b_.add(bounds_.first, b_.mul(b_.add(b_.read(done_), b_.i64(ahead)), bounds_.step));
  }

  Copy* new_copy(int ahead, int lanes, bool descending = false) {
    const Value index = index_at(descending ? ahead + lanes - 1 : ahead);
    Copy& copy = storage_.emplace_back(Copy{.index = loop_.index, .index_value = index, .lanes = lanes});
    if (lanes > 1) {
      copy.descending = descending;
      copy.index_step = descending ? b_.unary(Op::Neg, bounds_.step) : bounds_.step;
      copy.varying = &varying_;
    }
    copy.iteration = b_.read(done_);
    open_scalars(cx_, loop_, copy);
    begin_strip(cx_, copy);
    return &copy;
  }

  // At least one.
  Value iterations_within_pages() {
    Copy* const outer = std::exchange(cx_.copy, new_copy(0, lanes_));
    Value room = b_.i64(kPageBytes);
    for (const schedule::ElementUse& use : schedule::element_uses(loop_.body)) {
      if (!mentions(use.element, loop_.index)) continue;
      const LaneIndex address = lower_address(cx_, *use.element);
      const int64_t step = b_.integer_value(address.step).value();
      const Value into_page = b_.binary(Op::And, address.base, b_.i64(kPageBytes - 1));
      const Value bytes_beyond = step < 0 ? into_page : b_.sub(b_.i64(kPageBytes - step), into_page);
      room =
          b_.binary(Op::Min, room, b_.binary(Op::Sar, bytes_beyond, b_.i64(__builtin_ctzll(std::abs(step)))));
    }
    cx_.copy = outer;
    return b_.add(b_.binary(Op::Max, room, b_.i64(0)), b_.i64(1));
  }

  // Goes to `finished` with done_ at the find, or steps done_ past the strip.
  void strip(int parts, int lanes, Value count, BlockId finished) {
    if (count != kNoValue && cx_.options.target.vector_length > 0) b_.emit(Op::SetLength, kVoid, {count});
    Copies copies;
    for (int part = 0; part < parts; ++part) copies.push_back(new_copy(part * lanes, lanes, descends()));
    Copy& first = *copies.front();
    first.count = count;
    if (count != kNoValue && cx_.options.target.vector_length == 0)
      first.mask = short_strip_mask(b_, count, lanes, descends());
    lower_lockstep(cx_, setup_, copies);

    Copy* const outer = cx_.copy;
    std::vector<Value> finds;
    Value any = kNoValue;
    for (Copy* copy : copies) {
      cx_.copy = copy;
      const Value found = widen(b_, lower_value(cx_, exit_.condition), lanes);
      finds.push_back(copy->mask == kNoValue ? found : b_.binary(Op::And, found, copy->mask));
      any = any == kNoValue ? finds.back() : b_.binary(Op::Or, any, finds.back());
    }
    cx_.copy = outer;
    when(cx_, any_lane(b_, any), [&] {
      if (lanes > 1) b_.write(done_, b_.add(b_.read(done_), first_find(finds)));
      b_.jump(finished);
    });
    b_.write(done_, b_.add(b_.read(done_), count != kNoValue ? count : b_.i64(parts * lanes)));
  }

  // The scheduler keeps a strip within 64 iterations.
  Value first_find(const std::vector<Value>& finds) {
    Value bits = b_.i64(0);
    for (size_t part = 0; part < finds.size(); ++part) {
      const Value part_bits = b_.emit(Op::MaskBits, kI64, {finds[part]});
      const int64_t before = static_cast<int64_t>(part) * lanes_;
      bits = b_.binary(Op::Or, bits,
                       b_.binary(Op::Shl, part_bits, b_.i64(descends() ? 64 - lanes_ - before : before)));
    }
    return b_.unary(descends() ? Op::LeadingZeros : Op::TrailingZeros, bits);
  }

  Context& cx_;
  Builder& b_;
  const Do& loop_;
  int lanes_;
  std::vector<const Symbol*> varying_;
  LoopBounds bounds_;
  int done_;  // a variable: the iterations passed so far
  TreeBlock setup_;
  const If& exit_;
  std::deque<Copy> storage_;
};

}  // namespace

void lower_search_loop(Context& cx, const Do& loop) { SearchLoop(cx, loop).lower(); }

}  // namespace fortvec::ir
