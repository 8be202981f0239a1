#include "ir/lower/addresses.hpp"

#include "frontend/build.hpp"
#include "ir/lower/copy.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"

namespace fortvec::ir {
namespace {

Value add_optional(Builder& b, Value left, Value right) {
  if (left == kNoValue || right == kNoValue) return left == kNoValue ? right : left;
  if (b.type_of(left) == b.type_of(right)) return b.add(left, right);
  return b.add(b.convert(left, Element::I64), b.convert(right, Element::I64));
}

LaneIndex sum(Builder& b, const LaneIndex& left, const LaneIndex& right) {
  // Two 32-bit offsets may overflow where the whole subscript does not.
  const bool both = left.offsets != kNoValue && right.offsets != kNoValue;
  return {b.add(left.base, right.base), add_optional(b, left.step, right.step),
          add_optional(b, both ? b.convert(left.offsets, Element::I64) : left.offsets, right.offsets)};
}

Value scale_offsets(Builder& b, Value offsets, Value factor) {
  if (offsets == kNoValue || b.integer_value(factor) == 1) return offsets;
  if (b.integer_value(factor) == -1) return b.unary(Op::Neg, offsets);
  return b.mul(b.convert(offsets, Element::I64), b.splat(factor, b.type_of(offsets).lanes));
}

LaneIndex scaled(Builder& b, const LaneIndex& index, Value factor) {
  return {b.mul(index.base, factor), index.step == kNoValue ? kNoValue : b.mul(index.step, factor),
          scale_offsets(b, index.offsets, factor)};
}

LaneIndex from_value(Builder& b, Value value) {
  if (b.type_of(value).is_vector()) return {b.i64(0), kNoValue, value};
  return {b.convert(value, Element::I64)};
}

LaneIndex index_of_variable(Context& cx, const ExprRef& expr) {
  if (cx.copy != nullptr) {
    if (const Copy* copy = cx.copy->indexed_by(expr->symbol)) return {copy->index_value, copy->index_step};
    if (cx.copy->find(expr->symbol) != nullptr) return from_value(cx.b, lower_value(cx, expr));
  }
  const int wide = home_of(cx, expr->symbol).wide_index;
  // The prologue is outside every loop.
  if (wide >= 0 && cx.loop_depth > 0) return {cx.b.read(wide)};
  return from_value(cx.b, lower_value(cx, expr));
}

// By an old habit, the last bound of a dummy is 1 when it is not known. So is that of a COMMON array that
// another unit declares longer.
bool hides_its_length(const Symbol& array) {
  return (array.lives_in(Residence::Dummy) || array.lives_in(Residence::Common)) &&
         integer_value(array.dimensions.back().upper) == 1;
}

}  // namespace

LaneIndex lower_lane_index(Context& cx, const ExprRef& expr) {
  Builder& b = cx.b;
  const auto operand = [&](int at) { return lower_lane_index(cx, expr->operands[at]); };
  if (expr->type.kind >= 4) {
    switch (expr->op) {
      case TreeOp::Constant: return {b.i64(expr->integer)};
      case TreeOp::Variable: return index_of_variable(cx, expr);
      case TreeOp::Parentheses: return operand(0);
      case TreeOp::Negate: return scaled(b, operand(0), b.i64(-1));
      case TreeOp::Add:
      case TreeOp::Subtract: {
        const LaneIndex left = operand(0);
        const LaneIndex right = operand(1);
        if (expr->op == TreeOp::Add) return sum(b, left, right);
        if (left.is_uniform() && right.is_uniform()) return {b.sub(left.base, right.base)};
        return sum(b, left, scaled(b, right, b.i64(-1)));
      }
      case TreeOp::Multiply: {
        const LaneIndex left = operand(0);
        const LaneIndex right = operand(1);
        if (right.is_uniform()) return scaled(b, left, right.base);
        if (left.is_uniform()) return scaled(b, right, left.base);
        const Element element = ir_type(expr->type).element;
        return from_value(b, b.mul(lane_values(cx, left, element), lane_values(cx, right, element)));
      }
      case TreeOp::Convert: {
        const TreeType from = expr->operands[0]->type;
        if (from.is(Category::Integer) && from.kind <= expr->type.kind) return operand(0);
        break;
      }
      default: break;
    }
  }
  return from_value(b, lower_value(cx, expr));
}

Value lane_values(Context& cx, const LaneIndex& index, Element element) {
  Builder& b = cx.b;
  Value values = b.convert(index.base, element);
  if (index.is_uniform()) return values;
  const int lanes = cx.copy->lanes;
  values = b.splat(values, lanes);
  if (index.step != kNoValue) {
    const Value iota = b.emit(Op::Iota, b.type_of(values));
    values = b.add(values, b.mul(iota, b.splat(b.convert(index.step, element), lanes)));
  }
  return index.offsets == kNoValue ? values : b.add(values, b.convert(index.offsets, element));
}

LaneIndex lower_address(Context& cx, const Expr& designator, bool checked) {
  Builder& b = cx.b;
  const Symbol* array = designator.symbol;
  LaneIndex address{base_address(cx, array)};
  Value offset = b.i64(0);
  const int rank = static_cast<int>(designator.operands.size());
  for (int dimension = 0; dimension < rank; ++dimension) {
    const LaneIndex subscript = lower_lane_index(cx, designator.operands[dimension]);
    const Value lower = lower_bound(cx, array, dimension);
    const Value stride = byte_stride(cx, array, dimension);
    if (checked && cx.options.check_bounds) {
      const bool open_ended = dimension + 1 == rank && hides_its_length(*array);
      check_subscript(cx, array->name, dimension + 1, subscript.base, lower,
                      open_ended ? kNoValue : upper_bound(cx, array, dimension));
    }
    offset = b.add(offset, b.mul(b.sub(subscript.base, lower), stride));
    if (subscript.step != kNoValue)
      address.step = add_optional(b, address.step, b.mul(subscript.step, stride));
    if (subscript.offsets != kNoValue) {
      const Value elements = b.binary(Op::Sar, stride, b.i64(__builtin_ctz(array->type.bytes())));
      address.offsets = add_optional(b, address.offsets, scale_offsets(b, subscript.offsets, elements));
    }
  }
  address.base = b.add(address.base, offset);
  return address;
}

void check_subscript(Context& cx, std::string_view name, int dimension, Value value, Value lower,
                     Value upper) {
  Builder& b = cx.b;
  Value outside = b.compare(Relation::Less, value, lower);
  if (upper != kNoValue) outside = b.binary(Op::Or, outside, b.compare(Relation::Greater, value, upper));
  when(cx, outside, [&] {
    b.function().blocks[b.current_block()].cold = true;
    if (cx.bad_subscript < 0) cx.bad_subscript = frame_slot(cx, sizeof(runtime::BadSubscript));
    const Value report = b.emit(Op::FrameAddress, kI64, {}, cx.bad_subscript);
    const Text text = static_text(cx, name);
    int64_t offset = 0;
    for (const Value word : {text.address, text.length, b.i64(dimension), value, lower,
                             upper == kNoValue ? lower : upper, b.i64(upper == kNoValue ? 0 : 1)}) {
      b.emit(Op::Store, kVoid, {report, word}, offset);
      offset += 8;
    }
    call_service(cx, Service::FailSubscript, {report});
  });
}

}  // namespace fortvec::ir
