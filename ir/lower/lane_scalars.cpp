#include "ir/lower/lane_scalars.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "frontend/build.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"
#include "ir/schedule/loop_facts.hpp"
#include "ir/schedule/tails.hpp"

namespace fortvec::ir {
namespace {

Number read_outside(Context& cx, const Copy& copy, const Symbol* scalar) {
  Copy* const inner = std::exchange(cx.copy, copy.outer);
  const Number value = read(cx, *variable(scalar));
  cx.copy = inner;
  return value;
}

void write_outside(Context& cx, const Copy& copy, const Symbol* scalar, Number value) {
  Copy* const inner = std::exchange(cx.copy, copy.outer);
  write(cx, *variable(scalar), value);
  cx.copy = inner;
}

template <class Function>
Number each_part(Number number, Function function) {
  return {function(number.value), number.imaginary == kNoValue ? kNoValue : function(number.imaginary)};
}

template <class Function>
Number each_part(Number left, Number right, Function function) {
  return {function(left.value, right.value),
          left.imaginary == kNoValue ? kNoValue : function(left.imaginary, right.imaginary)};
}

Number lane_of(Builder& b, Number vector, Value lane) {
  return each_part(vector,
                   [&](Value part) { return b.emit(Op::Extract, b.type_of(part).scalar(), {part, lane}); });
}

Value last_lane(Builder& b, const Copy& copy) {
  return copy.count == kNoValue ? b.i64(copy.lanes - 1) : b.sub(copy.count, b.i64(1));
}

// The operation that joins the partial results of a Reduction.
Op joining_op(const Do& loop, const Symbol* scalar) {
  switch (schedule::reduction_operator(loop, scalar)) {
    case TreeOp::Multiply: return Op::Mul;
    case TreeOp::Min: return Op::Min;
    case TreeOp::Max: return Op::Max;
    case TreeOp::And:
    case TreeOp::BitAnd: return Op::And;
    case TreeOp::Or:
    case TreeOp::BitOr: return Op::Or;
    case TreeOp::BitXor: return Op::Xor;
    default: return Op::Add;
  }
}

Value identity(Builder& b, Op op, Value start) {
  const Type type = b.type_of(start);
  if (op == Op::Mul) return type.is_real() ? b.real(type, 1) : b.integer(type, 1);
  if (op == Op::Add || op == Op::Xor) return type.is_real() ? b.real(type, -0.0) : b.integer(type, 0);
  return start;  // the others may take it twice
}

Value reduce(Builder& b, Op op, Value vector) {
  const Type type = b.type_of(vector).scalar();
  if (type != kBool) return b.emit(Op::Reduce, type, {vector}, static_cast<int64_t>(op));
  return op == Op::Or ? any_lane(b, vector) : b.unary(Op::Not, any_lane(b, b.unary(Op::Not, vector)));
}

struct Order {
  bool seeks_greatest = true;
  bool first_wins = false;  // a tie

  Relation better() const { return seeks_greatest ? Relation::Greater : Relation::Less; }
  Relation wins_tie() const { return first_wins ? Relation::Less : Relation::Greater; }
};

Order order_of(const Do& loop, const LaneScalar& scalar) {
  if (scalar.role != ScalarRole::Extremum) return {};
  const TreeOp relation = schedule::extremum_test(loop, scalar.symbol).op;
  return {relation == TreeOp::Greater || relation == TreeOp::GreaterEqual,
          relation == TreeOp::Greater || relation == TreeOp::Less};
}

bool follows(const Binding& binding, const Binding& leader) {
  return &binding == &leader || binding.scalar->leader == leader.scalar->symbol;
}

// Zeros of opposite sign tie, and are not the same. No magnitude is a negative zero.
bool minds_zeros(const Context& cx, const Do& loop, const LaneScalar& scalar) {
  return scalar.role == ScalarRole::Extremum && scalar.symbol->type.is(Category::Real) &&
         !cx.options.fast_math &&
         (!order_of(loop, scalar).first_wins ||
          schedule::extremum_test(loop, scalar.symbol).operands[0]->op != TreeOp::Abs);
}

// Whether it matters which iteration set the scalar last.
bool needs_iteration(const Context& cx, const Do& loop, const LaneScalar& scalar, bool is_outermost) {
  if (scalar.role == ScalarRole::Private) {
    return scalar.live_after && !schedule::is_always_assigned(loop.body, scalar.symbol) &&
           !schedule::is_previous(loop, scalar.symbol);
  }
  if (scalar.role != ScalarRole::Extremum) return false;
  const auto& all = loop.vector->scalars;
  const bool has_companion = std::any_of(
      all.begin(), all.end(), [&](const LaneScalar& other) { return other.leader == scalar.symbol; });
  return has_companion || (minds_zeros(cx, loop, scalar) &&
                           !(is_outermost && schedule::can_start_again(loop, cx.options.target)));
}

Value are_opposite_zeros(Builder& b, Value left, Value right) {
  const Type type = b.type_of(left);
  const Type bits = type.with_element(type.element == Element::F64 ? Element::I64 : Element::I32);
  return b.binary(
      Op::And, b.compare(Relation::Equal, left, right),
      b.compare(Relation::NotEqual, b.emit(Op::Bitcast, bits, {left}), b.emit(Op::Bitcast, bits, {right})));
}

// For an Extremum or a conditional Private whose lanes remember their iterations.
void close_by_iteration(Context& cx, const Do& loop, Copy& copy, const Binding& leader) {
  Builder& b = cx.b;
  const Order order = order_of(loop, *leader.scalar);
  const Value set_in = b.read(leader.set_in);
  const Type type = b.type_of(set_in);
  Value candidates = b.compare(Relation::GreaterEqual, set_in, b.integer(type, 0));
  if (leader.scalar->role == ScalarRole::Extremum) {
    const Value values = b.read(leader.cell.value);
    const Value best = reduce(b, order.seeks_greatest ? Op::Max : Op::Min, values);
    candidates = b.binary(Op::And, candidates, b.compare(Relation::Equal, values, b.splat(best, copy.lanes)));
  }
  when(cx, any_lane(b, candidates), [&] {
    const int64_t latest = type.element == Element::I32 ? std::numeric_limits<int32_t>::max()
                                                        : std::numeric_limits<int64_t>::max();
    const Value iterations = b.select(candidates, b.add(set_in, b.emit(Op::Iota, type)),
                                      b.integer(type, order.first_wins ? latest : -1));
    const Value iteration = reduce(b, order.first_wins ? Op::Min : Op::Max, iterations);
    const Value chosen = b.splat(iteration, copy.lanes);
    const Value lane = b.unary(Op::TrailingZeros,
                               b.emit(Op::MaskBits, kI64, {b.compare(Relation::Equal, iterations, chosen)}));
    for (const Binding& binding : copy.bindings) {
      if (!follows(binding, leader)) continue;
      const Symbol* symbol = binding.scalar->symbol;
      // An index is worked out afresh, which leaves its lanes unused and so takes them out of the loop.
      const auto index = [&] {
        const Value offset = b.mul(b.convert(iteration, Element::I64), copy.index_step);
        return Number{b.convert(b.add(copy.first_index, offset), ir_type(symbol->type).element)};
      };
      write_outside(cx, copy, symbol,
                    schedule::only_copies_index(loop, symbol)
                        ? index()
                        : lane_of(b, read_cell(cx, binding.cell), lane));
    }
  });
}

void merge_by_iteration(Context& cx, const Do& loop, Copy& copy, const Copy& other, size_t leader,
                        int ahead) {
  Builder& b = cx.b;
  const Binding& ours = copy.bindings[leader];
  const Binding& theirs = other.bindings[leader];
  const Order order = order_of(loop, *ours.scalar);
  const Value strip = b.read(theirs.set_in);
  const Value never = b.compare(Relation::Less, strip, b.integer(b.type_of(strip), 0));
  const Value their_iteration = b.select(never, strip, b.add(strip, b.integer(b.type_of(strip), ahead)));
  Value take = b.compare(order.wins_tie(), their_iteration, b.read(ours.set_in));
  if (ours.scalar->role == ScalarRole::Extremum) {
    const Value our_value = b.read(ours.cell.value);
    const Value their_value = b.read(theirs.cell.value);
    take = b.binary(Op::Or, b.compare(order.better(), their_value, our_value),
                    b.binary(Op::And, take, b.compare(Relation::Equal, their_value, our_value)));
  }
  const auto choose = [&](Value our, Value their) { return b.select(take, their, our); };
  b.write(ours.set_in, choose(b.read(ours.set_in), their_iteration));
  for (size_t at = 0; at < copy.bindings.size(); ++at) {
    const Cell cell = copy.bindings[at].cell;
    if (follows(copy.bindings[at], ours)) {
      write_cell(cx, cell, each_part(read_cell(cx, cell), read_cell(cx, other.bindings[at].cell), choose));
    }
  }
}

// The operation that joins the lanes of a binding, for those that need no more than that.
std::optional<Op> plain_join(const Do& loop, const Binding& binding) {
  const LaneScalar& scalar = *binding.scalar;
  if (scalar.role == ScalarRole::Reduction) return joining_op(loop, scalar.symbol);
  if (scalar.role != ScalarRole::Extremum || binding.set_in >= 0) return std::nullopt;
  return order_of(loop, scalar).seeks_greatest ? Op::Max : Op::Min;
}

}  // namespace

void open_scalars(Context& cx, const Do& loop, Copy& copy) {
  Builder& b = cx.b;
  copy.bindings.clear();
  for (const LaneScalar& scalar : loop.vector->scalars) {
    const Symbol* symbol = scalar.symbol;
    const bool varies = copy.varying != nullptr && schedule::contains(*copy.varying, symbol);
    Binding& binding =
        copy.bindings.emplace_back(Binding{&scalar, new_cell(cx, symbol->type, varies ? copy.lanes : 1)});
    if (needs_iteration(cx, loop, scalar, copy.outer == nullptr)) {
      const Type type =
          (symbol->type.kind == 8 || loop.index->type.kind == 8 ? kI64 : kI32).with_lanes(copy.lanes);
      binding.set_in = b.new_variable(type);
      b.write(binding.set_in, b.integer(type, -1));
    } else if (scalar.role == ScalarRole::Private) {
      continue;
    } else if (minds_zeros(cx, loop, scalar)) {
      binding.tied_zeros = b.new_variable(kBool.with_lanes(copy.lanes));
      b.write(binding.tied_zeros, b.integer(kBool.with_lanes(copy.lanes), 0));
    }
    binding.holds_value = scalar.role != ScalarRole::WrapAround;
    Number start = read_outside(cx, copy, symbol);
    if (scalar.role == ScalarRole::Reduction) {
      start = each_part(start, [&](Value part) { return identity(b, joining_op(loop, symbol), part); });
    }
    if (scalar.role == ScalarRole::WrapAround) binding.carry = new_cell(cx, symbol->type, copy.lanes);
    if (scalar.scan == Scan::Latest) binding.is_set = b.new_variable(kBool.with_lanes(copy.lanes));
    write_cell(cx, binding.carry.exists() ? binding.carry : binding.cell, start);
  }
}

void begin_strip(Context& cx, Copy& copy) {
  Builder& b = cx.b;
  for (Binding& binding : copy.bindings) {
    const ScalarRole role = binding.scalar->role;
    if (role != ScalarRole::WrapAround && (role != ScalarRole::Private || binding.set_in >= 0)) continue;
    // Setting it here keeps a value that only some paths assign from being carried round the loop.
    const Type type = b.function().variables[binding.cell.value];
    const Value zero = type.is_real() ? b.real(type, 0) : b.integer(type, 0);
    write_cell(cx, binding.cell, {zero, zero});
    binding.holds_value = binding.scalar->scan != Scan::None;
    if (binding.is_set >= 0) b.write(binding.is_set, b.integer(type.with_element(Element::Bool), 0));
  }
}

void keep_last_values(Context& cx, Copy& last) {
  for (const Binding& binding : last.bindings) {
    const LaneScalar& scalar = *binding.scalar;
    const bool is_kept = scalar.role == ScalarRole::Private && scalar.live_after && binding.set_in < 0;
    if (!is_kept && scalar.role != ScalarRole::WrapAround) continue;
    const Number value = read_cell(cx, binding.cell);
    // The lanes of a jammed loop's copy belong to a loop around it, and stay apart.
    const bool has_own_lanes = last.index_step != kNoValue && cx.b.type_of(value.value).is_vector();
    write_outside(cx, last, scalar.symbol,
                  has_own_lanes ? lane_of(cx.b, value, last_lane(cx.b, last)) : value);
  }
}

void merge_scalars(Context& cx, const Do& loop, Copy& copy, Copy& other, int ahead) {
  for (size_t at = 0; at < copy.bindings.size(); ++at) {
    const Binding& binding = copy.bindings[at];
    if (binding.set_in >= 0) merge_by_iteration(cx, loop, copy, other, at, ahead);
    if (binding.tied_zeros >= 0) {
      Builder& b = cx.b;
      const Binding& theirs = other.bindings[at];
      const Value tied = are_opposite_zeros(b, b.read(binding.cell.value), b.read(theirs.cell.value));
      b.write(
          binding.tied_zeros,
          b.binary(Op::Or, tied, b.binary(Op::Or, b.read(binding.tied_zeros), b.read(theirs.tied_zeros))));
    }
    if (const auto op = plain_join(loop, binding)) {
      write_cell(cx, binding.cell,
                 each_part(read_cell(cx, binding.cell), read_cell(cx, other.bindings[at].cell),
                           [&](Value ours, Value theirs) { return cx.b.binary(*op, ours, theirs); }));
    }
  }
}

Value order_of_zeros_is_lost(Context& cx, const Do& loop, Copy& copy) {
  Builder& b = cx.b;
  int lost = -1;
  for (const Binding& binding : copy.bindings) {
    if (binding.tied_zeros < 0) continue;
    const Value values = b.read(binding.cell.value);
    const Value best = reduce(b, *plain_join(loop, binding), values);
    if (lost < 0) {
      lost = b.new_variable(kBool);
      b.write(lost, b.integer(kBool, 0));
    }
    when(cx, b.compare(Relation::Equal, best, b.real(b.type_of(best), 0)), [&] {
      b.function().blocks[b.current_block()].cold = true;
      const Value tied = are_opposite_zeros(b, values, b.splat(best, copy.lanes));
      b.write(lost, b.binary(Op::Or, b.read(lost),
                             any_lane(b, b.binary(Op::Or, tied, b.read(binding.tied_zeros)))));
    });
  }
  return lost < 0 ? kNoValue : b.read(lost);
}

void close_scalars(Context& cx, const Do& loop, Copy& copy) {
  Builder& b = cx.b;
  for (const Binding& binding : copy.bindings) {
    const Symbol* symbol = binding.scalar->symbol;
    if (binding.set_in >= 0) close_by_iteration(cx, loop, copy, binding);
    if (binding.scalar->role == ScalarRole::Counter)
      write_outside(cx, copy, symbol, read_cell(cx, binding.cell));
    if (binding.tied_zeros >= 0) {
      // Each lane began with the value outside.
      write_outside(cx, copy, symbol, {reduce(b, *plain_join(loop, binding), b.read(binding.cell.value))});
    } else if (const auto op = plain_join(loop, binding)) {
      write_outside(
          cx, copy, symbol,
          each_part(read_cell(cx, binding.cell), read_outside(cx, copy, symbol),
                    [&](Value lanes, Value start) { return b.binary(*op, reduce(b, *op, lanes), start); }));
    }
  }
}

void shift_wrap_around(Context& cx, const LaneScalar& scalar, const Copies& parts) {
  Builder& b = cx.b;
  const int lanes = parts.front()->lanes;
  const auto shifted = [&](Value before, Value now) {
    if (cx.options.target.shuffles) {
      std::vector<uint8_t> pattern(lanes);
      for (int lane = 0; lane < lanes; ++lane) pattern[lane] = static_cast<uint8_t>(lanes - 1 + lane);
      return b.shuffle(before, now, pattern);
    }
    const Type type = b.type_of(now);
    const Text buffer = frame_buffer(cx, int64_t{lanes + 1} * type.element_bytes());
    b.emit(Op::Store, kVoid, {buffer.address, lane_of(b, {before}, b.i64(lanes - 1)).value}, 0,
           buffer.access);
    b.emit(Op::Store, kVoid, {buffer.address, now}, type.element_bytes(), buffer.access);
    return b.emit(Op::Load, type, {buffer.address}, 0, buffer.access);
  };
  const Cell carry = parts.front()->find(scalar.symbol)->carry;
  Number before = read_cell(cx, carry);
  for (Copy* part : parts) {
    const Number now = read_cell(cx, part->find(scalar.symbol)->cell);
    Binding& previous = *part->find(scalar.previous);
    write_cell(cx, previous.cell, each_part(before, now, shifted));
    previous.holds_value = true;
    before = now;
  }
  write_cell(cx, carry, before);
}

}  // namespace fortvec::ir
