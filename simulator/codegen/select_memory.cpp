// Loads and stores. The Cray-1 moves vectors only whole and at a constant stride.
#include "simulator/codegen/selector.hpp"

namespace fortvec::simulator::codegen {

using ir::Op;

Selector::Address Selector::address_of(Value base, int64_t displacement) {
  const ir::Instruction& it = function_[base];
  Address address;
  if (ir::is_leaf(it.op)) {
    address = address_of_leaf(it);
  } else if (it.op == Op::Add &&
             (ir::is_leaf(function_[it.operands[0]].op) || ir::is_leaf(function_[it.operands[1]].op))) {
    const int leaf = ir::is_leaf(function_[it.operands[0]].op) ? 0 : 1;
    address = address_of_leaf(function_[it.operands[leaf]]);
    const Value other = it.operands[1 - leaf];
    const Scaled index = function_[other].op == Op::Shl ? scaled(other) : Scaled{in_a(other), 0};
    address.index = index.reg;
    address.scale = index.scale;
  } else {
    address.index = in_a(base);
  }
  address.displacement += displacement;
  return address;
}

// A store waits long for its value. So its pointer is advanced ahead of it, which lets the loop's test run in
// that time.
Selector::Address Selector::scalar_address(const ir::Instruction& it) {
  const Value base = it.operands[0];
  const Value advanced = increments_[base];
  if (advanced != ir::kNoValue && function_[advanced].block == block_) {
    if (it.op == Op::Store && registers_[advanced] == kNoRegister)
      registers_[advanced] = select_sum(advanced);
    if (registers_[advanced] != kNoRegister) {
      return {.index = in_a(advanced),
              .displacement = it.immediate - *constant_of(function_[advanced].operands[1])};
    }
  }
  return address_of(base, it.immediate);
}

Register Selector::flattened(const Address& address) {
  if (address.index == kNoRegister) return out_.a_constant(address.displacement, address.base);
  if (address.base == Base::None && address.displacement == 0 && address.scale == 0) return address.index;
  const Register constant = out_.a_constant(address.displacement, address.base);
  return out_.make(File::A,
                   {.opcode = Opcode::AAdd, .j = constant, .k = address.index, .scale = address.scale});
}

Register Selector::load(File file, const Address& address, Format format, ir::Access access) {
  const Register result = out_.make(file, {.opcode = file == File::A ? Opcode::ALoad : Opcode::SLoad,
                                           .j = address.index,
                                           .immediate = address.displacement,
                                           .format = format,
                                           .base = address.base,
                                           .scale = address.scale});
  out_.last().access = access;
  return result;
}

void Selector::store(const Address& address, Register value, Format format, ir::Access access) {
  out_.emit({.opcode = out_.file_of(value) == File::A ? Opcode::AStore : Opcode::SStore,
             .j = address.index,
             .v = value,
             .immediate = address.displacement,
             .format = format,
             .base = address.base,
             .scale = address.scale})
      .access = access;
}

// A load where nothing is `stored`.
Register Selector::transfer_vector(const Address& address, Scaled stride, Format format, ir::Access access,
                                   Register stored, Register mask) {
  Step step{{.opcode = stored == kNoRegister ? Opcode::VLoad : Opcode::VStore,
             .result = stored == kNoRegister ? code_.new_register(File::V) : kNoRegister,
             .k = stride.reg,
             .v = stored,
             .format = format,
             .scale = stride.scale,
             .masked = mask != kNoRegister}};
  if (address.index == kNoRegister) {
    step.base = address.base;
    step.immediate = address.displacement;
  } else if (address.scale != 0) {
    step.j = flattened(address);
  } else {
    step.j = address.index;
    if (address.base != Base::None || address.displacement != 0) {
      step.offset = out_.a_constant(address.displacement, address.base);
    }
  }
  if (step.masked) out_.load_vm(mask);
  Step& emitted = out_.emit(step);
  emitted.access = access;
  emitted.offset = step.offset;
  return step.result;
}

Register Selector::select_memory(Value value) {
  const ir::Instruction& it = function_[value];
  const size_t mask_position = ir::mask_position(it.op);
  const bool stores = ir::has_trait(it.op, ir::kWrites);
  const Value moved = stores ? it.operands[mask_position - 1] : value;
  Format format = format_of(moved);
  if (function_[moved].type.is_vector()) {
    const Register mask = it.operands.size() > mask_position ? in_s(it.operands[mask_position]) : kNoRegister;
    return it.op <= Op::StoreStrided ? select_vector_memory(it, format, mask)
                                     : select_element_loop(it, format, mask);
  }
  if (it.access.narrow_bytes != 0) format = it.access.narrow_bytes == 1 ? Format::Int8 : Format::Int16;
  if (!stores) return load(file_for(value), scalar_address(it), format, it.access);
  const Register stored = is_held_in(File::A, moved) ? in_a(moved) : in_s(moved);
  store(scalar_address(it), stored, format, it.access);
  return kNoRegister;
}

// VM governs only merges, so a masked store reads the old elements, merges, and stores them all.
Register Selector::select_vector_memory(const ir::Instruction& it, Format format, Register mask) {
  const Address address = address_of(it.operands[0], it.immediate);
  const bool strided = it.op == Op::LoadStrided || it.op == Op::StoreStrided;
  const Scaled stride =
      strided ? scaled(it.operands[1]) : Scaled{kOne, static_cast<uint8_t>(size_shift(format))};
  const auto transfer = [&](Register stored) {
    return transfer_vector(address, stride, format, it.access, stored, mask);
  };
  if (ir::has_trait(it.op, ir::kReads)) return transfer(kNoRegister);
  const Value value = it.operands[ir::mask_position(it.op) - 1];
  if (mask == kNoRegister) return transfer(in_v(value));
  const Register fresh = operand(value);
  return transfer(out_.merge(mask, fresh, transfer(kNoRegister)));
}

// Gather, scatter, expand and compress came with the X-MP. Here a scalar loop moves each element, and a
// gathered vector is then loaded from a buffer.
Register Selector::select_element_loop(const ir::Instruction& it, Format format, Register mask) {
  const bool stores = ir::has_trait(it.op, ir::kWrites);
  const bool indexed = it.op == Op::Gather || it.op == Op::Scatter;
  const auto element_scale = static_cast<uint8_t>(size_shift(format));
  const Register cursor = out_.copy_of(flattened(address_of(it.operands[0], it.immediate)));
  const Register indices = indexed ? operand(it.operands[1]) : kNoRegister;
  const Register values = stores ? operand(it.operands[ir::mask_position(it.op) - 1]) : kNoRegister;
  const Address buffer{.base = Base::Frame, .displacement = stores ? 0 : code_.reserve_frame(kVectorBytes)};
  const auto word_scale = static_cast<uint8_t>(size_shift(Format::Word));
  out_.for_each_element(0, mask, [&](Register element) {
    Address place{cursor};
    if (indexed) {
      const Register index = out_.to_a(element_of(indices, element));
      place.index =
          out_.make(File::A, {.opcode = Opcode::AAdd, .j = cursor, .k = index, .scale = element_scale});
    }
    if (stores) {
      store(place, element_of(values, element), format, it.access);
    } else {
      store({element, word_scale, buffer.base, buffer.displacement}, load(File::S, place, format, it.access),
            Format::Word, kPrivate);
    }
    if (!indexed)
      out_.emit({.opcode = Opcode::AAdd, .result = cursor, .j = cursor, .k = kOne, .scale = element_scale});
  });
  return stores ? kNoRegister
                : transfer_vector(buffer, {kOne, word_scale}, Format::Word, kPrivate, kNoRegister, mask);
}

}  // namespace fortvec::simulator::codegen
