// Where values live, and how an operand gets into the file that its user needs.
#include <stdexcept>

#include "simulator/codegen/selector.hpp"

namespace fortvec::simulator::codegen {
namespace {

using ir::Element;
using ir::Op;

constexpr int kLargestScale = 3;

bool is_scaling(const ir::Function& function, const ir::Instruction& it) {
  if (it.op != Op::Shl || it.type != ir::kI64) return false;
  const ir::Instruction& count = function[it.operands[1]];
  return count.op == Op::Constant && count.immediate >= 1 && count.immediate <= kLargestScale;
}

// 1 for an operation that integers can only undergo in S registers, -1 in A registers.
int leaning_of(const ir::Function& function, const ir::Instruction& it) {
  if (it.type.is_vector() && !ir::is_memory_access(it.op)) return 1;
  switch (it.op) {
    case Op::Shl: return is_scaling(function, it) ? -1 : 1;
    case Op::And:
    case Op::Or:
    case Op::Xor:
    case Op::Not:
    case Op::Shr:
    case Op::Sar:
    case Op::CopySign:
    case Op::Div:
    case Op::Rem:
    case Op::Math:
    case Op::Bitcast: return 1;
    case Op::Mul:
    case Op::Convert:
    case Op::SetLength: return -1;
    default: return 0;
  }
}

}  // namespace

void Selector::weigh_files() {
  for (const ir::Block& block : function_.blocks) {
    for (const Value value : block.instructions) {
      const ir::Instruction& it = function_[value];
      const int leaning = leaning_of(function_, it);
      for (const Value operand : it.operands) {
        s_weight_[operand] += leaning;
        if (it.op == Op::Phi) s_weight_[value] += leaning_of(function_, function_[operand]);
      }
      if (ir::is_memory_access(it.op)) s_weight_[it.operands[0]] -= 2;
    }
  }
}

File Selector::file_for(Value value) const {
  const ir::Type type = function_[value].type;
  if (type.is_vector()) return type.element == Element::Bool ? File::S : File::V;
  return type.is_integer() && s_weight_[value] <= 0 ? File::A : File::S;
}

Format Selector::format_of(Value value) const {
  switch (function_[value].type.element) {
    case Element::I32: return Format::Int32;
    case Element::F32: return Format::Real32;
    case Element::F64: return Format::Real64;
    default: return Format::Word;
  }
}

// As a register holds it.
std::optional<int64_t> Selector::constant_of(Value value) const {
  const ir::Instruction& it = function_[value];
  if (it.op != Op::Constant) return std::nullopt;
  if (it.type.element == Element::Bool) return it.immediate != 0 ? -1 : 0;
  return from_host(format_of(value), it.immediate);
}

bool Selector::is_held_in(File file, Value value) const {
  if (registers_[value] != kNoRegister) return out_.file_of(registers_[value]) == file;
  const ir::Type type = function_[value].type;
  return file == (type.is_integer() && !type.is_vector() ? File::A : File::S);
}

Selector::Address Selector::address_of_leaf(const ir::Instruction& leaf) const {
  switch (leaf.op) {
    case Op::StaticAddress: return {.base = Base::Static, .displacement = leaf.immediate};
    case Op::FrameAddress: return {.base = Base::Frame, .displacement = slot_offsets_[leaf.immediate]};
    case Op::InstanceAddress: return {.base = Base::Instance};
    case Op::ProcedureAddress: return {.base = Base::Procedure, .displacement = leaf.immediate};
    case Op::Constant: return {.displacement = leaf.immediate};
    default: throw std::logic_error("Cray-1: a value is used before it is defined");
  }
}

// Runs `make` at the end of the block, unless it has been run there for the same thing.
Register Selector::made_once(int block, Word key, Form form, const std::function<Register()>& make) {
  Register& known = made_[{block, key, form}];
  if (known != kNoRegister) return known;
  const int from = out_.current();
  if (block != from) out_.move_to(block);
  known = make();
  if (block != from) out_.move_to(from);
  return known;
}

Register Selector::in_a(Value value) {
  if (registers_[value] == kNoRegister) {
    const Address address = address_of_leaf(function_[value]);
    return out_.a_constant(address.displacement, address.base);
  }
  if (is_held_in(File::A, value)) return registers_[value];
  return made_once(out_.current(), value, Form::A, [&] { return out_.to_a(registers_[value]); });
}

Register Selector::in_s(Value value) {
  if (constant_of(value)) return literal(value);
  if (is_held_in(File::S, value)) return registers_[value];
  return made_once(out_.current(), value, Form::S, [&] { return out_.to_s(in_a(value)); });
}

// A constant that must come from memory is loaded ahead of all loops, while there are registers to hold it.
Register Selector::literal(Value value) {
  const Word word = *constant_of(value);
  const auto make = [&] { return out_.s_constant(word, format_of(value)); };
  int loop = loops_.loop_of(block_);
  if (loop == ir::kNoLoop || !Emitter::needs_literal(word) || function_.blocks[block_].cold) return make();
  while (loops_.loops()[loop].parent != ir::kNoLoop) loop = loops_.loops()[loop].parent;
  const bool is_loaded = made_.contains({landings_[loop], word, Form::Literal});
  if (!is_loaded && ++literals_ahead_[loop] > kBackingRegisters) return make();
  return made_once(landings_[loop], word, Form::Literal, make);
}

Register Selector::in_v(Value value) {
  if (is_held_in(File::V, value)) return registers_[value];
  if (splats_block_ != out_.current()) splats_.clear();
  splats_block_ = out_.current();
  Register& splat = splats_[value];
  if (splat == kNoRegister) splat = out_.to_v(constant_of(value) == 0 ? kZero : in_s(value));
  return splat;
}

Register Selector::in(File file, Value value) {
  if (file == File::V) return in_v(value);
  return file == File::A ? in_a(value) : in_s(value);
}

Register Selector::operand(Value value) {
  return is_held_in(File::V, value) ? registers_[value] : in_s(value);
}

// For the k field of an address instruction, where register 0 means one word.
Selector::Scaled Selector::scaled(Value value) {
  const ir::Instruction& it = function_[value];
  if (is_scaling(function_, it)) {
    return {in_a(it.operands[0]), static_cast<uint8_t>(function_[it.operands[1]].immediate)};
  }
  const int64_t constant = constant_of(value).value_or(0);
  if (constant == 1) return {kOne, 0};
  if (it.type == ir::kI64 && (constant == 4 || constant == 8)) {
    return {kOne, static_cast<uint8_t>(std::countr_zero(static_cast<Word>(constant)))};
  }
  return {in_a(value), 0};
}

Comparison Selector::comparison_of(ir::Relation relation, Value left, Value right) {
  const ir::Type type = function_[left].type;
  if (type.element == Element::Bool)
    return {relation, Format::Word, integer_of_truth(left), integer_of_truth(right)};
  const auto prefers_s = [&](Value value) { return !constant_of(value) && !is_held_in(File::A, value); };
  const bool use_a = type.is_integer() && !type.is_vector() && !prefers_s(left) && !prefers_s(right);
  const auto place = [&](Value value, bool may_be_zero) {
    if (may_be_zero && constant_of(value) == 0) return kZero;
    return use_a ? in_a(value) : operand(value);
  };
  const Register x = place(left, true);
  return {relation, format_of(left), x, place(right, x != kZero)};
}

// A comparison in the same loop is made again, straight into A0 or S0.
Opcode Selector::condition_of(Value truth) {
  const ir::Instruction& it = function_[truth];
  if (it.op == Op::Not) return opposite(condition_of(it.operands[0]));
  if (it.op != Op::Compare || loops_.loop_of(it.block) != loops_.loop_of(block_)) {
    return out_.condition_of_sign(in_s(truth));
  }
  return out_.condition(
      comparison_of(static_cast<ir::Relation>(it.immediate), it.operands[0], it.operands[1]));
}

}  // namespace fortvec::simulator::codegen
