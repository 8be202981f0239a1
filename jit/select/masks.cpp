// Masks: in mask registers with AVX-512, and otherwise in vector registers.
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

bool is_wider_than(Writer& out, Type data) {
  return !out.avx512() && data.is_vector() &&
         out.mask_as_integers(data.lanes).element_bytes() > data.element_bytes();
}

Operand to_mask_register(Writer& out, const Operand& bits) {
  return out.define(M::kmovw, kMaskShape, bits.sized(4));
}

Operand on_mask_registers(Writer& out, Mnemonic mnemonic, const Operand& a, const Operand& b) {
  const Operand first = out.reg(a);
  return out.define(mnemonic, kMaskShape, first, out.reg(b));
}

}  // namespace

Operand mask_logic(Writer& out, Op op, Type type, const Operand& a, const Operand& b) {
  if (!out.avx512()) return arithmetic(out, op, out.mask_as_integers(type.lanes), a, b);
  if (op != Op::Not)
    return on_mask_registers(out, op == Op::And ? M::kandw : op == Op::Or ? M::korw : M::kxorw, a, b);
  if (type.lanes < 8) return on_mask_registers(out, M::kxorw, a, out.constant(type, 1));
  return out.define(type.lanes == 8 ? M::knotb : M::knotw, kMaskShape, out.reg(a));
}

Operand mask_and_not(Writer& out, const Operand& mask, const Operand& excluded) {
  if (out.avx512()) return on_mask_registers(out, M::kandnw, excluded, mask);
  return out.packed(M::andnps, mask.size, excluded, mask);
}

Operand lanes_to_mask(Writer& out, Type data, const Operand& lanes) {
  if (!is_wider_than(out, data)) return lanes;
  const Operand mask = out.avx() ? out.define(M::pmovsxdq, vector(2 * lanes.size), lanes)
                                 : out.packed(M::unpcklps, 16, lanes, lanes);
  out.narrow_masks[mask.reg] = lanes;
  return mask;
}

void note_mask(Writer& out, Type type, const Operand& mask) {
  const Type data = type.with_element(Element::I32);
  if (!mask.is_register() || !is_wider_than(out, data)) return;
  out.narrow_masks[mask.reg] = mask_to_lanes(out, data, mask);
}

Operand mask_to_lanes(Writer& out, Type data, const Operand& mask) {
  if (!is_wider_than(out, data)) return mask;
  if (mask.is_immediate()) return mask.sized(bytes_of(data));
  const auto known = out.narrow_masks.find(mask.reg);
  if (known != out.narrow_masks.end()) return known->second;
  return convert(out, data.with_element(Element::I32), out.mask_as_integers(data.lanes), mask);
}

Operand bool_to_lanes(Writer& out, Type data, const Operand& truth) {
  if (out.avx512() && !data.is_vector()) return to_mask_register(out, out.reg(truth));
  const Operand ones = out.update(M::neg, truth);
  if (out.avx512()) return to_mask_register(out, out.update(M::and_, ones, immediate(all_lanes(data.lanes))));
  const int size = out.shape(data).size;
  return size == 4 ? transfer(out, File::Vector, ones) : splat(out, ir::kI32.with_lanes(size / 4), ones);
}

Operand first_lanes(Writer& out, Type type, const Operand& count) {
  if (out.avx512()) {
    if (count.is_immediate()) {
      return immediate(all_lanes(std::min<int64_t>(count.bits, type.lanes)))
          .holding(File::Mask, kMaskShape.size);
    }
    const Operand all = out.reg(immediate(all_lanes(type.lanes), 4));
    return to_mask_register(out, out.define(M::bzhi, general(4), all, out.reg(count).sized(4)));
  }
  const Type halves = ir::kI32.with_lanes(out.shape(type).size / 4);
  int64_t numbers[16];
  for (int half = 0; half < halves.lanes; ++half) numbers[half] = half * type.lanes / halves.lanes;
  const Operand limit = splat(out, halves, count.sized(4));
  return out.packed(M::pcmpgtd, limit.size, limit, out.table(halves, numbers));
}

Operand mask_bits(Writer& out, Type type, const Operand& mask) {
  const Mnemonic mnemonic = out.avx512() ? M::kmovw : by_width(M::movmskps, out.mask_as_integers(type.lanes));
  const Operand bits = out.define(mnemonic, general(8), out.reg(mask));
  out.last().sizes[0] = 4;
  return out.shared(bits);
}

Operand select_lanes(Writer& out, Type type, const Operand& mask, const Operand& if_true,
                     const Operand& if_false) {
  if (!is_mask(type)) return blend(out, type, mask_to_lanes(out, type, mask), if_true, if_false);
  if (if_true.is_immediate() && if_true.bits == 0) return mask_and_not(out, if_false, mask);
  const Operand taken = mask_logic(out, Op::And, type, mask, if_true);
  return mask_logic(out, Op::Or, type, taken, mask_and_not(out, if_false, mask));
}

}  // namespace fortvec::jit
