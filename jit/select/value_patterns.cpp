// Arithmetic, comparisons and choices that take in the work of their operands.
#include <algorithm>
#include <stdexcept>

#include "jit/select/selector.hpp"

namespace fortvec::jit {
namespace {

// Its code ends in one instruction whose lanes are those of the result, so that a mask can govern it.
bool ends_lane_for_lane(Op op) {
  return (op >= Op::Add && op <= Op::Mul) || (op >= Op::Neg && op <= Op::Ceiling) ||
         (op >= Op::And && op <= Op::Sar);
}

}  // namespace

Operand Selector::code_for_arithmetic(const Node& node) {
  if (node.op < Op::Add || node.op > Op::TrailingZeros) {
    throw std::logic_error("x86 has no code for " + std::string(ir::name_of(node.op)));
  }
  if (node.op == Op::Add && node.type.is_integer() && !node.type.is_vector()) {
    if (const Operand sum = code_for_sum(node)) return sum;
  }
  if (node.op == Op::And) {
    if (const Operand result = is_mask(node.type) ? code_for_mask_and(node) : load_unsigned(node))
      return result;
  }
  if (node.op == Op::Not && is_mask(node.type) && out_.avx()) {
    if (const Operand result = compare_the_other_way(node.operands[0])) return result;
  }
  if (node.op == Op::Div && ir_.fast_math && out_.avx512() && node.type.is_vector()) {
    const Value divisor = node.operands[1];
    if (ir_[divisor].op == Op::Sqrt && uses_[divisor] == 1 && ir_[divisor].block == block_) {
      const Operand factor = reciprocal_root(out_, node.type, held(ir_[divisor].operands[0]));
      return arithmetic(out_, Op::Mul, node.type, factor, source(node.operands[0]));
    }
  }
  if (node.operands.size() == 1) return arithmetic(out_, node.op, node.type, source(node.operands[0]));
  const bool broadcasts = node.type.is_real() && node.op != Op::CopySign;
  const auto operand = [&](Value value) { return broadcasts ? broadcast_source(value) : source(value); };
  const Operand first = operand(node.operands[0]);
  return arithmetic(out_, node.op, node.type, first, operand(node.operands[1]));
}

// Whether the lanes hold -1 and 1 by turns.
bool Selector::subtracts_and_adds(Value signs) const {
  const Node& node = ir_[signs];
  if (node.op != Op::Shuffle) return false;
  for (int lane = 0; const uint8_t from : ir_.shuffles[node.immediate]) {
    const Node& source = ir_[node.operands[from / node.type.lanes]];
    const double sign = lane++ % 2 == 0 ? -1 : 1;
    if (source.op != Op::Constant || source.immediate != out_.real(node.type, sign).bits) return false;
  }
  return true;
}

Operand Selector::code_for_shuffle(const Node& node) {
  if (ir_[node.operands[0]].type != node.type)
    throw std::logic_error("a shuffle changes the number of lanes");
  const Pattern& pattern = ir_.shuffles[node.immediate];
  const auto source_of = [&](int lane) { return node.operands[pattern[lane] / 2]; };
  const auto is_scalar = [&](int lane) {
    return ir_[source_of(lane)].op == Op::Splat && is_private(source_of(lane));
  };
  if (node.type.lanes == 2 && node.type.is_real() && is_scalar(0) && is_scalar(1))
    return join_lanes(out_, node.type,
                      [&](int lane) { return out_.reg(held(ir_[source_of(lane)].operands[0])); });
  const std::vector<Operand> operands = all_held(node);
  return shuffle(out_, node.type, operands[0], operands[1], pattern);
}

Operand Selector::code_for_multiply_add(const Node& node) {
  // The instruction has no form for the registers that AVX-512 adds.
  if (!out_.avx512() && subtracts_and_adds(node.operands[1])) {
    const Operand first = held(node.operands[2]);
    return out_.packed(by_width(M::addsubps, node.type), bytes_of(node.type), first,
                       source(node.operands[0]));
  }
  std::array<Value, 3> terms{node.operands[0], node.operands[1], node.operands[2]};
  Mnemonic first = M::fmadd231ss;
  for (size_t index = 0; index < terms.size() && first == M::fmadd231ss; ++index) {
    if (ir_[terms[index]].op != Op::Neg || ir_[terms[index]].block != block_) continue;
    terms[index] = ir_[terms[index]].operands[0];
    first = index == 2 ? M::fmsub231ss : M::fnmadd231ss;
  }
  const auto term = [&](size_t index) {
    const bool alone = terms[index] == node.operands[index] || uses_[node.operands[index]] == 1;
    return alone ? broadcast_source(terms[index]) : held(terms[index]);
  };
  const std::array<Operand, 3> operands{term(0), term(1), term(2)};
  return multiply_add(out_, first, node.type, operands[0], operands[1], operands[2]);
}

Operand Selector::code_for_mask_and(const Node& node) {
  for (size_t side : {1, 0}) {
    const Value value = node.operands[side];
    const Operand other = held(node.operands[1 - side]);
    if (ir_[value].op == Op::Not) return mask_and_not(out_, other, held(ir_[value].operands[0]));
    if (!out_.avx512() || ir_[value].op != Op::Compare || !is_private(value)) continue;
    const Instruction* compare = out_.definition(held(value));
    if (compare == nullptr || compare->kinds[3] != Kind::Immediate ||
        compare->regs[Instruction::kMask] != kNoReg) {
      continue;
    }
    Instruction masked = *compare;
    masked.regs[Instruction::kMask] = out_.reg(other).reg;
    const Operand result = out_.fresh(kMaskShape);
    masked.set(0, result);
    out_.emit(masked);
    return result;
  }
  return {};
}

// With AVX, each comparison of reals has an opposite that holds for NaN where it does not.
Operand Selector::compare_the_other_way(Value mask) {
  constexpr int kOpposite = 4;
  if (ir_[mask].op != Op::Compare || !is_private(mask)) return {};
  const Operand own = held(mask);
  const Instruction* compare = out_.definition(own);
  if (compare == nullptr || (compare->mnemonic != M::cmpps && compare->mnemonic != M::cmppd)) return {};
  Instruction opposite = *compare;
  opposite.bits ^= kOpposite;
  const Operand result = out_.fresh(shape_of(own));
  opposite.set(0, result);
  out_.emit(opposite);
  return result;
}

Operand Selector::code_for_compare(const Node& node) {
  if (!node.type.is_vector()) return flags_to_bool(out_, flags_for_compare(node));
  const auto relation = static_cast<Relation>(node.immediate);
  const Type type = ir_[node.operands[0]].type;
  const Operand first = source(node.operands[0]);
  const Operand second = source(node.operands[1]);
  if (!is_mask(type)) return lanes_to_mask(out_, type, compare_to_lanes(out_, relation, type, first, second));
  const Operand differ = mask_logic(out_, Op::Xor, type, first, second);
  return relation == Relation::Equal ? mask_logic(out_, Op::Not, type, differ, {}) : differ;
}

// Comparing again must not keep more registers busy than the Bool would.
bool Selector::can_compare_here(Value value) const {
  const Node& node = ir_[value];
  if (node.op != Op::Compare) return false;
  const bool is_cheap = ir_[node.operands[0]].type.is_integer() || ir_.blocks[block_].cold;
  return node.block == block_ || (is_cheap && ir_[node.operands[1]].op == Op::Constant);
}

// Sets the zero flag without making the value, if it can.
bool Selector::test_for_zero(Value value) {
  const Node& node = ir_[value];
  if (node.block != block_) return false;
  const bool any_lane =
      node.op == Op::Reduce && node.type == ir::kBool && static_cast<Op>(node.immediate) == Op::Or;
  if ((node.op == Op::MaskBits || any_lane) && out_.avx512()) {
    const Operand mask = out_.reg(held(node.operands[0]));
    out_.emit({M::kortestw, {mask, mask}});
    return true;
  }
  if ((node.op != Op::And && node.op != Op::Rem) || uses_[value] > 1) return false;
  Operand bits = held(node.operands[1]);
  if (node.op == Op::Rem) {
    if (!bits.is_immediate() || bits.bits < 0 || !std::has_single_bit(static_cast<uint64_t>(bits.bits)))
      return false;
    --bits.bits;
  }
  out_.emit({M::test, {out_.reg_or_memory(source(node.operands[0])), out_.any(bits)}});
  return true;
}

// Sets the zero flag from the bits in memory, less the sign. That takes one jump, and spares the real units.
bool Selector::test_loaded_real(Value value) {
  const Node& load = ir_[value];
  if (load.op != Op::Load || load.block != block_ || stores_before_[value] != stores_) return false;
  const int bytes = load.type.element_bytes();
  const Operand bits = out_.define(M::mov, general(bytes), address(load).holding(File::General, bytes));
  const Operand doubled = out_.update(M::add, bits, bits);
  out_.emit({M::test, {doubled, doubled}});
  return true;
}

Condition Selector::flags_for_compare(const Node& node) {
  const auto relation = static_cast<Relation>(node.immediate);
  const Type type = ir_[node.operands[0]].type;
  const Node& right = ir_[node.operands[1]];
  const bool against_zero =
      right.op == Op::Constant && right.immediate == 0 && relation <= Relation::NotEqual;
  if (against_zero && (type.is_real() ? test_loaded_real(node.operands[0])
                                      : type.is_integer() && test_for_zero(node.operands[0])))
    return relation == Relation::Equal ? Condition::Equal : Condition::NotEqual;
  const Operand first = source(node.operands[0]);
  return compare_to_flags(out_, relation, type, first, source(node.operands[1]));
}

Condition Selector::flags_for(Value condition) {
  const Node& node = ir_[condition];
  const std::vector<Instruction>& code = function_.blocks[block_].code;
  if (flags_.value == condition && std::all_of(code.begin() + flags_.end, code.end(), keeps_flags))
    return flags_.condition;
  if (can_compare_here(condition)) return flags_for_compare(node);
  if (node.block == block_ && node.op == Op::Not) return negated(flags_for(node.operands[0]));
  if (test_for_zero(condition)) return Condition::NotEqual;
  return compare_to_flags(out_, Relation::NotEqual, ir::kI32, held(condition), out_.constant(ir::kI32, 0));
}

// Several choices in a row share one comparison.
Operand Selector::choose_integer(Value condition, const Operand& if_true, const Operand& if_false) {
  const Condition holds = flags_for(condition);
  flags_ = {condition, holds, function_.blocks[block_].code.size()};
  return select_by_flags(out_, holds, if_true, if_false);
}

// Select(mask, a op b, c) as one instruction, which leaves c in the inactive lanes.
Operand Selector::merge_under_mask(const Node& node) {
  const Value chosen = node.operands[1];
  const Op op = ir_[chosen].op;
  if (!is_private(chosen) || !(ends_lane_for_lane(op) || (op == Op::Div && node.type.is_real()))) return {};
  const Operand mask = held(node.operands[0]);
  const Operand otherwise = held(node.operands[2]);
  const Instruction* plain = out_.definition(held(chosen));
  if (plain == nullptr) return {};
  Instruction masked = *plain;
  Reg& tied = masked.regs[Instruction::kTied];
  masked.zeroing = otherwise.is_immediate() && otherwise.bits == 0;
  if (!masked.zeroing) {
    const Reg kept = out_.reg(otherwise).reg;
    if (tied != kNoReg && tied != kept) return {};
    tied = kept;
  }
  masked.regs[Instruction::kMask] = out_.reg(mask).reg;
  const Operand result = out_.fresh(out_.shape(node.type));
  masked.regs[0] = result.reg;
  out_.emit(masked);
  return result;
}

// Select(mask, a + b, a) on integers, where the active lanes of a mask hold -1.
Operand Selector::add_under_mask(const Node& node) {
  const Type type = node.type;
  const Node& sum = ir_[node.operands[1]];
  if (!type.is_integer() || sum.op != Op::Add || !is_private(node.operands[1])) return {};
  const size_t kept = sum.operands[0] == node.operands[2] ? 0 : 1;
  if (sum.operands[kept] != node.operands[2]) return {};
  const Operand lanes = mask_to_lanes(out_, type, held(node.operands[0]));
  const Value term = sum.operands[1 - kept];
  const Operand start = held(node.operands[2]);
  if (ir_[term].op == Op::Constant && ir_[term].immediate == 1)
    return arithmetic(out_, Op::Sub, type, start, lanes);
  return arithmetic(out_, Op::Add, type, start, arithmetic(out_, Op::And, type, lanes, held(term)));
}

Operand Selector::code_for_select(const Node& node) {
  const Type type = node.type;
  if (type.is_vector() && !is_mask(type)) {
    if (const Operand merged = out_.avx512() ? merge_under_mask(node) : add_under_mask(node)) return merged;
  }
  const Value condition = node.operands[0];
  const Operand if_true = source(node.operands[1]);
  const Operand if_false = source(node.operands[2]);
  if (type.is_vector()) return select_lanes(out_, type, held(condition), if_true, if_false);
  if (!type.is_real()) return choose_integer(condition, if_true, if_false);
  const Node& test = ir_[condition];
  if (!can_compare_here(condition) || ir_[test.operands[0]].type != type) {
    return blend(out_, type, bool_to_lanes(out_, type, held(condition)), if_true, if_false);
  }
  const Operand first = source(test.operands[0]);
  const Operand lanes =
      compare_to_lanes(out_, static_cast<Relation>(test.immediate), type, first, source(test.operands[1]));
  return blend(out_, type, lanes, if_true, if_false);
}

}  // namespace fortvec::jit
