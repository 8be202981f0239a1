// Operations that move values between scalars and the elements of vectors.
#include "simulator/codegen/selector.hpp"

namespace fortvec::simulator::codegen {
namespace {

using ir::Element;
using ir::Op;
using ir::Relation;

Forms forms_of(Op op, Format format) {
  switch (op) {
    case Op::Add: return is_real(format) ? kFloatAdd : kIntegerAdd;
    case Op::Mul: return kFloatMultiply;
    case Op::And: return kAnd;
    case Op::Or: return kOr;
    default: return kXor;
  }
}

}  // namespace

Register Selector::select_lanes(Value value) {
  const ir::Instruction& it = function_[value];
  const Format format = format_of(value);
  const bool is_truth = it.type.element == Element::Bool;
  switch (it.op) {
    case Op::Splat: return is_truth ? out_.sign_mask(in_s(it.operands[0])) : in_s(it.operands[0]);
    case Op::Iota: {
      // From a table in memory.
      const Register table = transfer_vector({}, {kOne, 0}, Format::Int8, kPrivate, kNoRegister, kNoRegister);
      out_.last().function = Function::Iota;
      return table;
    }
    case Op::FirstLanes: {
      const Register count = in_a(it.operands[0]);
      const Register ones = out_.s_constant(~Word{0});
      const Register some = out_.complement(out_.shift(Function::ShiftLeft, Format::Word, ones, count));
      const Comparison partial{Relation::Less, Format::Word, count, out_.a_constant(kVectorLength)};
      return out_.choose([&] { return out_.condition(partial); }, some, ones);
    }
    case Op::Extract: {
      const Register lane = in_a(it.operands[1]);
      if (!is_truth) return element_of(operand(it.operands[0]), lane);
      const Register bit = out_.shift(Function::ShiftRight, Format::Word, in_s(it.operands[0]), lane);
      return out_.shift_by(Function::ShiftLeft, Format::Word, bit, 63);
    }
    case Op::MaskBits: return bits_of(it.operands[0]);
    default: break;
  }
  const auto op = static_cast<Op>(it.immediate);
  if (is_truth) return reduce_mask(op, it.operands[0]);
  const bool has_unit = op != Op::Min && op != Op::Max && (op != Op::Mul || it.type.is_real());
  if (has_unit) return reduce_by_recursion(op, format, in_v(it.operands[0]));
  return reduce_by_loop(op, format, operand(it.operands[0]));
}

Register Selector::element_of(Register vector, Register index) {
  return out_.is_v(vector) ? out_.make(File::S, {.opcode = Opcode::SElement, .j = vector, .k = index})
                           : vector;
}

// A vector test leaves zeros beyond VL; other masks may hold anything there.
Register Selector::bits_of(Value mask) {
  const ir::Instruction& it = function_[mask];
  const Register bits = in_s(mask);
  if (it.op == Op::Compare && (is_held_in(File::V, it.operands[0]) || is_held_in(File::V, it.operands[1])))
    return bits;
  return out_.commuting(kAnd, Format::Word, bits, out_.length_mask());
}

Register Selector::reduce_mask(Op op, Value mask) {
  const Register bits = bits_of(mask);
  if (op == Op::Or) return out_.truth_of({Relation::NotEqual, Format::Word, bits, kZero});
  if (op == Op::And) return out_.truth_of({Relation::Equal, Format::Word, bits, out_.length_mask()});
  const Register count = out_.make(File::A, {.opcode = Opcode::APopulation, .j = bits});
  return out_.shift_by(Function::ShiftLeft, Format::Word, out_.to_s(count), 63);
}

Register Selector::combine(Op op, Format format, Register x, Register y) {
  if (op == Op::Min || op == Op::Max) {
    const Comparison better{op == Op::Min ? Relation::Less : Relation::Greater, format, y, x};
    return out_.choose([&] { return opposite(out_.condition(better)); }, x, y);
  }
  if (op != Op::Mul || is_real(format)) return out_.commuting(forms_of(op, format), format, x, y);
  if (out_.is_v(x) || out_.is_v(y)) return out_.routine(Function::Multiply, format, x, y);
  const Register j = out_.to_a(x);
  return out_.to_s(
      out_.make(File::A, {.opcode = Opcode::AMultiply, .j = j, .k = out_.to_a(y), .format = format}));
}

Register Selector::reduce_by_loop(Op op, Format format, Register vector) {
  const Register total = out_.copy_of(element_of(vector, kZero));
  out_.for_each_element(1, kNoRegister, [&](Register element) {
    out_.copy(total, combine(op, format, total, element_of(vector, element)));
  });
  return total;
}

// An instruction whose result is also its operand combines each element with the result that left the unit
// just then. That leaves as many partial results at the end of the register as the unit is long, and scalar
// code combines them.
Register Selector::reduce_by_recursion(Op op, Format format, Register vector) {
  const Opcode opcode = forms_of(op, format).vector;
  Register identity = kZero;
  if (op == Op::And) identity = out_.s_constant(~Word{0});
  if (op == Op::Mul)
    identity = out_.s_constant(format == Format::Real32 ? word_of(1.0F) : word_of(1.0), format);
  const Register partials = out_.to_v(identity);
  out_.emit({.opcode = opcode,
             .result = partials,
             .j = partials,
             .k = vector,
             .format = format,
             .is_flop = is_real(format)});

  const int count = chain_slot(opcode);
  const Register total = code_.new_register(File::S);
  const int few = out_.new_block();
  const int many = out_.new_block();
  const int join = out_.new_block();
  out_.end(out_.condition({Relation::Less, Format::Word, out_.length(), out_.a_constant(count)}), few, many);
  out_.begin(few);
  out_.copy(total, reduce_by_loop(op, format, partials));
  out_.jump(join);

  out_.begin(many);
  std::vector<Register> terms;
  for (int back = 1; back <= count; ++back) {
    const Register index =
        out_.make(File::A, {.opcode = Opcode::ASubtract, .j = out_.length(), .k = out_.a_constant(back)});
    terms.push_back(element_of(partials, index));
  }
  for (size_t pair = 0; pair + 1 < terms.size(); pair += 2) {
    terms.push_back(combine(op, format, terms[pair], terms[pair + 1]));
  }
  out_.copy(total, terms.back());
  out_.jump(join);
  out_.begin(join);
  return total;
}

}  // namespace fortvec::simulator::codegen
