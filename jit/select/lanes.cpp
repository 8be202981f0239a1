// Between scalars and the lanes of vectors.
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

constexpr int kXmmBytes = 16;

Operand join_in_xmm(Writer& out, Type type, int first, const LaneMaker& lane) {
  const auto next = [&](int offset) { return transfer(out, File::Vector, lane(first + offset)); };
  const int size = bytes_of(type);
  Operand joined = next(0);
  if (type.element_bytes() == 8) {
    const Operand upper = lane(first + 1);
    if (upper.is_memory()) return out.scalar(M::movhps, joined.sized(size), upper);
    return out.packed(M::unpcklpd, size, joined, transfer(out, File::Vector, upper));
  }
  if (out.avx()) {
    for (int offset = 1; offset < type.lanes; ++offset) {
      const Operand value = lane(first + offset);
      joined =
          out.scalar(M::insertps, joined.sized(size),
                     value.is_memory() ? value : transfer(out, File::Vector, value), immediate(offset << 4));
    }
    return joined;
  }
  joined = out.packed(M::unpcklps, 8, joined, next(1));
  if (type.lanes == 2) return joined;
  const Operand third = next(2);
  return join_halves(out, joined, out.packed(M::unpcklps, 8, third, next(3)));
}

Operand join_from(Writer& out, Type type, int first, const LaneMaker& lane) {
  if (bytes_of(type) <= kXmmBytes) return join_in_xmm(out, type, first, lane);
  const Type half = type.with_lanes(type.lanes / 2);
  const Operand lower = join_from(out, half, first, lane);
  return join_halves(out, lower, join_from(out, half, first + half.lanes, lane));
}

Operand xmm_part(Writer& out, const Operand& value, int part) {
  if (part == 0) return value.sized(std::min<int>(value.size, kXmmBytes));
  return out.define(out.avx512() ? M::extractf32x4 : M::extractf128, vector(kXmmBytes), value,
                    immediate(part));
}

// Brings a lane of an xmm to the bottom.
Operand lower_lane(Writer& out, int width, const Operand& part, int lane) {
  if (lane == 0) return part.sized(width);
  if (lane * width == 8) return out.packed(M::unpckhpd, width, part, part);
  return out.packed(M::shufps, width, part, part, immediate(lane));
}

void store_lane(Writer& out, int width, const Operand& part, int lane, const Operand& memory) {
  const Operand target = memory.holding(File::Vector, width);
  if (lane != 0 && width == 8) {
    out.emit({M::movhps, {target, part}});
  } else if (lane != 0 && out.avx()) {
    out.emit({M::extractps, {target, part, immediate(lane)}});
  } else {
    out.emit(move(target, lower_lane(out, width, part, lane)));
  }
}

Operand reduce_mask(Writer& out, Op op, Type type, const Operand& mask) {
  const Operand bits = mask_bits(out, type, mask).sized(4);
  if (op == Op::Xor) return out.update(M::and_, arithmetic(out, Op::PopCount, ir::kI32, bits), immediate(1));
  const bool all = op == Op::And;
  return flags_to_bool(out, compare_to_flags(out, all ? Relation::Equal : Relation::NotEqual, ir::kI32, bits,
                                             immediate(all ? all_lanes(type.lanes) : 0)));
}

}  // namespace

Operand splat(Writer& out, Type type, const Operand& value) {
  if (value.is_immediate()) return out.constant(type, value.bits);
  if (is_mask(type)) return bool_to_lanes(out, type, value);
  const int size = bytes_of(type);
  if (!out.avx()) {
    const Operand low = transfer(out, File::Vector, value);
    return out.packed_unary(M::pshufd, size, low, immediate(value.size == 8 ? 0b01'00'01'00 : 0));
  }
  if (value.is_register() && value.file == File::General) {
    const Operand source = out.avx512() ? value : transfer(out, File::Vector, value);
    return out.define(by_width(M::pbroadcastd, type), vector(size), source);
  }
  const bool two_doubles = value.size == 8 && size == kXmmBytes;
  return out.define(two_doubles ? M::movddup : by_width(M::broadcastss, type), vector(size), value);
}

Operand iota(Writer& out, Type type, int64_t step) {
  int64_t numbers[16];
  for (int lane = 0; lane < type.lanes; ++lane) numbers[lane] = lane * step;
  return out.table(type, numbers);
}

Operand join_lanes(Writer& out, Type type, const LaneMaker& lane) { return join_from(out, type, 0, lane); }

void store_lanes(Writer& out, Type type, const Operand& value, const LaneMaker& memory) {
  const Operand held = out.reg(value);
  const int width = type.element_bytes();
  const int per_part = kXmmBytes / width;
  Operand part;
  for (int lane = 0; lane < type.lanes; ++lane) {
    if (lane % per_part == 0) part = xmm_part(out, held, lane / per_part);
    store_lane(out, width, part, lane % per_part, memory(lane));
  }
}

LaneMaker lanes_in_scratch(Writer& out, Type type, const Operand& value, int scratch) {
  if (value.is_immediate()) return [same = out.constant(type.scalar(), value.bits)](int) { return same; };
  Operand memory = value;
  if (!value.is_memory()) {
    memory = out.scratch(scratch).holding(File::Vector, value.size);
    out.emit(move(memory, value));
  }
  const Shape shape = out.shape(type.scalar());
  return [first = memory.holding(shape.file, shape.size)](int lane) {
    return first.displaced(lane * first.size);
  };
}

Operand extract(Writer& out, Type type, const Operand& value, const Operand& lane) {
  if (is_mask(type)) {
    const Operand shifted = arithmetic(out, Op::Shr, ir::kI64, mask_bits(out, type, value), lane);
    return out.update(M::and_, shifted.sized(4), immediate(1));
  }
  const int width = type.element_bytes();
  const File file = out.shape(type.scalar()).file;
  const Operand held = out.reg(value);
  if (lane.is_immediate()) {
    const int number = lane.bits & (type.lanes - 1);
    const int per_part = kXmmBytes / width;
    return transfer(out, file,
                    lower_lane(out, width, xmm_part(out, held, number / per_part), number % per_part));
  }
  if (held.size >= 32 && (out.avx512() || width == 4)) {
    const Operand chosen =
        out.packed(by_width(M::permps, type), held.size, transfer(out, File::Vector, lane), held);
    return transfer(out, file, chosen.sized(width));
  }
  Operand memory = lanes_in_scratch(out, type, held, 0)(0);
  memory.index = out.update(M::and_, lane, immediate(type.lanes - 1)).reg;
  memory.place.shift = width == 8 ? 3 : 2;
  return out.reg(memory);
}

Operand reduce(Writer& out, Op op, Type type, Operand value) {
  if (is_mask(type)) return reduce_mask(out, op, type, value);
  value = out.reg(value);
  for (; type.lanes > 2; type.lanes /= 2) {
    value = arithmetic(out, op, type.with_lanes(type.lanes / 2), upper_half(out, value),
                       value.sized(value.size / 2));
  }
  const Operand first = extract(out, type, value, immediate(0));
  return arithmetic(out, op, type.scalar(), extract(out, type, value, immediate(1)), first);
}

Operand upper_half(Writer& out, const Operand& value) {
  if (value.is_immediate()) return value.sized(value.size / 2);
  if (value.size == 64) return out.define(M::extractf64x4, vector(32), value, immediate(1));
  return value.size == 32 ? xmm_part(out, value, 1) : lower_lane(out, 8, value, 1);
}

Operand join_halves(Writer& out, const Operand& lower, const Operand& upper) {
  const int size = 2 * lower.size;
  if (size == kXmmBytes) return out.packed(M::unpcklpd, size, lower, upper);
  const Mnemonic mnemonic = size == 64 ? M::insertf64x4 : out.avx512() ? M::insertf32x4 : M::insertf128;
  return out.define(mnemonic, vector(size), lower.sized(size), upper, immediate(1));
}

}  // namespace fortvec::jit
