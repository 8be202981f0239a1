#include "simulator/codegen/emitter.hpp"

#include <utility>

namespace fortvec::simulator::codegen {
namespace {

using ir::Relation;

constexpr int kImmediateBits = 22;
constexpr int kSmallConstants = 64;

bool is_run_of_ones(Word word) { return (word & (word + 1)) == 0 || (~word & (~word + 1)) == 0; }

bool fits_immediate(int64_t value) {
  return value >= -(int64_t{1} << kImmediateBits) && value < int64_t{1} << kImmediateBits;
}

// The four tests stand in the same order among the functions, the jumps and the vector tests.
Opcode opcode_for(Function test, Opcode zero_form) {
  return static_cast<Opcode>(static_cast<int>(zero_form) + static_cast<int>(test) -
                             static_cast<int>(Function::IsZero));
}

Function opposite(Function test) {
  return info(codegen::opposite(opcode_for(test, Opcode::JumpAZero))).function;
}

}  // namespace

int Emitter::new_block() {
  Block block;
  if (current_ != kNoBlock) {
    block.depth = code_.blocks[current_].depth;
    block.cold = code_.blocks[current_].cold;
  }
  code_.blocks.push_back(block);
  return static_cast<int>(code_.blocks.size()) - 1;
}

void Emitter::begin(int block) {
  code_.layout.push_back(block);
  move_to(block);
}

void Emitter::move_to(int block) {
  current_ = block;
  constants_ = {};
  in_vm_ = kNoRegister;
}

void Emitter::end(Opcode exit, int taken, int next) {
  Block& block = code_.blocks[current_];
  block.exit = exit;
  block.taken = taken;
  block.next = next;
  block.location = location;
}

Step& Emitter::emit(const Instruction& instruction) {
  Step& step = code_.blocks[current_].steps.emplace_back(Step{instruction});
  step.location = location;
  return step;
}

Register Emitter::make(File file, Instruction instruction) {
  instruction.result = code_.new_register(file);
  return emit(instruction).result;
}

void Emitter::copy(Register to, Register from) {
  emit({move_in(file_of(is_virtual(to) ? to : from)), to, from});
}

Register Emitter::copy_of(Register from) {
  return make(file_of(from), {.opcode = move_in(file_of(from)), .j = from});
}

Register Emitter::a_constant(int64_t value, Base base) {
  if (base != Base::None)
    return make(File::A, {.opcode = Opcode::AConstant, .immediate = value, .base = base});
  Register& known = constants_[0][value];
  const Opcode opcode = value >= 0 && value < kSmallConstants ? Opcode::ASmall : Opcode::AConstant;
  if (known == kNoRegister) known = make(File::A, {.opcode = opcode, .immediate = value});
  return known;
}

bool Emitter::needs_literal(Word word) { return !is_run_of_ones(word) && !fits_immediate(word); }

Register Emitter::s_constant(Word word, Format format) {
  Register& known = constants_[1][word];
  if (known != kNoRegister) return known;
  Opcode opcode = is_run_of_ones(word) ? Opcode::SMask : Opcode::SConstant;
  if (needs_literal(word)) opcode = Opcode::SLiteral;
  return known = make(File::S, {.opcode = opcode, .immediate = static_cast<int64_t>(word), .format = format});
}

Register Emitter::to_a(Register scalar) {
  return file_of(scalar) == File::A ? scalar : make(File::A, {.opcode = Opcode::AFromS, .j = scalar});
}

Register Emitter::to_s(Register scalar) {
  return file_of(scalar) == File::S ? scalar : make(File::S, {.opcode = Opcode::SFromA, .j = scalar});
}

// No instruction has a V result and only S operands, so the value is added to zeros.
Register Emitter::to_v(Register operand) {
  if (is_v(operand)) return operand;
  const Register zeros = make(File::V, {Opcode::VClear});
  return operand == kZero ? zeros : commuting(kIntegerAdd, Format::Word, operand, zeros);
}

Register Emitter::commuting(Forms forms, Format format, Register x, Register y) {
  const File file = file_for(x, y);
  if (file == File::V && !is_v(y)) std::swap(x, y);
  return make(file,
              {.opcode = file == File::V ? forms.vector : forms.scalar, .j = x, .k = y, .format = format});
}

Register Emitter::through(Forms forms, Function function, Format format, Register operand) {
  const Register result = commuting(forms, format, kZero, operand);
  last().function = function;
  return result;
}

Register Emitter::subtract(Format format, Register x, Register y) {
  const bool real = is_real(format);
  // A vector instruction takes its scalar on the left.
  if (is_v(x) && !is_v(y)) return commuting(real ? kFloatAdd : kIntegerAdd, format, negate(format, y), x);
  const Forms forms =
      real ? Forms{Opcode::FSubtract, Opcode::VFSubtract} : Forms{Opcode::SSubtract, Opcode::VSubtract};
  return commuting(forms, format, x, y);
}

Register Emitter::negate(Format format, Register operand) {
  if (!is_real(format)) return subtract(format, kZero, operand);
  return commuting(kXor, Format::Word, operand, is_v(operand) ? s_constant(Word{1} << 63) : kSignBit);
}

Register Emitter::complement(Register operand) {
  if (is_v(operand)) return commuting(kXor, Format::Word, s_constant(~Word{0}), operand);
  return make(File::S, {.opcode = Opcode::SNot, .j = operand});
}

// A scalar shift works in place.
Register Emitter::shift_by(Function direction, Format format, Register operand, int count) {
  if (is_v(operand)) return shift(direction, format, operand, a_constant(count));
  const Register result = copy_of(operand);
  const Opcode opcode = direction == Function::ShiftLeft ? Opcode::SLeftBy : Opcode::SRightBy;
  emit({.opcode = opcode, .result = result, .j = result, .immediate = count, .format = format});
  return result;
}

Register Emitter::shift(Function direction, Format format, Register operand, Register count) {
  if (is_v(count)) return routine(direction, format, operand, count);
  const bool left = direction == Function::ShiftLeft;
  Instruction instruction{left ? Opcode::VLeft : Opcode::VRight, kNoRegister, operand, to_a(count)};
  instruction.format = format;
  if (is_v(operand)) return make(File::V, instruction);
  instruction.opcode = left ? Opcode::SLeft : Opcode::SRight;
  instruction.result = instruction.j = copy_of(operand);
  return emit(instruction).result;
}

Register Emitter::sign_mask(Register operand) {
  return negate(Format::Word, shift_by(Function::ShiftRight, Format::Word, operand, 63));
}

Register Emitter::routine(Function function, Format format, Register x, Register y, int64_t service) {
  const File file = file_for(x, y);
  return make(file, {.opcode = file == File::V ? Opcode::VRoutine : Opcode::Routine,
                     .j = x,
                     .k = y,
                     .immediate = service,
                     .format = format,
                     .function = function});
}

// A reciprocal is exact here because its register holds the divisor: multiplying by it divides, and its
// correction factor is 1.
Register Emitter::reciprocal(Format format, Register divisor) {
  const Register rough = make(File::S, {.opcode = Opcode::FReciprocal, .j = divisor});
  const Register factor =
      make(File::S, {.opcode = Opcode::FCorrect, .j = rough, .k = divisor, .format = format});
  return commuting(kFloatMultiply, format, factor, rough);
}

Register Emitter::multiply_by_reciprocal(Format format, Register dividend, Register reciprocal) {
  const Register quotient = commuting(kFloatMultiply, format, dividend, reciprocal);
  last().function = last().j == dividend ? Function::Divide : Function::DivideKByJ;
  last().is_flop = true;
  return quotient;
}

Register Emitter::divide(Format format, Register dividend, Register divisor) {
  if (is_v(dividend) && !is_v(divisor))
    return multiply_by_reciprocal(format, dividend, reciprocal(format, divisor));
  const File file = file_of(divisor);
  const Register rough =
      make(file, {.opcode = file == File::V ? Opcode::VReciprocal : Opcode::FReciprocal, .j = divisor});
  const Register quotient = multiply_by_reciprocal(format, dividend, rough);
  const Register factor = commuting({Opcode::FCorrect, Opcode::VFCorrect}, format, rough, divisor);
  return commuting(kFloatMultiply, format, factor, quotient);
}

// There is no compare instruction: the operands are subtracted, and the difference is tested.
Emitter::Difference Emitter::difference(Comparison comparison) {
  auto [relation, format, x, y] = comparison;
  const bool is_equality = relation == Relation::Equal || relation == Relation::NotEqual;
  if (relation == Relation::Greater || relation == Relation::LessEqual || (is_equality && x == kZero))
    std::swap(x, y);
  if (ir::is_unsigned(relation)) format = Format::Unsigned;
  Function test = Function::IsPlus;
  if (is_equality) test = relation == Relation::Equal ? Function::IsZero : Function::IsNonzero;
  if (relation == Relation::Less || relation == Relation::Greater || relation == Relation::Below) {
    test = Function::IsMinus;
  }
  const bool real = is_real(format);
  Function function = Function::SignOfDifference;
  Opcode opcode = real ? Opcode::FSubtract : Opcode::SSubtract;
  if (code_.holds(File::A, x) || code_.holds(File::A, y)) {
    opcode = y == kZero ? Opcode::AMove : Opcode::ASubtract;
  } else if (y == kZero) {
    opcode = is_v(x) ? Opcode::VMove : Opcode::SMove;
  } else if (is_v(y)) {
    opcode = real ? Opcode::VFSubtract : Opcode::VSubtract;
  } else if (is_v(x)) {
    y = std::exchange(x, negate(real ? format : Format::Word, y));
    opcode = real ? Opcode::VFAdd : Opcode::VAdd;
    function = Function::SignOfSum;
  }
  const int unordered = test == Function::IsPlus ? -1 : 1;
  return {{.opcode = opcode, .j = x, .k = y, .immediate = unordered, .format = format, .function = function},
          test};
}

Opcode Emitter::condition(const Comparison& comparison) {
  auto [subtraction, test] = difference(comparison);
  const bool in_a = info(subtraction.opcode).unit == Unit::AddressAdd;
  subtraction.result = in_a ? kA0 : kS0;
  emit(subtraction);
  return opcode_for(test, in_a ? Opcode::JumpAZero : Opcode::JumpSZero);
}

Opcode Emitter::condition_of_sign(Register truth) {
  copy(kS0, truth);
  return Opcode::JumpSMinus;
}

Register Emitter::truth_of(const Comparison& comparison) {
  const auto [subtraction, test] = difference(comparison);
  Register sign =
      to_s(make(info(subtraction.opcode).unit == Unit::AddressAdd ? File::A : File::S, subtraction));
  if (test == Function::IsZero || test == Function::IsNonzero) {
    sign = commuting(kOr, Format::Word, sign, negate(Format::Word, sign));
  }
  return test == Function::IsZero || test == Function::IsPlus ? complement(sign) : sign;
}

Register Emitter::mask_of(Comparison comparison, bool complemented) {
  if (file_for(comparison.left, comparison.right) != File::V) return sign_mask(truth_of(comparison));
  const auto [subtraction, test] = difference(comparison);
  Instruction instruction{opcode_for(complemented ? opposite(test) : test, Opcode::VTestZero), kVM,
                          subtraction.j};
  if (subtraction.opcode == Opcode::VMove) {
    instruction.format = subtraction.format;
    instruction.immediate = subtraction.immediate;
  } else {
    instruction.j = make(File::V, subtraction);
  }
  emit(instruction);
  return in_vm_ = make(File::S, {.opcode = Opcode::SFromMask, .j = kVM});
}

Register Emitter::choose(const std::function<Opcode()>& test, Register if_true, Register if_false) {
  const Register result = copy_of(if_true);
  const int otherwise = new_block();
  const int join = new_block();
  end(test(), join, otherwise);
  begin(otherwise);
  copy(result, if_false);
  jump(join);
  begin(join);
  return result;
}

void Emitter::load_vm(Register mask) {
  if (in_vm_ != mask) emit({Opcode::SetMask, kVM, mask});
  in_vm_ = mask;
}

Register Emitter::merge(Register mask, Register if_true, Register if_false) {
  if (is_v(if_true) && !is_v(if_false)) return merge(complement(mask), if_false, if_true);
  const Register others = to_v(if_false);
  load_vm(mask);
  return make(File::V, {.opcode = Opcode::VMerge, .j = if_true, .k = others, .masked = true});
}

Register Emitter::length() {
  if (length_ == kNoRegister) length_ = code_.new_register(File::A);
  return length_;
}

void Emitter::set_length(Register length) {
  emit({Opcode::SetLength, kVL, length});
  copy(this->length(), length);
}

Register Emitter::length_mask() {
  const Register unused =
      make(File::A, {Opcode::ASubtract, kNoRegister, a_constant(kVectorLength), length()});
  return shift(Function::ShiftRight, Format::Word, s_constant(~Word{0}), unused);
}

void Emitter::for_each_element(int first, Register mask, const std::function<void(Register)>& body) {
  const Register element = copy_of(a_constant(first));
  const Register remaining = mask == kNoRegister ? kNoRegister : copy_of(mask);
  const Comparison more{Relation::Less, Format::Word, element, length()};
  const int after = new_block();
  const int head = new_block();
  ++code_.blocks[head].depth;
  if (first == 0) jump(head);
  if (first != 0) end(codegen::opposite(condition(more)), after, head);
  begin(head);
  const int latch = new_block();
  if (mask != kNoRegister) {
    const int active = new_block();
    emit({Opcode::SAnd, kS0, remaining, s_constant(1)});
    end(Opcode::JumpSZero, latch, active);
    begin(active);
  }
  body(element);
  jump(latch);
  begin(latch);
  if (mask != kNoRegister)
    emit({.opcode = Opcode::SRightBy, .result = remaining, .j = remaining, .immediate = 1});
  emit({Opcode::AAdd, element, element, kOne});
  end(condition(more), head, after);
  begin(after);
}

}  // namespace fortvec::simulator::codegen
