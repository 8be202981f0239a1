// Conversions between types.
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

struct ConversionRow {
  Element to;
  Element from;
  Mnemonic mnemonic;
  Isa needs;
};

constexpr ConversionRow kVectorRows[] = {
    {Element::F64, Element::F32, M::cvtps2pd, Isa::Sse2},
    {Element::F32, Element::F64, M::cvtpd2ps, Isa::Sse2},
    {Element::F32, Element::I32, M::cvtdq2ps, Isa::Sse2},
    {Element::F64, Element::I32, M::cvtdq2pd, Isa::Sse2},
    {Element::I32, Element::F32, M::cvttps2dq, Isa::Sse2},
    {Element::I32, Element::F64, M::cvttpd2dq, Isa::Sse2},
    {Element::F32, Element::I64, M::cvtqq2ps, Isa::Avx512},
    {Element::F64, Element::I64, M::cvtqq2pd, Isa::Avx512},
    {Element::I64, Element::F32, M::cvttps2qq, Isa::Avx512},
    {Element::I64, Element::F64, M::cvttpd2qq, Isa::Avx512},
    {Element::I64, Element::I32, M::pmovsxdq, Isa::Avx2},
    {Element::I32, Element::I64, M::pmovqd, Isa::Avx512},
};

Operand convert_scalar(Writer& out, Type to, Type from, const Operand& value) {
  const Shape shape = out.shape(to);
  if (from.is_real() && to.is_real()) {
    // The upper lanes come from the operand itself, so the instruction waits for nothing else.
    const Operand held = out.reg(value);
    return out.scalar(from == ir::kF32 ? M::cvtss2sd : M::cvtsd2ss, held.sized(shape.size), held);
  }
  if (from.is_real()) return out.define(by_width(M::cvttss2si, from), shape, out.reg_or_memory(value));
  if (to.is_real()) {
    const Operand zero = out.avx() ? out.constant(to, 0) : out.unshared(out.constant(to, 0));
    return out.scalar(by_width(M::cvtsi2ss, to), zero, value);
  }
  if (shape.size > value.size) return out.define(M::movsxd, shape, out.reg_or_memory(value));
  return out.reg(value).sized(shape.size);
}

Operand convert_vector(Writer& out, Type to, Type from, const Operand& value) {
  const int size = bytes_of(to);
  for (const ConversionRow& row : kVectorRows) {
    if (row.to != to.element || row.from != from.element || out.function().isa < row.needs) continue;
    if (size == value.size) return out.packed_unary(row.mnemonic, size, value);
    return out.define(row.mnemonic, vector(size),
                      size > value.size ? out.reg_or_memory(value) : out.reg(value));
  }
  if (to.is_real() || from.is_real()) {
    const LaneMaker source = lanes_in_scratch(out, from, value, 0);
    return join_lanes(
        out, to, [&](int lane) { return convert_scalar(out, to.scalar(), from.scalar(), source(lane)); });
  }
  const Operand held = out.reg(value);
  if (to.element == Element::I64) {
    return out.packed(M::unpcklps, size, held, arithmetic(out, Op::Sar, from, held, out.constant(from, 31)));
  }
  const Operand upper = held.size == 32 ? upper_half(out, held) : held;
  return out.packed(M::shufps, size, held.sized(16), upper, immediate(0b10'00'10'00));
}

}  // namespace

Operand convert(Writer& out, Type to, Type from, const Operand& value) {
  if (to == from) return out.reg(value);
  if (to.element == Element::Bool) {
    const Operand zero = out.constant(from, 0);
    if (!to.is_vector())
      return flags_to_bool(out, compare_to_flags(out, Relation::NotEqual, from, value, zero));
    return lanes_to_mask(out, from, compare_to_lanes(out, Relation::NotEqual, from, value, zero));
  }
  if (is_mask(from)) {
    return select_lanes(out, to, value, to.is_real() ? out.real(to, 1) : out.constant(to, 1),
                        out.constant(to, 0));
  }
  return to.is_vector() ? convert_vector(out, to, from, value) : convert_scalar(out, to, from, value);
}

Operand transfer(Writer& out, File to, const Operand& value) {
  if (value.is_memory()) return out.reg(value.holding(to, value.size));
  const Operand held = out.reg(value);
  return held.file == to ? held : out.define(held.size == 8 ? M::movq : M::movd, {to, held.size}, held);
}

}  // namespace fortvec::jit
