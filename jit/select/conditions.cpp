// Comparisons, and choices by their results.
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

// By Relation.
constexpr Condition kIntegerConditions[] = {
    Condition::Equal,   Condition::NotEqual,     Condition::Less,  Condition::LessEqual,
    Condition::Greater, Condition::GreaterEqual, Condition::Below, Condition::AboveEqual};
constexpr int kRealPredicates[] = {0, 4, 1, 2, 14, 13};         // of cmppd; the last two need AVX
constexpr int kIntegerPredicates[] = {0, 4, 1, 2, 6, 5, 1, 5};  // of vpcmpd, and the last two of vpcmpud

void mirror(Relation& relation, Operand& a, Operand& b) {
  relation = ir::mirrored(relation);
  std::swap(a, b);
}

// After ucomisd, Above and AboveEqual are false for NaN.
Condition compare_reals_to_flags(Writer& out, Relation relation, Type type, Operand a, Operand b) {
  if (relation == Relation::Less || relation == Relation::LessEqual) mirror(relation, a, b);
  const Operand first = out.reg(a);
  out.emit({by_width(M::ucomiss, type), {first, out.reg_or_memory(b)}});
  switch (relation) {
    case Relation::Equal: return Condition::RealEqual;
    case Relation::NotEqual: return Condition::RealNotEqual;
    case Relation::Greater: return Condition::Above;
    default: return Condition::AboveEqual;
  }
}

Operand set_byte(Writer& out, Condition condition) {
  const Operand result = out.define(M::set, general(4));
  out.last().condition = condition;
  out.last().sizes[0] = 1;
  return result;
}

Operand move_if(Writer& out, Condition condition, const Operand& if_true, const Operand& if_false) {
  const Operand result = out.update(M::cmov, if_false, if_true);
  out.last().condition = condition;
  return result;
}

// A half-filled xmm has lanes beyond the vector's own, which must not show in the mask.
Operand compare_into_mask_register(Writer& out, Mnemonic mnemonic, int predicate, Type type, const Operand& a,
                                   const Operand& b) {
  const Operand first = out.reg(type.is_vector() ? out.whole(a, a.size) : a);
  const Operand second = type.is_vector() ? out.whole(b, b.size) : out.reg_or_memory(b);
  const Reg own = type.is_vector() && a.size < 16
                      ? out.reg(out.constant(type.with_element(Element::Bool), 1)).reg
                      : kNoReg;
  const Operand mask = out.define(mnemonic, kMaskShape, first, second, immediate(predicate));
  out.last().regs[Instruction::kMask] = own;
  return mask;
}

Operand compare_reals(Writer& out, Relation relation, Type type, Operand a, Operand b) {
  const bool greater = relation == Relation::Greater || relation == Relation::GreaterEqual;
  if (out.avx() ? a.is_memory() : greater) mirror(relation, a, b);
  const Mnemonic mnemonic = by_type(M::cmpss, type);
  const int predicate = kRealPredicates[static_cast<int>(relation)];
  if (out.avx512()) return compare_into_mask_register(out, mnemonic, predicate, type, a, b);
  return type.is_vector() ? out.packed(mnemonic, a.size, a, b, immediate(predicate))
                          : out.scalar(mnemonic, a, b, immediate(predicate));
}

// SSE2 compares 32-bit halves only. Where the upper halves are equal, the borrow of b - a decides.
Operand compare_halves(Writer& out, bool equality, const Operand& a, const Operand& b) {
  const Operand equal = out.packed(M::pcmpeqd, 16, a, b);
  if (equality)
    return out.packed(M::pand, 16, out.packed_unary(M::pshufd, 16, equal, immediate(0b10'11'00'01)), equal);
  const Operand borrow = out.packed(M::pand, 16, equal, out.packed(M::psubq, 16, b, a));
  const Operand greater = out.packed(M::por, 16, borrow, out.packed(M::pcmpgtd, 16, a, b));
  return out.packed_unary(M::pshufd, 16, greater, immediate(0b11'11'01'01));
}

// Before AVX-512 there are only signed = and >.
Operand compare_integers(Writer& out, Relation relation, Type type, const Operand& a, const Operand& b) {
  switch (relation) {
    case Relation::Equal:
    case Relation::Greater: {
      const bool equality = relation == Relation::Equal;
      if (type.element == Element::I64 && !out.avx()) return compare_halves(out, equality, a, b);
      return out.packed(by_width(equality ? M::pcmpeqd : M::pcmpgtd, type), a.size, a, b);
    }
    case Relation::Less: return compare_integers(out, Relation::Greater, type, b, a);
    case Relation::Below: {
      const Operand sign = out.constant(type, type.element == Element::I64 ? INT64_MIN : INT32_MIN);
      const Operand first = arithmetic(out, Op::Xor, type, a, sign);
      return compare_integers(out, Relation::Less, type, first, arithmetic(out, Op::Xor, type, b, sign));
    }
    default: return arithmetic(out, Op::Not, type, compare_integers(out, ir::negated(relation), type, a, b));
  }
}

bool is_zero(const Operand& operand) { return operand.is_immediate() && operand.bits == 0; }

Operand blend_by_mask_register(Writer& out, Type type, const Operand& mask, const Operand& if_true,
                               const Operand& if_false) {
  const int size = bytes_of(type);
  const Reg held = out.reg(mask).reg;
  const bool zeroing = is_zero(if_false);
  const Operand result = zeroing ? out.packed_unary(by_width(M::movups, type), size, if_true)
                                 : out.packed(by_width(M::blendmps, type), size, if_false, if_true);
  out.last().regs[Instruction::kMask] = held;
  out.last().zeroing = zeroing;
  return result;
}

}  // namespace

Condition compare_to_flags(Writer& out, Relation relation, Type type, Operand a, Operand b) {
  if (type.is_real()) return compare_reals_to_flags(out, relation, type, a, b);
  if (a.is_immediate() && !ir::is_unsigned(relation)) mirror(relation, a, b);
  b = out.any(b);
  out.emit({M::cmp, {b.is_memory() ? out.reg(a) : out.reg_or_memory(a), b}});
  return kIntegerConditions[static_cast<int>(relation)];
}

Operand flags_to_bool(Writer& out, Condition condition) {
  Operand byte;
  if (condition == Condition::RealEqual || condition == Condition::RealNotEqual) {
    const bool equal = condition == Condition::RealEqual;
    const Operand zero = set_byte(out, equal ? Condition::Equal : Condition::NotEqual);
    const Operand order = set_byte(out, equal ? Condition::NoParity : Condition::Parity);
    byte = out.update(equal ? M::and_ : M::or_, zero, order);
  } else {
    byte = set_byte(out, condition);
  }
  return out.define(M::movzx, general(4), byte.sized(1));
}

Operand select_by_flags(Writer& out, Condition condition, const Operand& if_true, const Operand& if_false) {
  if (condition == Condition::RealEqual)
    return select_by_flags(out, Condition::RealNotEqual, if_false, if_true);
  const Operand chosen = out.reg_or_memory(if_true);
  if (condition != Condition::RealNotEqual) return move_if(out, condition, chosen, if_false);
  return move_if(out, Condition::Parity, chosen, move_if(out, Condition::NotEqual, chosen, if_false));
}

Operand compare_to_lanes(Writer& out, Relation relation, Type type, Operand a, Operand b) {
  if (type.is_real()) return compare_reals(out, relation, type, a, b);
  if (!out.avx512()) return compare_integers(out, relation, type, a, b);
  if (a.is_memory() && !ir::is_unsigned(relation)) mirror(relation, a, b);
  const Mnemonic mnemonic = by_width(ir::is_unsigned(relation) ? M::pcmpud : M::pcmpd, type);
  return compare_into_mask_register(out, mnemonic, kIntegerPredicates[static_cast<int>(relation)], type, a,
                                    b);
}

Operand blend(Writer& out, Type type, const Operand& lanes, const Operand& if_true, const Operand& if_false) {
  if (out.avx512()) return blend_by_mask_register(out, type, lanes, if_true, if_false);
  const int size = bytes_of(type);
  if (is_zero(if_false)) return out.packed(M::andps, size, lanes, if_true);
  if (is_zero(if_true)) return out.packed(M::andnps, size, lanes, if_false);
  if (out.avx())
    return out.packed(by_width(M::blendvps, type), size, if_false, if_true, out.whole(lanes, size));
  const Operand taken = out.packed(M::andps, size, if_true, lanes);
  return out.packed(M::orps, size, taken, out.packed(M::andnps, size, lanes, if_false));
}

}  // namespace fortvec::jit
