#include "ir/lower/vector_memory.hpp"

#include <stdexcept>

#include "frontend/walk.hpp"
#include "ir/lower/copy.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::ir {
namespace {

class VectorAccess {
 public:
  VectorAccess(Context& cx, const Expr& element, const LaneIndex& address, Access access, bool is_store)
      : cx_(cx),
        b_(cx.b),
        copy_(*cx.copy),
        address_(address),
        access_(access),
        type_(ir_type(stored_type(element.type)).with_lanes(copy_.lanes)),
        is_complex_(element.type.is(Category::Complex)),
        form_(choose_form(element)) {
    if (element.type.kind < 4) {
      if (form_ != Form::Forward) throw std::logic_error("short integers in a vector must be consecutive");
      access_.narrow_bytes = element.type.kind;
    }
    access_.rises = is_store && form_ == Form::Strided && !copy_.descending && copy_.across != nullptr &&
                    schedule::rises_by_columns(element, *copy_.across, *copy_.varying);
    if (copy_.streaming == nullptr || element.type.kind < 4 ||
        (form_ != Form::Forward && form_ != Form::Pairs))
      return;
    const auto is_this = [&](const ExprRef& filled) { return filled->symbol == element.symbol; };
    access_.streamed =
        is_store ? std::ranges::any_of(copy_.streaming->filled, is_this) : copy_.streaming->prefetches;
  }

  Number load() {
    switch (form_) {
      case Form::Packed: return {b_.emit(Op::LoadExpand, type_, {address_.base, copy_.mask}, 0, access_)};
      case Form::Forward: return {masked(Op::Load, type_, {address_.base}, 0, copy_.mask)};
      case Form::Backward:
        return {reversed(masked(Op::Load, type_, {address_.base}, lowest_offset(), reversed_mask()))};
      case Form::Pairs: {
        const Value low = masked(Op::Load, type_, {address_.base}, 0, half_mask(0));
        const Value high = masked(Op::Load, type_, {address_.base}, register_bytes(), half_mask(1));
        return {shuffle(low, high, [](int lane) { return 2 * lane; }),
                shuffle(low, high, [](int lane) { return 2 * lane + 1; })};
      }
      case Form::Strided:
      case Form::Indexed: break;
    }
    const Op op = form_ == Form::Strided ? Op::LoadStrided : Op::Gather;
    const Operands operands{address_.base, spacing()};
    Number value{masked(op, type_, operands, 0, copy_.mask)};
    if (is_complex_) value.imaginary = masked(op, type_, operands, type_.element_bytes(), copy_.mask);
    return value;
  }

  void store(Number number) {
    const int lanes = copy_.lanes;
    const Value value = b_.splat(number.value, lanes);
    const Value imaginary = is_complex_ ? b_.splat(number.imaginary, lanes) : kNoValue;
    switch (form_) {
      case Form::Packed:
        b_.emit(Op::StoreCompress, kVoid, {address_.base, value, copy_.mask}, 0, access_);
        return;
      case Form::Forward: masked(Op::Store, kVoid, {address_.base, value}, 0, copy_.mask); return;
      case Form::Backward:
        masked(Op::Store, kVoid, {address_.base, reversed(value)}, lowest_offset(), reversed_mask());
        return;
      case Form::Pairs:
        for (const int half : {0, 1}) {
          const Value pairs = shuffle(value, imaginary,
                                      [&](int lane) { return (lane + half * lanes) / 2 + lane % 2 * lanes; });
          masked(Op::Store, kVoid, {address_.base, pairs}, half * register_bytes(), half_mask(half));
        }
        return;
      case Form::Strided:
      case Form::Indexed: break;
    }
    if (only_last_lane_lasts()) {
      const Value last = copy_.count == kNoValue ? b_.i64(lanes - 1) : b_.sub(copy_.count, b_.i64(1));
      b_.emit(Op::Store, kVoid, {address_.base, b_.emit(Op::Extract, type_.scalar(), {value, last})}, 0,
              access_);
      return;
    }
    const Op op = form_ == Form::Strided ? Op::StoreStrided : Op::Scatter;
    const Value apart = spacing();
    masked(op, kVoid, {address_.base, apart, value}, 0, copy_.mask);
    if (is_complex_) masked(op, kVoid, {address_.base, apart, imaginary}, type_.element_bytes(), copy_.mask);
  }

  static bool is_packed(const Copy& copy, const Expr& element) {
    return copy.counter != nullptr && mentions(element.operands.front(), copy.counter);
  }

 private:
  enum class Form : uint8_t { Packed, Forward, Backward, Pairs, Strided, Indexed };

  Form choose_form(const Expr& element) const {
    if (address_.is_uniform() && is_packed(copy_, element)) return Form::Packed;
    if (address_.offsets != kNoValue) return Form::Indexed;
    if (address_.step == kNoValue) return Form::Strided;
    const auto step = b_.integer_value(address_.step);
    const int bytes = element.type.bytes();
    if (step == bytes && !is_complex_) return Form::Forward;
    // The mask of a short strip can be made afresh in another order; that of an IF cannot.
    if (!cx_.options.target.shuffles || copy_.conditional) return Form::Strided;
    if (step == -bytes && !is_complex_) return Form::Backward;
    return step == bytes ? Form::Pairs : Form::Strided;
  }

  bool only_last_lane_lasts() const {
    return address_.is_uniform() && !is_complex_ && !copy_.conditional && !copy_.descending &&
           cx_.options.target.vector_length == 0;
  }

  // A stride in bytes, or indices that count parts.
  Value spacing() {
    if (form_ == Form::Strided) return address_.step == kNoValue ? b_.i64(0) : address_.step;
    Value indices = address_.offsets;
    if (is_complex_) indices = b_.add(indices, indices);
    if (address_.step == kNoValue) return indices;
    const Value parts = b_.binary(Op::Sar, address_.step, b_.i64(type_.element_bytes() == 8 ? 3 : 2));
    return lane_values(cx_, {b_.i64(0), parts, indices}, Element::I64);
  }

  Value masked(Op op, Type type, Operands operands, int64_t offset, Value mask) {
    if (mask != kNoValue) operands.push_back(mask);
    return b_.emit(op, type, std::move(operands), offset, access_);
  }

  template <class Source>
  Value shuffle(Value first, Value second, Source source) {
    std::vector<uint8_t> pattern(copy_.lanes);
    for (int lane = 0; lane < copy_.lanes; ++lane) pattern[lane] = static_cast<uint8_t>(source(lane));
    return b_.shuffle(first, second, pattern);
  }

  Value reversed(Value value) {
    return shuffle(value, value, [&](int lane) { return copy_.lanes - 1 - lane; });
  }

  Value reversed_mask() {
    return copy_.mask == kNoValue ? kNoValue
                                  : short_strip_mask(b_, copy_.count, copy_.lanes, !copy_.descending);
  }

  // Complex elements fill two registers.
  Value half_mask(int half) {
    if (copy_.mask == kNoValue) return kNoValue;
    const bool fills_first = half == (copy_.descending ? 1 : 0);
    const Value parts = b_.sub(b_.add(copy_.count, copy_.count), b_.i64(fills_first ? 0 : copy_.lanes));
    const Value within =
        fills_first ? b_.binary(Op::Min, parts, b_.i64(copy_.lanes)) : b_.binary(Op::Max, parts, b_.i64(0));
    return short_strip_mask(b_, within, copy_.lanes, copy_.descending);
  }

  int64_t register_bytes() const { return int64_t{copy_.lanes} * type_.element_bytes(); }
  int64_t lowest_offset() const { return type_.element_bytes() - register_bytes(); }

  Context& cx_;
  Builder& b_;
  const Copy& copy_;
  LaneIndex address_;
  Access access_;
  Type type_;
  bool is_complex_;
  Form form_;
};

}  // namespace

bool is_vector_access(const Context& cx, const Expr& element, const LaneIndex& address) {
  return !address.is_uniform() || (cx.copy != nullptr && VectorAccess::is_packed(*cx.copy, element));
}

Number load_lanes(Context& cx, const Expr& element, const LaneIndex& address, Access access) {
  return VectorAccess(cx, element, address, access, false).load();
}

bool is_loaded_by_halves(const Context& cx, const Expr& element) {
  const Copy* copy = cx.copy;
  return copy != nullptr && copy->lanes > 1 && copy->across != nullptr && !copy->conditional &&
         !copy->descending &&
         schedule::moves_by_halves(element, *copy->across, *copy->varying, cx.options.target);
}

// The even lanes take consecutive elements, and so do the odd ones.
Value load_by_halves(Context& cx, const Expr& element) {
  Builder& b = cx.b;
  Copy* const copy = cx.copy;
  const int lanes = copy->lanes;
  const Symbol* index = copy->across->index;
  const Value count = copy->count == kNoValue ? b.i64(lanes) : copy->count;
  std::array<Value, 2> halves{};
  for (const int lane : {0, 1}) {
    Copy single{.outer = copy,
                .index = index,
                .index_value = b.add(copy->indexed_by(index)->index_value, b.i64(lane))};
    cx.copy = &single;
    const Value address = lower_address(cx, element).base;
    const Value wanted = b.binary(Op::Sar, b.add(count, b.i64(1 - lane)), b.i64(1));
    halves[lane] =
        b.emit(Op::Load, ir_type(stored_type(element.type)).with_lanes(lanes),
               {address, short_strip_mask(b, wanted, lanes, false)}, 0, access_of(cx, element.symbol));
  }
  cx.copy = copy;
  std::vector<uint8_t> pattern(lanes);
  for (int lane = 0; lane < lanes; ++lane) pattern[lane] = static_cast<uint8_t>(lane / 2 + lane % 2 * lanes);
  return b.shuffle(halves[0], halves[1], pattern);
}

void store_lanes(Context& cx, const Expr& element, const LaneIndex& address, Number value, Access access) {
  VectorAccess(cx, element, address, access, true).store(value);
}

}  // namespace fortvec::ir
