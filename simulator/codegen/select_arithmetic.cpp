// Operations that work element by element, on scalars and vectors alike.
#include <stdexcept>

#include "simulator/codegen/selector.hpp"

namespace fortvec::simulator::codegen {
namespace {

using ir::Element;
using ir::Op;
using ir::Relation;

constexpr Word kMagnitude = ~Word{0} >> 1;

Function rounding_for(Op op) {
  if (op == Op::Truncate) return Function::Truncate;
  return op == Op::Floor ? Function::Floor : Function::Ceiling;
}

}  // namespace

Register Selector::count_flop(Register result) {
  out_.last().is_flop = is_real(out_.last().format);
  return result;
}

Register Selector::select_arithmetic(Value value) {
  const ir::Instruction& it = function_[value];
  const Format format = format_of(value);
  const auto logical = [&](Forms forms) {
    const Register x = operand(it.operands[0]);
    return out_.commuting(forms, Format::Word, x, operand(it.operands[1]));
  };
  const auto routine = [&](Function function) {
    const Register x = operand(it.operands[0]);
    const Register y = it.operands.size() > 1 ? operand(it.operands[1]) : kNoRegister;
    return count_flop(out_.routine(function, format, x, y, it.immediate));
  };
  switch (it.op) {
    case Op::Add:
    case Op::Sub: return select_sum(value);
    case Op::Mul: return select_product(value);
    case Op::Div: return it.type.is_real() ? select_quotient(value) : routine(Function::Divide);
    case Op::Rem: return routine(Function::Remainder);
    case Op::Sqrt: return routine(Function::Sqrt);
    case Op::Math: return routine(Function::Service);
    case Op::Neg:
    case Op::Abs:
    case Op::CopySign: return select_sign(value);
    case Op::Min:
    case Op::Max: return select_extreme(value);
    case Op::Truncate:
    case Op::Floor:
    case Op::Ceiling: {
      // Adding a large number drops the fraction, and a second pass normalises.
      const Register whole = out_.through(kFloatAdd, rounding_for(it.op), format, operand(it.operands[0]));
      return out_.through(kFloatAdd, Function::CopyK, format, whole);
    }
    case Op::And: return logical(kAnd);
    case Op::Or: return logical(kOr);
    case Op::Xor: return logical(kXor);
    case Op::Not: return out_.complement(operand(it.operands[0]));
    case Op::Shl:
    case Op::Shr:
    case Op::Sar: return select_shift(value);
    case Op::PopCount:
    case Op::LeadingZeros:
    case Op::TrailingZeros: return select_bit_count(value);
    case Op::Compare: {
      const Comparison comparison =
          comparison_of(static_cast<Relation>(it.immediate), it.operands[0], it.operands[1]);
      return it.type.is_vector() ? out_.mask_of(comparison) : out_.truth_of(comparison);
    }
    case Op::Select: return select_choice(value);
    case Op::Convert: return select_conversion(value);
    case Op::Bitcast: return select_bitcast(value);
    default: throw std::logic_error("Cray-1: no instructions for " + std::string(ir::name_of(it.op)));
  }
}

Register Selector::select_sum(Value value) {
  const ir::Instruction& it = function_[value];
  const Format format = format_of(value);
  Value left = it.operands[0];
  Value right = it.operands[1];
  int s_weight = s_weight_[value];
  for (const Value side : it.operands) {
    if (!constant_of(side)) s_weight += is_held_in(File::S, side) ? 1 : -1;
  }
  if (it.type.is_real() || it.type.is_vector() || s_weight > 0) {
    const Register x = operand(left);
    const Register y = operand(right);
    if (it.op == Op::Sub) return count_flop(out_.subtract(format, x, y));
    return count_flop(out_.commuting(it.type.is_real() ? kFloatAdd : kIntegerAdd, format, x, y));
  }
  if (it.op == Op::Add && function_[left].op == Op::Shl) std::swap(left, right);
  const Register j = constant_of(left) == 0 ? kZero : in_a(left);
  if (it.op == Op::Add && constant_of(right) == -1) {
    return out_.make(File::A, {.opcode = Opcode::ASubtract, .j = j, .k = kOne, .format = format});
  }
  const Scaled k = scaled(right);
  const Opcode opcode = it.op == Op::Add ? Opcode::AAdd : Opcode::ASubtract;
  return out_.make(File::A, {.opcode = opcode, .j = j, .k = k.reg, .format = format, .scale = k.scale});
}

Register Selector::select_product(Value value) {
  const ir::Instruction& it = function_[value];
  const Format format = format_of(value);
  if (it.type.is_integer() && !it.type.is_vector()) {
    const Register x = in_a(it.operands[0]);
    return out_.make(File::A,
                     {.opcode = Opcode::AMultiply, .j = x, .k = in_a(it.operands[1]), .format = format});
  }
  const Register x = operand(it.operands[0]);
  return count_flop(combine(Op::Mul, format, x, operand(it.operands[1])));
}

// The reciprocal of a divisor that a loop does not change is taken ahead of it.
Register Selector::select_quotient(Value value) {
  const ir::Instruction& it = function_[value];
  const Format format = format_of(value);
  const Register dividend = operand(it.operands[0]);
  Value divisor = it.operands[1];
  if (function_[divisor].op == Op::Splat) divisor = function_[divisor].operands[0];
  const int loop = loops_.loop_of(block_);
  if (loop == ir::kNoLoop || loops_.contains(loop, function_[divisor].block) ||
      is_held_in(File::V, divisor)) {
    return out_.divide(format, dividend, operand(divisor));
  }
  const Register reciprocal = made_once(landings_[loop], divisor, Form::Reciprocal,
                                        [&] { return out_.reciprocal(format, in_s(divisor)); });
  return out_.multiply_by_reciprocal(format, dividend, reciprocal);
}

Register Selector::select_sign(Value value) {
  const ir::Instruction& it = function_[value];
  const Format format = format_of(value);
  if (it.op != Op::CopySign && is_held_in(File::A, it.operands[0])) {
    const Register number = in_a(it.operands[0]);
    const Register negated =
        out_.make(File::A, {.opcode = Opcode::ASubtract, .j = kZero, .k = number, .format = format});
    if (it.op == Op::Neg) return negated;
    return out_.choose([&] { return out_.condition({Relation::Less, format, number, kZero}); }, negated,
                       number);
  }
  const Register x = operand(it.operands[0]);
  if (it.op == Op::Neg) return out_.negate(format, x);
  const Register y = it.op == Op::CopySign ? operand(it.operands[1]) : kNoRegister;
  if (it.type.is_integer()) {
    const Register flip = out_.sign_mask(y == kNoRegister ? x : out_.commuting(kXor, Format::Word, x, y));
    return out_.subtract(format, out_.commuting(kXor, Format::Word, x, flip), flip);
  }
  const Register magnitude = out_.is_v(x)
                                 ? out_.commuting(kAnd, Format::Word, out_.s_constant(kMagnitude), x)
                                 : out_.make(File::S, {.opcode = Opcode::SAndNot, .j = x, .k = kSignBit});
  if (y == kNoRegister) return magnitude;
  const Register sign = out_.commuting(kAnd, Format::Word, out_.s_constant(~kMagnitude), y);
  return out_.commuting(kOr, Format::Word, magnitude, sign);
}

Register Selector::select_extreme(Value value) {
  const ir::Instruction& it = function_[value];
  const Relation relation = it.op == Op::Min ? Relation::Less : Relation::Greater;
  const Comparison comparison = comparison_of(relation, it.operands[0], it.operands[1]);
  const Register x = comparison.left;
  const Register y = comparison.right;
  if (out_.is_v(y)) return out_.merge(out_.mask_of(comparison), x, y);
  if (out_.is_v(x)) return out_.merge(out_.mask_of(comparison, true), y, x);
  const File file = out_.file_of(x == kZero ? y : x);
  const Register first = in(file, it.operands[0]);
  return out_.choose([&] { return out_.condition(comparison); }, first, in(file, it.operands[1]));
}

Register Selector::select_shift(Value value) {
  const ir::Instruction& it = function_[value];
  const Format format = format_of(value);
  const std::optional<int64_t> count = constant_of(it.operands[1]);
  if (it.op == Op::Shl && count && is_held_in(File::A, it.operands[0]) && s_weight_[value] <= 0) {
    const Register x = in_a(it.operands[0]);
    if (*count == 1) return out_.make(File::A, {.opcode = Opcode::AAdd, .j = x, .k = x, .format = format});
    if (it.type == ir::kI64 && (*count == 2 || *count == 3)) {
      return out_.make(File::A,
                       {.opcode = Opcode::AAdd, .j = kZero, .k = x, .scale = static_cast<uint8_t>(*count)});
    }
  }
  const Function direction = it.op == Op::Shl ? Function::ShiftLeft : Function::ShiftRight;
  const auto shifted = [&](Register x) {
    if (count) return out_.shift_by(direction, format, x, static_cast<int>(*count & 63));
    return out_.shift(direction, format, x,
                      it.type.is_vector() ? operand(it.operands[1]) : in_a(it.operands[1]));
  };
  const Register x = operand(it.operands[0]);
  if (it.op != Op::Sar) return shifted(x);
  // Shifts bring in zeros, so a negative number is shifted as its complement.
  const Register flip = out_.sign_mask(x);
  return out_.commuting(kXor, Format::Word, shifted(out_.commuting(kXor, Format::Word, x, flip)), flip);
}

Register Selector::select_bit_count(Value value) {
  const ir::Instruction& it = function_[value];
  Register bits = in_s(it.operands[0]);
  if (it.op == Op::TrailingZeros) {
    const Register below = out_.subtract(Format::Word, bits, out_.s_constant(1));
    bits = out_.make(File::S, {.opcode = Opcode::SAndNot, .j = below, .k = bits});
  }
  const Opcode opcode = it.op == Op::LeadingZeros ? Opcode::ALeadingZeros : Opcode::APopulation;
  return out_.make(File::A, {.opcode = opcode, .j = bits, .format = format_of(value)});
}

Register Selector::select_choice(Value value) {
  const ir::Instruction& it = function_[value];
  Value condition = it.operands[0];
  Value if_true = it.operands[1];
  Value if_false = it.operands[2];
  if (function_[condition].op == Op::Not) {
    condition = function_[condition].operands[0];
    std::swap(if_true, if_false);
  }
  if (!it.type.is_vector()) {
    const Register first = in(file_for(value), if_true);
    return out_.choose([&] { return condition_of(condition); }, first, in(file_for(value), if_false));
  }
  const Register mask = in_s(condition);
  const Register x = operand(if_true);
  const Register y = operand(if_false);
  if (it.type.element != Element::Bool) return out_.merge(mask, x, y);
  const Register others = out_.make(File::S, {.opcode = Opcode::SAndNot, .j = y, .k = mask});
  return out_.commuting(kOr, Format::Word, out_.commuting(kAnd, Format::Word, x, mask), others);
}

Register Selector::integer_of_truth(Value value) {
  const Register truth = in_s(value);
  if (function_[value].type.is_vector()) return out_.merge(truth, out_.s_constant(1), kZero);
  return out_.shift_by(Function::ShiftRight, Format::Word, truth, 63);
}

// The Cray-1 has one size of each kind of number, so a change of size takes only a transmit.
Register Selector::select_conversion(Value value) {
  const ir::Instruction& it = function_[value];
  const Value source = it.operands[0];
  const ir::Type from = function_[source].type;
  const Format format = format_of(value);
  if (from.element == it.type.element || (from.element == Element::I32 && it.type.element == Element::I64)) {
    return is_held_in(File::A, source) ? in_a(source) : operand(source);
  }
  if (it.type.element == Element::Bool) {
    const Comparison nonzero{Relation::NotEqual, format_of(source), operand(source), kZero};
    return it.type.is_vector() ? out_.mask_of(nonzero) : out_.truth_of(nonzero);
  }
  if (from.is_real()) {
    const Function function = from.element == Element::F32 ? Function::FromReal32 : Function::FromReal64;
    if (it.type.is_real()) return out_.through(kOr, function, format, operand(source));
    // The floating adder aligns the point, and the integer adder makes two's complement.
    return out_.through(kIntegerAdd, Function::CopyK, format,
                        out_.through(kFloatAdd, function, format, operand(source)));
  }
  if (is_held_in(File::A, source)) {
    const Register integer = in_a(source);
    if (it.type.is_integer())
      return out_.make(File::A, {.opcode = Opcode::AAdd, .j = kZero, .k = integer, .format = format});
    return out_.through(kFloatAdd, Function::FromInteger, format,
                        out_.make(File::S, {.opcode = Opcode::SFloatA, .j = integer}));
  }
  const Register integer = from.element == Element::Bool ? integer_of_truth(source) : operand(source);
  if (it.type.is_integer()) {
    return from.element == Element::Bool ? integer
                                         : out_.through(kOr, Function::FromInteger, format, integer);
  }
  // The integer adder supplies an exponent, and the floating adder normalises.
  return out_.through(kFloatAdd, Function::FromInteger, format,
                      out_.through(kIntegerAdd, Function::CopyK, Format::Word, integer));
}

Register Selector::select_bitcast(Value value) {
  const ir::Instruction& it = function_[value];
  const Register x = operand(it.operands[0]);
  if (it.type.element_bytes() == kWordBytes || it.type == function_[it.operands[0]].type) return x;
  if (it.type.is_real()) return out_.shift_by(Function::ShiftLeft, Format::Word, x, 32);
  const Register low = out_.shift_by(Function::ShiftRight, Format::Word, x, 32);
  return out_.through(kOr, Function::FromInteger, Format::Int32, low);
}

}  // namespace fortvec::simulator::codegen
