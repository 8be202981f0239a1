// Loads and stores of vectors. None touches memory for an inactive lane, or beyond its first and last
// elements.
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

// With more, even AMD's slow masked store is quicker.
constexpr int kMostLanesStoredApart = 4;

int shift_for(Type type) { return type.element_bytes() == 8 ? 3 : 2; }

// The same address, with the index free for another use.
Operand without_index(Writer& out, const Operand& memory) {
  return memory.index == kNoReg ? memory : memory_at(out.address_of(memory).reg);
}

// An inactive lane is sent to a harmless address, so there is no branch to mispredict.
LaneMaker diverted(Writer& out, const VectorAccess& access, const LaneMaker& memory) {
  const Operand bits = mask_bits(out, access.type.with_element(Element::Bool), access.mask).sized(4);
  const Operand harmless =
      out.address_of(access.value ? out.scratch(2) : out.pool().constant({"\0\0\0\0\0\0\0\0", 8}));
  return [&out, bits, harmless, memory](int lane) {
    const Operand address = out.address_of(memory(lane));
    out.emit({M::test, {bits, immediate(1 << lane)}});
    return memory_at(select_by_flags(out, Condition::Equal, harmless, address).reg);
  };
}

// Takes fewer operations than inserting the lanes, so more loads are in flight when they miss the cache.
// Four lanes at a time need only three mask registers.
Operand load_by_broadcasts(Writer& out, int first, int lanes, const LaneMaker& memory) {
  if (lanes > 4) {
    const Operand lower = load_by_broadcasts(out, first, lanes / 2, memory);
    return join_halves(out, lower, load_by_broadcasts(out, first + lanes / 2, lanes / 2, memory));
  }
  Operand joined = out.define(M::broadcastsd, vector(32), memory(first).holding(File::Vector, 8));
  for (int lane = 1; lane < lanes; ++lane) {
    const Reg mask = out.reg(immediate(1 << lane).holding(File::Mask, kMaskShape.size)).reg;
    joined = out.update(M::broadcastsd, joined, memory(first + lane).holding(File::Vector, 8));
    out.last().regs[Instruction::kMask] = mask;
  }
  return joined;
}

Operand load_lanes(Writer& out, Type type, const LaneMaker& memory) {
  const int width = type.element_bytes();
  if (out.avx512() && width == 8 && type.lanes >= 4) return load_by_broadcasts(out, 0, type.lanes, memory);
  return join_lanes(out, type, [&](int lane) { return memory(lane).holding(File::Vector, width); });
}

Operand load_pairs_of_doubles(Writer& out, int first, int pairs, const LaneMaker& memory) {
  if (pairs == 1) return memory(first).holding(File::Vector, 16);
  const Operand lower = out.reg(load_pairs_of_doubles(out, first, pairs / 2, memory));
  return join_halves(out, lower, load_pairs_of_doubles(out, first + pairs / 2, pairs / 2, memory));
}

Operand load_with_next(Writer& out, const VectorAccess& access, const LaneMaker& memory) {
  const Type type = access.type;
  const int pairs = type.lanes / 2;
  const auto load_pairs = [&](int first) {
    if (type.element_bytes() == 8) return load_pairs_of_doubles(out, first, pairs, memory);
    return load_lanes(out, ir::kF64.with_lanes(pairs), [&](int lane) { return memory(first + lane); });
  };
  const Operand lower = load_pairs(0);
  const Operand upper = load_pairs(pairs);
  const auto alternate = [&](int phase) {
    Pattern pattern(type.lanes);
    for (int lane = 0; lane < type.lanes; ++lane) pattern[lane] = 2 * lane + phase;
    return shuffle(out, type, lower, upper, pattern);
  };
  const Operand own = alternate(0);
  *access.next = alternate(1);
  return own;
}

Operand access_by_lanes(Writer& out, const VectorAccess& access, LaneMaker memory) {
  if (access.mask) memory = diverted(out, access, memory);
  if (access.value) {
    store_lanes(out, access.type, access.value, memory);
    return {};
  }
  if (access.next != nullptr && access.type.lanes >= 4) return load_with_next(out, access, memory);
  return load_lanes(out, access.type, memory);
}

Operand access_with_constant_stride(Writer& out, const VectorAccess& access, int64_t stride) {
  return access_by_lanes(out, access, [&](int lane) { return access.memory.displaced(lane * stride); });
}

Operand access_under_mask_register(Writer& out, Mnemonic mnemonic, const VectorAccess& access) {
  const Reg mask = out.reg(access.mask).reg;
  const Operand memory = access.memory.sized(std::max(16, bytes_of(access.type)));
  Operand result;
  if (access.value) {
    out.emit({mnemonic, {memory, out.reg(access.value)}});
  } else {
    result = out.define(mnemonic, out.shape(access.type), memory);
    out.last().zeroing = true;
  }
  out.last().regs[Instruction::kMask] = mask;
  return result;
}

Operand access_under_vector_mask(Writer& out, const VectorAccess& access) {
  const int size = bytes_of(access.type);
  Operand lanes = out.reg(mask_to_lanes(out, access.type, access.mask));
  if (size < 16) lanes = out.define(M::movq, vector(16), lanes);  // clears the two lanes that are not ours
  const Mnemonic mnemonic = by_width(M::maskmovps, access.type);
  const Operand memory = access.memory.sized(lanes.size);
  if (!access.value) return out.define(mnemonic, vector(size), lanes, memory);
  out.emit({mnemonic, {memory, lanes, out.reg(access.value)}});
  return {};
}

// As in `diverted`, but all the lanes share one address.
void store_active_lanes(Writer& out, const VectorAccess& access) {
  const Operand bits = mask_bits(out, access.type.with_element(Element::Bool), access.mask).sized(4);
  const Operand start = out.address_of(access.memory);
  const Operand harmless = out.address_of(out.scratch(2));
  store_lanes(out, access.type, access.value, [&](int lane) {
    out.emit({M::test, {bits, immediate(1 << lane)}});
    return memory_at(select_by_flags(out, Condition::Equal, harmless, start).reg,
                     lane * access.type.element_bytes());
  });
}

Operand reversed(Writer& out, Type type, const Operand& value) {
  if (!value) return {};
  Pattern pattern(type.lanes);
  for (int lane = 0; lane < type.lanes; ++lane) pattern[lane] = type.lanes - 1 - lane;
  const Operand held = out.reg(value);
  return shuffle(out, type, held, held, pattern);
}

Operand access_backwards(Writer& out, VectorAccess access) {
  const Type type = access.type;
  access.memory = access.memory.displaced(type.element_bytes() - bytes_of(type));
  access.mask = reversed(out, type.with_element(Element::Bool), access.mask);
  access.value = reversed(out, type, access.value);
  return reversed(out, type, access_consecutive(out, access));
}

// Where whole vectors start, counted in elements from lane 0, so as to cover just the span of the lanes.
std::vector<int> windows_over(int lanes, int step) {
  const int lowest = std::min(0, (lanes - 1) * step);
  const int last = std::max(0, (lanes - 1) * step) - lanes + 1;
  std::vector<int> starts;
  for (int start = lowest; start < last; start += lanes) starts.push_back(start);
  starts.push_back(last);
  return starts;
}

Operand load_by_windows(Writer& out, const VectorAccess& access, int step) {
  const Type type = access.type;
  const auto window_at = [&](int start) {
    return out.reg(
        access.memory.displaced(start * type.element_bytes()).holding(File::Vector, bytes_of(type)));
  };
  const std::vector<int> starts = windows_over(type.lanes, step);
  Operand result = window_at(starts[0]);
  Pattern pattern(type.lanes);
  for (size_t window = 1; window < starts.size(); ++window) {
    for (int lane = 0; lane < type.lanes; ++lane) {
      const int early = lane * step - starts[0];
      const int late = lane * step - starts[window];
      if (window == 1 && early < type.lanes) {
        pattern[lane] = early;
      } else {
        pattern[lane] = late >= 0 && late < type.lanes ? type.lanes + late : lane;
      }
    }
    result = shuffle(out, type, result, window_at(starts[window]), pattern);
  }
  return result;
}

void store_by_windows(Writer& out, const VectorAccess& access, int step) {
  const Type type = access.type;
  const Operand value = out.reg(access.value);
  for (int start : windows_over(type.lanes, step)) {
    Pattern pattern(type.lanes);
    int64_t written = 0;
    for (int lane = 0; lane < type.lanes; ++lane) {
      const int place = lane * step - start;
      if (place < 0 || place >= type.lanes) continue;
      pattern[place] = lane;
      written |= 1 << place;
    }
    access_consecutive(out, {type, access.memory.displaced(start * type.element_bytes()),
                             immediate(written).holding(File::Mask, kMaskShape.size),
                             shuffle(out, type, value, value, pattern)});
  }
}

// Under a mask the instruction beats diverting each lane, even where it is slow.
bool takes_hardware(Writer& out, const VectorAccess& access) {
  const bool exists = access.value ? out.avx512() : out.avx();
  return exists && access.type.lanes >= 4 && (access.hardware_gather || access.mask);
}

// The instruction clears its mask, so it gets one of its own.
Operand gather_or_scatter(Writer& out, const VectorAccess& access, Type index_type, const Operand& indices,
                          int shift) {
  const Type type = access.type;
  Operand memory = access.memory.reg != kNoReg && access.memory.index == kNoReg
                       ? access.memory
                       : memory_at(out.address_of(access.memory).reg);
  memory.size = 0;
  memory.index = out.reg(indices).reg;
  memory.place.shift = shift;
  memory.place.index_size = std::max(16, bytes_of(index_type));
  Operand mask =
      mask_to_lanes(out, type, access.mask ? access.mask : out.constant(type.with_element(Element::Bool), 1));
  mask =
      mask.is_immediate() ? out.unshared(mask) : out.define(move(mask, mask).mnemonic, shape_of(mask), mask);
  const Mnemonic first = access.value ? M::scatterdps : M::gatherdps;
  const Mnemonic mnemonic = by_width(first + (index_type.element == Element::I64 ? 2 : 0), type);
  Operand result;
  if (access.value) {
    out.emit({mnemonic, {memory, out.reg(access.value)}});
  } else {
    result =
        out.update(mnemonic, out.unshared(out.constant(type, 0)), memory, out.avx512() ? Operand{} : mask);
  }
  if (out.avx512()) out.last().regs[Instruction::kMask] = mask.reg;
  return result;
}

Operand access_with_known_stride(Writer& out, const VectorAccess& access, int64_t stride) {
  const Type type = access.type;
  const int width = type.element_bytes();
  if (stride == width) return access_consecutive(out, access);
  if (stride == -width && (!access.mask || out.avx())) return access_backwards(out, access);
  if (!access.mask && stride != 0 && stride % width == 0) {
    const int64_t reach = std::abs(stride / width);
    if (!access.value && 2 * reach <= type.lanes && (out.avx512() || reach <= 3)) {
      return load_by_windows(out, access, stride / width);
    }
    if (access.value && out.avx512() && 4 * reach <= type.lanes) {
      store_by_windows(out, access, stride / width);
      return {};
    }
  }
  if (!takes_hardware(out, access)) return access_with_constant_stride(out, access, stride);
  const Type offsets = type.with_element(Element::I32);
  return gather_or_scatter(out, access, offsets, iota(out, offsets, stride), 0);
}

// For each mask, a byte for each 32 bits of a ymm. Its low bits say where those come from as the active lanes
// are unpacked. Its sign says whether they are within the packed elements.
std::string expansion_table(Type type) {
  const int words = type.element_bytes() / 4;
  std::string table(size_t{8} << type.lanes, '\0');
  for (int mask = 0; mask < 1 << type.lanes; ++mask) {
    char* const row = &table[8 * mask];
    for (int spread = 0, packed = 0; spread < type.lanes * words; ++spread) {
      if (((mask >> (spread / words)) & 1) == 0) continue;
      row[spread] |= static_cast<char>(packed);
      row[packed++] |= '\x80';
    }
  }
  return table;
}

// For each mask, a byte for each 32 bits of a ymm, which says where those come from. If the active lanes fill
// an xmm, the lower half has the first of them and the upper half the last. Otherwise the lower half has the
// first, the middle and the last one.
std::string compression_table(Type type) {
  const int words = type.element_bytes() / 4;
  std::string table(size_t{8} << type.lanes, '\0');
  for (int mask = 1; mask < 1 << type.lanes; ++mask) {
    std::string active;
    for (int word = 0; word < type.lanes * words; ++word) {
      if (((mask >> (word / words)) & 1) != 0) active += static_cast<char>(word);
    }
    const size_t count = active.size();
    const std::string row = count >= 4 ? active.substr(0, 4) + active.substr(count - 4)
                                       : std::string{active.front(), active[count / 2], active.back()};
    table.replace(size_t{8} * mask, row.size(), row);
  }
  return table;
}

Operand row_of(Writer& out, const std::string& table, const Operand& bits) {
  const Reg start = out.address_of(out.pool().constant(table)).reg;
  return out.define(M::pmovsxbd, vector(32), memory_at(start, 0, bits.reg, 3));
}

// By plain stores that overlap, since AMD's masked ones are slow. Those not needed go to the frame.
void compress_by_table(Writer& out, const VectorAccess& access, const Operand& bits) {
  const Type type = access.type;
  const int width = type.element_bytes();
  const int shift = shift_for(type);
  const Operand packed =
      out.packed(M::permps, 32, row_of(out, compression_table(type), bits), out.reg(access.value));
  const Operand count = arithmetic(out, Op::PopCount, ir::kI64, bits);
  const Operand start = out.address_of(access.memory);
  const Operand harmless = out.address_of(out.scratch(2).displaced(16));
  const auto start_if = [&](Relation relation, const Operand& number, int limit) {
    return select_by_flags(out, compare_to_flags(out, relation, ir::kI64, number, immediate(limit)), start,
                           harmless)
        .reg;
  };
  const Reg many = start_if(Relation::GreaterEqual, count, 16 / width);
  out.emit(move(memory_at(many).holding(File::Vector, 16), packed.sized(16)));
  out.emit(move(memory_at(many, -16, count.reg, shift).holding(File::Vector, 16), upper_half(out, packed)));
  if (width == 8) {
    out.emit(move(memory_at(start_if(Relation::Equal, count, 1)).holding(File::Vector, 8), packed.sized(8)));
    return;
  }
  const Reg few = start_if(Relation::Below, out.update(M::add, count, immediate(-1)), 3);
  const Operand last = out.update(M::and_, count, immediate(3));
  const Operand middle = out.update(M::shr, last, immediate(1));
  const auto store_word = [&](int word, const Operand& memory) {
    out.emit({M::extractps, {memory.holding(File::Vector, 4), packed.sized(16), immediate(word)}});
  };
  out.emit(move(memory_at(few).holding(File::Vector, 4), packed.sized(4)));
  store_word(1, memory_at(few, 0, middle.reg, shift));
  store_word(2, memory_at(few, -4, last.reg, shift));
}

Operand expand_by_table(Writer& out, const VectorAccess& access, const Operand& bits) {
  const Operand control = row_of(out, expansion_table(access.type), bits);
  const Operand spread = out.packed(M::permps, 32, control,
                                    out.define(M::maskmovps, vector(32), control, access.memory.sized(32)));
  return select_lanes(out, access.type, access.mask, spread.sized(bytes_of(access.type)),
                      out.constant(access.type, 0));
}

}  // namespace

Operand access_consecutive(Writer& out, const VectorAccess& access) {
  const Type type = access.type;
  if (!access.mask) {
    const Operand memory = access.memory.holding(File::Vector, bytes_of(type));
    if (!access.value) return out.reg(memory);
    out.emit(move(memory, out.reg(access.value)));
    return {};
  }
  if (out.avx512()) return access_under_mask_register(out, by_width(M::movups, type), access);
  if (access.value && access.slow_masked_stores && access.type.lanes <= kMostLanesStoredApart) {
    store_active_lanes(out, access);
    return {};
  }
  return out.avx() ? access_under_vector_mask(out, access)
                   : access_with_constant_stride(out, access, type.element_bytes());
}

Operand access_narrow(Writer& out, VectorAccess access, int bytes) {
  // The shortest instruction moves four lanes.
  const int lanes = std::max<int>(access.type.lanes, 4);
  if (!access.mask && lanes > access.type.lanes)
    access.mask = out.constant(access.type.with_element(Element::Bool), 1);
  const Reg mask = access.mask ? out.reg(access.mask).reg : kNoReg;
  const Operand memory = access.memory.sized(lanes * bytes);
  Operand result;
  if (access.value) {
    out.emit({M::pmovdb + (bytes - 1), {memory, out.reg(access.value)}});
  } else {
    result = out.define(M::pmovsxbd + (bytes - 1), out.shape(access.type), memory);
    out.last().zeroing = mask != kNoReg;
  }
  out.last().regs[Instruction::kMask] = mask;
  return result;
}

Operand access_streamed(Writer& out, const VectorAccess& access) {
  constexpr int kPrefetchedAhead = 2048;  // bytes
  const int size = bytes_of(access.type);
  if (!access.value) {
    out.emit({M::prefetcht0, {access.memory.displaced(kPrefetchedAhead).sized(1)}});
  } else if (size >= 16 && !access.mask) {
    out.emit({M::movntps, {access.memory.holding(File::Vector, size), out.reg(access.value)}});
    return {};
  }
  return access_consecutive(out, access);
}

Operand access_strided(Writer& out, const VectorAccess& access, const Operand& stride) {
  constexpr int64_t kLongestKnownStride = 1 << 20;  // so that every lane's displacement fits
  if (stride.is_immediate() && stride.bits >= -kLongestKnownStride && stride.bits <= kLongestKnownStride) {
    return access_with_known_stride(out, access, stride.bits);
  }
  const Type offsets = access.type.with_element(Element::I64);
  if (takes_hardware(out, access) && bytes_of(offsets) <= out.vector_bytes()) {
    const Operand indices =
        arithmetic(out, Op::Mul, offsets, splat(out, offsets, stride), iota(out, offsets));
    return gather_or_scatter(out, access, offsets, indices, 0);
  }
  // Four lanes to each base address.
  const Reg step = out.reg(stride).reg;
  const Reg three_steps = out.address_of(memory_at(step, 0, step, 1)).reg;
  Reg base = out.address_of(access.memory).reg;
  return access_by_lanes(out, access, [&](int lane) {
    if (lane % 4 == 0 && lane != 0) base = out.address_of(memory_at(base, 0, step, 2)).reg;
    if (lane % 4 == 0) return memory_at(base);
    return lane % 4 == 3 ? memory_at(base, 0, three_steps) : memory_at(base, 0, step, lane % 4 - 1);
  });
}

Operand access_indexed(Writer& out, const VectorAccess& access, Type index_type, const Operand& indices) {
  const int shift = shift_for(access.type);
  if (takes_hardware(out, access)) return gather_or_scatter(out, access, index_type, indices, shift);
  const LaneMaker index_of = lanes_in_scratch(out, index_type, indices, 0);
  Operand memory = without_index(out, access.memory);
  memory.place.shift = shift;
  return access_by_lanes(out, access, [&](int lane) {
    const Operand index = convert(out, ir::kI64, index_type.scalar(), index_of(lane));
    memory.index = (access.negates_indices ? out.update(M::neg, index) : index).reg;
    return memory;
  });
}

Operand access_packed(Writer& out, const VectorAccess& access) {
  const Type type = access.type;
  const Type mask_type = type.with_element(Element::Bool);
  if (out.avx512() && !access.value)
    return access_under_mask_register(out, by_width(M::expandps, type), access);
  const Operand bits = mask_bits(out, mask_type, access.mask);
  if (out.avx512()) {
    // The form that compresses straight to memory is very slow on AMD's Zen 4.
    const Reg mask = out.reg(access.mask).reg;
    const Operand value = out.reg(access.value);
    const Operand front = out.update(by_width(M::compressps, type), value, value);
    out.last().regs[Instruction::kMask] = mask;
    const Operand written =
        out.define(M::kmovw, kMaskShape, out.define(M::pext, general(4), bits.sized(4), bits.sized(4)));
    return access_consecutive(out, {type, access.memory, written, front});
  }
  if (out.avx() && !access.value) return expand_by_table(out, access, bits);
  if (out.avx()) {
    compress_by_table(out, access, bits);
    return {};
  }
  Operand memory = access.memory;
  return access_by_lanes(out, access, [&](int lane) {
    if (lane == 0) return memory;
    const Operand active = out.update(M::and_, out.update(M::shr, bits, immediate(lane - 1)), immediate(1));
    return memory = memory_at(out.address_of(memory).reg, 0, active.reg, shift_for(type));
  });
}

}  // namespace fortvec::jit
