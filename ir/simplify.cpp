#include "ir/simplify.hpp"

#include <cmath>
#include <optional>

#include "ir/fold.hpp"

namespace fortvec::ir {
namespace {

class Simplifier {
 public:
  Simplifier(Function& function, Leaves& leaves, Instruction& instruction)
      : function_(function), leaves_(leaves), it_(instruction) {}

  Value run() {
    if (is_leaf(it_.op)) return leaves_.get(it_.op, it_.type, wrap(it_.type.element, it_.immediate));
    if (is_memory_access(it_.op)) return memory_access();
    if (!is_pure(it_.op) || it_.operands.empty()) return kNoValue;
    constexpr int kMostRewrites = 4;
    for (int round = 0; round < kMostRewrites; ++round) {
      rewritten_ = false;
      if (const Value result = pure()) return result;
      if (!rewritten_) break;
    }
    return kNoValue;
  }

 private:
  Op op_of(Value value) const { return function_[value].op; }
  Value operand_of(Value value, int index) const { return function_[value].operands[index]; }
  bool is_constant(Value value) const { return op_of(value) == Op::Constant; }
  int64_t bits(Value value) const { return function_[value].immediate; }
  bool equals(Value value, int64_t wanted) const { return is_constant(value) && bits(value) == wanted; }
  bool is_narrow(Value constant) const { return bits(constant) == static_cast<int32_t>(bits(constant)); }
  bool equals_real(Value value, double wanted) const {
    return equals(value, bits_of(it_.type.element, wanted));
  }
  // Whether the value is `something op constant`.
  bool has_constant(Value value, Op op) const {
    return op_of(value) == op && is_constant(operand_of(value, 1));
  }
  // What the value was converted from, if that has the given element.
  Value converted_from(Value value, Element element) const {
    if (op_of(value) != Op::Convert) return kNoValue;
    return function_[operand_of(value, 0)].type.element == element ? operand_of(value, 0) : kNoValue;
  }
  Value constant(uint64_t value) { return leaves_.constant(it_.type, static_cast<int64_t>(value)); }

  Value become(Op op, Operands operands, int64_t immediate = 0) {
    it_.op = op;
    it_.operands = std::move(operands);
    it_.immediate = immediate;
    rewritten_ = true;
    return kNoValue;
  }
  Value become_compare(Relation relation, Value left, Value right) {
    return become(Op::Compare, {left, right}, static_cast<int64_t>(relation));
  }

  Value memory_access() {
    const size_t mask = mask_position(it_.op);
    if (mask < it_.operands.size() && is_constant(it_.operands[mask])) {
      if (bits(it_.operands[mask]) == 0) return has_trait(it_.op, kReads) ? constant(0) : kNoValue;
      it_.operands.erase(mask);
      if (it_.op == Op::LoadExpand) it_.op = Op::Load;
      if (it_.op == Op::StoreCompress) it_.op = Op::Store;
    }
    if (it_.op == Op::LoadStrided || it_.op == Op::StoreStrided) {
      const Type moved = it_.op == Op::LoadStrided ? it_.type : function_[it_.operands[2]].type;
      if (equals(it_.operands[1], moved.element_bytes())) {
        it_.op = it_.op == Op::LoadStrided ? Op::Load : Op::Store;
        it_.operands.erase(1);
      }
    }
    return kNoValue;
  }

  Value folded() {
    std::array<int64_t, 3> values{};
    if (it_.operands.size() > values.size()) return kNoValue;
    for (size_t index = 0; index < it_.operands.size(); ++index) {
      if (!is_constant(it_.operands[index])) return kNoValue;
      values[index] = bits(it_.operands[index]);
    }
    const std::optional<int64_t> result = fold(it_, function_[it_.operands[0]].type.element, values);
    return result ? constant(*result) : kNoValue;
  }

  Value pure() {
    if (const Value result = folded()) return result;
    Value a = it_.operands[0];
    Value b = it_.operands.size() > 1 ? it_.operands[1] : kNoValue;
    const bool commutes =
        has_trait(it_.op, kCommutes) || (it_.type.is_integer() && (it_.op == Op::Min || it_.op == Op::Max));
    if (commutes && is_constant(a)) {
      std::swap(a, b);
      it_.operands = {a, b};
    }
    switch (it_.op) {
      case Op::Add:
      case Op::Sub: return sum(a, b);
      case Op::Mul: return it_.type.is_real() ? real_product(a, b) : integer_product(a, b);
      case Op::Div: return it_.type.is_real() ? real_quotient(a, b) : integer_quotient(a, b);
      case Op::Rem: return equals(b, 1) || equals(b, -1) ? constant(0) : kNoValue;
      case Op::Neg: return op_of(a) == Op::Neg ? operand_of(a, 0) : kNoValue;
      case Op::Abs:
        return op_of(a) == Op::Neg || op_of(a) == Op::Abs ? become(Op::Abs, {operand_of(a, 0)}) : kNoValue;
      case Op::Min:
      case Op::Max: return a == b ? a : kNoValue;
      case Op::And:
      case Op::Or:
      case Op::Xor: return bitwise(a, b);
      case Op::Not: return complement(a);
      case Op::Shl:
      case Op::Shr:
      case Op::Sar: return equals(b, 0) || equals(a, 0) ? a : kNoValue;
      case Op::Compare: return comparison(static_cast<Relation>(it_.immediate), a, b);
      case Op::Select: return selection(a, b, it_.operands[2]);
      case Op::Convert: return conversion(a);
      case Op::Bitcast: return op_of(a) == Op::Bitcast ? operand_of(a, 0) : kNoValue;
      case Op::Fence:
        return function_.fast_math && it_.type.is_real() && op_of(a) != Op::Fence ? kNoValue : a;
      default: return across_lanes(a, b);
    }
  }

  Value sum(Value a, Value b) {
    const bool adds = it_.op == Op::Add;
    if (op_of(b) == Op::Neg) return become(adds ? Op::Sub : Op::Add, {a, operand_of(b, 0)});
    if (adds && op_of(a) == Op::Neg) return become(Op::Sub, {b, operand_of(a, 0)});
    if (it_.type.is_real()) return equals_real(b, adds ? -0.0 : 0.0) ? a : kNoValue;
    return adds ? integer_sum(a, b) : integer_difference(a, b);
  }

  // Linear forms take it that adding a small constant to an I32 does not wrap, so none may come of wrapping.
  bool fits(uint64_t sum) const {
    return wrap(it_.type.element, static_cast<int64_t>(sum)) == static_cast<int64_t>(sum);
  }

  Value integer_sum(Value a, Value b) {
    if (op_of(a) == Op::Sub && operand_of(a, 1) == b) return operand_of(a, 0);
    if (op_of(b) == Op::Sub && operand_of(b, 1) == a) return operand_of(b, 0);
    if (!is_constant(b)) return kNoValue;
    const uint64_t addend = bits(b);
    if (addend == 0) return a;
    if (has_constant(a, Op::Add) && fits(addend + bits(operand_of(a, 1)))) {
      return become(Op::Add, {operand_of(a, 0), constant(addend + bits(operand_of(a, 1)))});
    }
    if (op_of(a) == Op::Sub && is_constant(operand_of(a, 0)) && fits(addend + bits(operand_of(a, 0)))) {
      return become(Op::Sub, {constant(addend + bits(operand_of(a, 0))), operand_of(a, 1)});
    }
    return kNoValue;
  }

  Value integer_difference(Value a, Value b) {
    if (a == b) return constant(0);
    if (is_constant(b)) return become(Op::Add, {a, constant(-static_cast<uint64_t>(bits(b)))});
    if (equals(a, 0)) return become(Op::Neg, {b});
    if (op_of(a) == Op::Add && operand_of(a, 0) == b) return operand_of(a, 1);
    if (op_of(a) == Op::Add && operand_of(a, 1) == b) return operand_of(a, 0);
    if (op_of(b) == Op::Sub && operand_of(b, 0) == a) return operand_of(b, 1);
    if (is_constant(a) && has_constant(b, Op::Add)) {
      const uint64_t minuend = static_cast<uint64_t>(bits(a)) - bits(operand_of(b, 1));
      if (fits(minuend)) return become(Op::Sub, {constant(minuend), operand_of(b, 0)});
    }
    return kNoValue;
  }

  Value integer_product(Value a, Value b) {
    if (!is_constant(b)) return kNoValue;
    const uint64_t factor = bits(b);
    if (factor <= 1) return factor == 0 ? b : a;
    if (equals(b, -1)) return become(Op::Neg, {a});
    if (has_constant(a, Op::Mul)) {
      return become(Op::Mul, {operand_of(a, 0), constant(factor * bits(operand_of(a, 1)))});
    }
    return kNoValue;
  }

  Value integer_quotient(Value a, Value b) {
    if (equals(b, -1)) return become(Op::Neg, {a});
    return equals(b, 1) ? a : kNoValue;
  }

  Value real_product(Value a, Value b) {
    if (equals_real(b, -1)) return become(Op::Neg, {a});
    return equals_real(b, 1) ? a : kNoValue;
  }

  // The reciprocal of a power of two is exact, so long as it is in range.
  Value real_quotient(Value a, Value b) {
    if (!is_constant(b)) return kNoValue;
    const double divisor = real_of(it_.type.element, bits(b));
    constexpr int kSafeExponent = 120;
    int exponent = 0;
    if (std::fabs(std::frexp(divisor, &exponent)) != 0.5 || std::abs(exponent) > kSafeExponent)
      return kNoValue;
    return become(Op::Mul, {a, leaves_.real(it_.type, 1 / divisor)});
  }

  Value bitwise(Value a, Value b) {
    if (a == b) return it_.op == Op::Xor ? constant(0) : a;
    if (equals(b, 0)) return it_.op == Op::And ? b : a;
    if (equals(b, wrap(it_.type.element, -1))) {
      if (it_.op == Op::Xor) return become(Op::Not, {a});
      return it_.op == Op::And ? a : b;
    }
    if (it_.op == Op::Xor) return kNoValue;
    if (op_of(a) == it_.op && (operand_of(a, 0) == b || operand_of(a, 1) == b)) return a;
    if (op_of(b) == it_.op && (operand_of(b, 0) == a || operand_of(b, 1) == a)) return b;
    const bool opposite =
        (op_of(a) == Op::Not && operand_of(a, 0) == b) || (op_of(b) == Op::Not && operand_of(b, 0) == a);
    return opposite ? constant(it_.op == Op::And ? 0 : -1) : kNoValue;
  }

  Value complement(Value a) {
    if (op_of(a) == Op::Not) return operand_of(a, 0);
    if (op_of(a) != Op::Compare) return kNoValue;
    const auto relation = static_cast<Relation>(function_[a].immediate);
    if (function_[operand_of(a, 0)].type.is_real() && relation > Relation::NotEqual) return kNoValue;
    // For vectors, AVX2 would make the opposite from this one in any case.
    const bool is_direct =
        relation == Relation::Equal || relation == Relation::Less || relation == Relation::Greater;
    if (it_.type.is_vector() && is_direct) return kNoValue;
    return become_compare(negated(relation), operand_of(a, 0), operand_of(a, 1));
  }

  // The comparison's result were its first operand the given constant.
  bool holds_for(int64_t left, Value right) const {
    return *fold(it_, function_[right].type.element, {left, bits(right)}) != 0;
  }

  Value comparison(Relation relation, Value a, Value b) {
    if (is_constant(a) && !is_unsigned(relation)) return become_compare(mirrored(relation), b, a);
    const Type compared = function_[a].type;
    if (compared.is_real()) return kNoValue;
    if (a == b) return constant(*fold(it_, compared.element, {}));
    if (!is_constant(b)) return kNoValue;
    if (const Value flag = converted_from(a, Element::Bool)) {
      return either(flag, holds_for(1, b), holds_for(0, b));
    }
    if (op_of(a) == Op::Select && is_constant(operand_of(a, 1)) && is_constant(operand_of(a, 2))) {
      return either(operand_of(a, 0), holds_for(bits(operand_of(a, 1)), b),
                    holds_for(bits(operand_of(a, 2)), b));
    }
    if (has_constant(a, Op::Max) && relation == Relation::Greater && bits(b) >= bits(operand_of(a, 1))) {
      return become_compare(relation, operand_of(a, 0), b);
    }
    // A widened I32 is too far from the ends of its range to wrap.
    if (compared == kI64 && !is_unsigned(relation) && has_constant(a, Op::Add) && is_narrow(b) &&
        is_narrow(operand_of(a, 1)) && converted_from(operand_of(a, 0), Element::I32) != kNoValue) {
      const Value bound = leaves_.constant(kI64, bits(b) - bits(operand_of(a, 1)));
      return become_compare(relation, operand_of(a, 0), bound);
    }
    if (relation <= Relation::NotEqual && equals(b, 0) && op_of(a) == Op::Sub) {
      return become_compare(relation, operand_of(a, 0), operand_of(a, 1));
    }
    return kNoValue;
  }

  Value either(Value flag, bool if_true, bool if_false) {
    if (if_true == if_false) return constant(if_true ? 1 : 0);
    return if_true ? flag : become(Op::Not, {flag});
  }

  Value selection(Value condition, Value a, Value b) {
    if (is_constant(condition)) return bits(condition) != 0 ? a : b;
    if (a == b) return a;
    if (op_of(condition) == Op::Not) return become(Op::Select, {operand_of(condition, 0), b, a});
    if (op_of(a) == Op::Select && operand_of(a, 0) == condition) {
      return become(Op::Select, {condition, operand_of(a, 1), b});
    }
    if (op_of(b) == Op::Select && operand_of(b, 0) == condition) {
      return become(Op::Select, {condition, a, operand_of(b, 2)});
    }
    if (it_.type.element == Element::Bool) {
      if (is_constant(a) && is_constant(b)) return either(condition, bits(a) != 0, bits(b) != 0);
      if (equals(b, 0)) return become(Op::And, {condition, a});
      return equals(a, 1) ? become(Op::Or, {condition, b}) : kNoValue;
    }
    if (it_.type.is_integer() && equals(a, 1) && equals(b, 0)) return become(Op::Convert, {condition});
    return op_of(condition) == Op::Compare ? extremum(condition, a, b) : kNoValue;
  }

  Value extremum(Value condition, Value a, Value b) {
    auto relation = static_cast<Relation>(function_[condition].immediate);
    const Operands& compared = function_[condition].operands;
    if (compared == Operands{b, a}) {
      relation = mirrored(relation);
    } else if (compared != Operands{a, b}) {
      return kNoValue;
    }
    const bool ties_agree = it_.type.is_integer();
    if (relation == Relation::Less || (ties_agree && relation == Relation::LessEqual)) {
      return become(Op::Min, {a, b});
    }
    if (relation == Relation::Greater || (ties_agree && relation == Relation::GreaterEqual)) {
      return become(Op::Max, {a, b});
    }
    return kNoValue;
  }

  Value conversion(Value a) {
    const Type from = function_[a].type;
    if (from == it_.type) return a;
    if (op_of(a) != Op::Convert) return kNoValue;
    const Value original = operand_of(a, 0);
    const Element first = function_[original].type.element;
    const bool was_exact = (first == Element::Bool && from.is_integer() && !it_.type.is_real()) ||
                           (first == Element::I32 && from.element == Element::I64) ||
                           (first == Element::F32 && from.element == Element::F64);
    return was_exact ? become(Op::Convert, {original}) : kNoValue;
  }

  Value across_lanes(Value a, Value b) {
    switch (it_.op) {
      case Op::Splat: return function_[a].type == it_.type ? a : kNoValue;
      case Op::FirstLanes:
        if (equals(a, 0)) return constant(0);
        return is_constant(a) && bits(a) >= it_.type.lanes ? constant(1) : kNoValue;
      case Op::Extract:
        if (is_constant(a)) return constant(bits(a));
        return op_of(a) == Op::Splat ? operand_of(a, 0) : kNoValue;
      case Op::Shuffle: {
        const bool uniform = a == b && (is_constant(a) || op_of(a) == Op::Splat);
        return uniform && function_[a].type == it_.type ? a : kNoValue;
      }
      case Op::MaskBits: return equals(a, 0) ? constant(0) : kNoValue;
      default: return kNoValue;
    }
  }

  Function& function_;
  Leaves& leaves_;
  Instruction& it_;
  bool rewritten_ = false;
};

}  // namespace

Value simplify(Function& function, Leaves& leaves, Instruction& instruction) {
  return Simplifier(function, leaves, instruction).run();
}

}  // namespace fortvec::ir
