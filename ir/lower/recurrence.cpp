#include "ir/lower/recurrence.hpp"

#include <utility>

#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/serial_loop.hpp"
#include "ir/lower/statements.hpp"
#include "ir/schedule/loop_facts.hpp"

namespace fortvec::ir {
namespace {

// One scalar's values for all the iterations of a strip. The parts of a complex lie in separate buffers.
class Exchange {
 public:
  Exchange(Context& cx, size_t binding, const Copies& parts, const TreeBlock& cycle)
      : cx_(cx),
        parts_(parts),
        binding_(binding),
        symbol_(parts.front()->bindings[binding].scalar->symbol),
        type_(ir_type(stored_type(symbol_->type))),
        comes_in_(parts.front()->bindings[binding].holds_value),
        goes_out_(schedule::assigns(cycle, symbol_)) {
    const int64_t bytes = std::ssize(parts) * vector_bytes();
    real_ = aligned_buffer(bytes);
    if (symbol_->type.is(Category::Complex)) imaginary_ = aligned_buffer(bytes);
  }

  void before_cycle() {
    if (!comes_in_) return;
    for (size_t part = 0; part < parts_.size(); ++part) {
      put(cx_.b.i64(static_cast<int64_t>(part) * vector_bytes()),
          read_cell(cx_, parts_[part]->bindings[binding_].cell));
    }
  }

  void before_iteration(Value lane) {
    if (!comes_in_) return;
    Builder& b = cx_.b;
    const auto known = b.integer_value(lane);
    if (!known) return write_home(cx_, symbol_, get(offset_of(lane), 1));
    // Loads that wait for a slow store clog the processor's queues; taking lanes from the register does not.
    const int lanes = parts_.front()->lanes;
    const Number vector = read_cell(cx_, parts_[*known / lanes]->bindings[binding_].cell);
    const auto extract = [&](Value part) {
      return part == kNoValue
                 ? kNoValue
                 : b.emit(Op::Extract, type_, {b.convert(part, type_.element), b.i64(*known % lanes)});
    };
    write_home(cx_, symbol_,
               from_stored(b, symbol_->type, {extract(vector.value), extract(vector.imaginary)}));
  }

  void after_iteration(Value lane) {
    if (goes_out_) put(offset_of(lane), read_home(cx_, symbol_));
  }

  void after_cycle() {
    if (!goes_out_) return;
    for (size_t part = 0; part < parts_.size(); ++part) {
      Binding& binding = parts_[part]->bindings[binding_];
      write_cell(cx_, binding.cell,
                 get(cx_.b.i64(static_cast<int64_t>(part) * vector_bytes()), parts_[part]->lanes));
      binding.holds_value = true;
    }
  }

 private:
  // A store that straddles two lines cannot hand its lanes on to the loads that follow.
  Text aligned_buffer(int64_t bytes) {
    const Text buffer = frame_buffer(cx_, bytes);
    if (cx_.options.target.vector_length == 0)
      cx_.b.function().frame_slots.back().alignment = static_cast<int>(vector_bytes());
    return buffer;
  }

  int64_t vector_bytes() const { return int64_t{parts_.front()->lanes} * type_.element_bytes(); }
  Value offset_of(Value lane) { return cx_.b.mul(lane, cx_.b.i64(type_.element_bytes())); }

  void put(Value offset, Number number) {
    Builder& b = cx_.b;
    const auto store_part = [&](const Text& buffer, Value value) {
      b.emit(Op::Store, kVoid, {b.add(buffer.address, offset), b.convert(value, type_.element)}, 0,
             buffer.access);
    };
    store_part(real_, number.value);
    if (number.imaginary != kNoValue) store_part(imaginary_, number.imaginary);
  }

  Number get(Value offset, int lanes) {
    Builder& b = cx_.b;
    const auto load_part = [&](const Text& buffer) {
      return b.emit(Op::Load, type_.with_lanes(lanes), {b.add(buffer.address, offset)}, 0, buffer.access);
    };
    const Value value = load_part(real_);
    return from_stored(b, symbol_->type,
                       {value, imaginary_.address == kNoValue ? kNoValue : load_part(imaginary_)});
  }

  Context& cx_;
  const Copies& parts_;
  size_t binding_;
  const Symbol* symbol_;
  Type type_;
  bool comes_in_;
  bool goes_out_;
  Text real_;
  Text imaginary_;
};

bool is_short(const TreeBlock& cycle) {
  return cycle.size() <= 2 &&
         std::all_of(cycle.begin(), cycle.end(), [](const Stmt& stmt) { return stmt.is<Assign>(); });
}

}  // namespace

void lower_recurrence(Context& cx, const Recurrence& recurrence, const Copies& parts) {
  Builder& b = cx.b;
  const Copy& first = *parts.front();
  std::vector<Exchange> exchanges;
  for (size_t at = 0; at < first.bindings.size(); ++at) {
    if (schedule::uses(recurrence.body, first.bindings[at].scalar->symbol))
      exchanges.emplace_back(cx, at, parts, recurrence.body);
  }
  const bool unrolled = first.count == kNoValue && cx.options.target.shuffles && is_short(recurrence.body);
  if (!unrolled) {
    for (Exchange& exchange : exchanges) exchange.before_cycle();
  }

  Copy* const outer = std::exchange(cx.copy, nullptr);
  Home& home = home_of(cx, first.index);
  const int wide = b.new_variable(kI64);
  const int outer_wide = std::exchange(home.wide_index, wide);
  const auto iteration = [&](Value lane) {
    b.write(wide, b.add(first.index_value, b.mul(lane, first.index_step)));
    set_index(cx, first.index, b.read(wide));
    for (Exchange& exchange : exchanges) exchange.before_iteration(lane);
    lower_closed_block(cx, recurrence.body);
    for (Exchange& exchange : exchanges) exchange.after_iteration(lane);
  };
  const int64_t full = std::ssize(parts) * first.lanes;
  const Value count = first.count != kNoValue ? first.count : b.i64(full);
  if (unrolled) {
    for (int64_t lane = 0; lane < full; ++lane) iteration(b.i64(lane));
  } else {
    const int lane = b.new_variable(kI64);
    b.write(lane, b.i64(0));
    repeat_until(
        cx, [&] { return b.compare(Relation::GreaterEqual, b.read(lane), count); },
        [&] {
          iteration(b.read(lane));
          b.write(lane, b.add(b.read(lane), b.i64(1)));
        });
  }
  home.wide_index = outer_wide;
  cx.copy = outer;

  for (Exchange& exchange : exchanges) exchange.after_cycle();
}

}  // namespace fortvec::ir
