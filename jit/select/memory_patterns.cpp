// Addresses, loads and stores, and loads that become part of other instructions.
#include <algorithm>
#include <stdexcept>

#include "jit/select/selector.hpp"

namespace fortvec::jit {
namespace {

constexpr int kDeepestSum = 3;

// Leaves room for what is added later: the offsets of lanes, and of slots in the frame.
bool is_displacement(int64_t bytes) { return bytes > -(int64_t{1} << 30) && bytes < INT32_MAX - (1 << 25); }

bool may_meet(const ir::Function& function, const ir::Access& a, const ir::Access& b) {
  if (a.object == 0 || b.object == 0 || a.object == b.object) return true;
  const std::vector<ir::ObjectId>& overlaps = function.objects[a.object].overlaps;
  return (a.scope == 0 || a.scope != b.scope) &&
         std::find(overlaps.begin(), overlaps.end(), b.object) != overlaps.end();
}

}  // namespace

// base + (index << shift) + displacement
struct Selector::Sum {
  Value base = ir::kNoValue;
  Value index = ir::kNoValue;
  int shift = 0;
  int64_t displacement = 0;
};

// Takes the value apart as far as an address has room. Unless `shared_terms`, it looks only into values that
// nothing else needs. What was made outside the current loop is never made again within it.
bool Selector::add_term(Sum& sum, Value value, int depth, bool shared_terms) {
  const Node& node = ir_[value];
  if (node.op == Op::Constant || node.op == Op::StaticAddress) {
    const int64_t bytes = leaf(node).bits;
    if (is_displacement(bytes) && is_displacement(sum.displacement + bytes)) {
      sum.displacement += bytes;
      return true;
    }
  }
  // An address scales its index for nothing, so a shared shift may be made again.
  const bool open = depth > 0 && (shared_terms || uses_[value] == 1 || node.op == Op::Shl) &&
                    function_.blocks[node.block].loop == function_.blocks[block_].loop;
  if (open && node.op == Op::Add) {
    for (int inner : {depth - 1, 1, 0}) {
      Sum trial = sum;
      if (inner < depth && add_term(trial, node.operands[0], inner, shared_terms) &&
          add_term(trial, node.operands[1], inner, shared_terms)) {
        sum = trial;
        return true;
      }
    }
  }
  if (open && node.op == Op::Shl && sum.index == ir::kNoValue) {
    const Node& count = ir_[node.operands[1]];
    if (count.op == Op::Constant && count.immediate >= 1 && count.immediate <= 3) {
      sum.index = node.operands[0];
      sum.shift = static_cast<int>(count.immediate);
      return true;
    }
  }
  if (sum.base != ir::kNoValue && sum.index != ir::kNoValue) return false;
  (sum.base == ir::kNoValue ? sum.base : sum.index) = value;
  if (sum.shift == 0 && ir_[sum.index].op == Op::FrameAddress) std::swap(sum.base, sum.index);
  return true;
}

Operand Selector::memory_for(const Sum& sum) {
  const auto register_for = [&](Value value) {
    return value == ir::kNoValue ? kNoReg : out_.reg(held(value)).reg;
  };
  const bool in_frame = ir_[sum.base].op == Op::FrameAddress && sum.displacement < (1 << 29);
  const Reg base = in_frame ? kNoReg : register_for(sum.base);
  Operand memory = memory_at(base, sum.displacement, register_for(sum.index), sum.shift);
  if (in_frame) {
    memory.place.area = Area::Slot;
    memory.place.item = ir_[sum.base].immediate;
  }
  return memory;
}

Operand Selector::address(const Node& access) {
  if (!is_displacement(access.immediate)) {
    const Reg base = out_.reg(held(access.operands[0])).reg;
    return memory_at(base, 0, out_.reg(immediate(access.immediate)).reg);
  }
  Sum sum{.displacement = access.immediate};
  add_term(sum, access.operands[0], kDeepestSum, true);
  return memory_for(sum);
}

// lea, if it does the work of more than one instruction.
Operand Selector::code_for_sum(const Node& node) {
  Sum sum;
  if (!add_term(sum, node.operands[0], 1, false) || !add_term(sum, node.operands[1], 1, false)) return {};
  const auto is_operand = [&](Value value) {
    return value == ir::kNoValue || value == node.operands[0] || value == node.operands[1];
  };
  if (is_operand(sum.base) && is_operand(sum.index) && ir_[sum.base].op != Op::FrameAddress) return {};
  if (can_load_here(sum.base) && sum.shift == 0) return {};
  return out_.define(M::lea, out_.shape(node.type), memory_for(sum).sized(0));
}

bool Selector::can_load_here(Value value) const {
  const Node& node = ir_[value];
  // SSE2 wants the vectors that its arithmetic reads to be aligned.
  return node.op == Op::Load && is_private(value) && node.operands.size() == 1 &&
         node.access.narrow_bytes == 0 && (out_.avx() || !node.type.is_vector());
}

Operand Selector::source(Value value) {
  if (!can_load_here(value)) return held(value);
  const Shape shape = out_.shape(ir_[value].type);
  return address(ir_[value]).holding(shape.file, shape.size);
}

Operand Selector::broadcast_source(Value value) {
  const Node& node = ir_[value];
  if (!out_.avx512() || node.op != Op::Splat || !is_private(value) || bytes_of(node.type) < 16 ||
      !can_load_here(node.operands[0])) {
    return source(value);
  }
  Operand memory = source(node.operands[0]).holding(File::Vector, bytes_of(node.type));
  memory.place.broadcast = node.type.lanes;
  return memory;
}

Operand Selector::load_scalar(const Node& node) {
  const Shape shape = out_.shape(node.type);
  const Operand memory = address(node).holding(shape.file, shape.size);
  const int narrow = node.access.narrow_bytes;
  return narrow != 0 ? out_.define(M::movsx, shape, memory.sized(narrow)) : out_.reg(memory);
}

// And of a narrow load with just its own bits.
Operand Selector::load_unsigned(const Node& masking) {
  const Node& load = ir_[masking.operands[0]];
  const Node& kept = ir_[masking.operands[1]];
  const int narrow = load.op == Op::Load ? load.access.narrow_bytes : 0;
  if (narrow == 0 || load.type.is_vector() || !is_private(masking.operands[0]) || kept.op != Op::Constant ||
      kept.immediate != (1 << 8 * narrow) - 1)
    return {};
  return out_.define(M::movzx, general(4), address(load).sized(narrow));
}

bool Selector::modify_in_place(const Node& store) {
  const Node& change = ir_[store.operands[1]];
  const bool simple =
      change.op == Op::Add || change.op == Op::Sub || (change.op >= Op::And && change.op <= Op::Xor);
  if (!simple || !change.type.is_integer() || !is_private(store.operands[1]) ||
      store.access.narrow_bytes != 0) {
    return false;
  }
  for (size_t side = 0; side < (change.op == Op::Sub ? 1 : 2); ++side) {
    const Node& load = ir_[change.operands[side]];
    if (!can_load_here(change.operands[side]) || load.operands[0] != store.operands[0] ||
        load.immediate != store.immediate) {
      continue;
    }
    const Mnemonic mnemonic = change.op == Op::Add ? M::add
                              : change.op == Op::Sub
                                  ? M::sub
                                  : M::and_ + (static_cast<int>(change.op) - static_cast<int>(Op::And));
    const Operand other = out_.any(held(change.operands[1 - side]));
    out_.emit({mnemonic, {address(store).sized(other.size), other}});
    return true;
  }
  return false;
}

void Selector::store_scalar(const Node& node) {
  if (modify_in_place(node)) return;
  Operand value = held(node.operands[1]);
  const int size = node.access.narrow_bytes != 0 ? node.access.narrow_bytes : value.size;
  const int spare_bits = 64 - 8 * size;
  const int64_t bits = static_cast<int64_t>(static_cast<uint64_t>(value.bits) << spare_bits) >> spare_bits;
  value = value.is_immediate() && fits_32_bits(bits) ? immediate(bits, size) : out_.reg(value).sized(size);
  out_.emit(move(address(node).holding(value.file, size), value));
}

// Single indices are better read from where they were loaded than out of their vector.
Operand Selector::indices_for(const Node& access, bool& negates) {
  const bool is_negation = ir_[access.operands[1]].op == Op::Neg;
  const Value value = is_negation ? ir_[access.operands[1]].operands[0] : access.operands[1];
  const Node& load = ir_[value];
  const bool fresh = load.op == Op::Load && load.access.narrow_bytes == 0 && load.operands.size() == 1 &&
                     load.block == block_ && stores_before_[value] == stores_;
  const bool by_lanes =
      !surroundings_.hardware_gather && access.operands.size() == ir::mask_position(access.op);
  if (!fresh || !by_lanes || (access.op == Op::Scatter && may_meet(ir_, load.access, access.access)))
    return held(access.operands[1]);
  negates = is_negation;
  return address(load).holding(File::Vector, bytes_of(load.type));
}

Operand Selector::code_for_access(const Node& node, Operand* next) {
  const size_t mask_position = ir::mask_position(node.op);
  const Value stored = ir::has_trait(node.op, ir::kWrites) ? node.operands[mask_position - 1] : ir::kNoValue;
  VectorAccess access{.type = stored != ir::kNoValue ? ir_[stored].type : node.type,
                      .hardware_gather = surroundings_.hardware_gather,
                      .slow_masked_stores = surroundings_.slow_masked_stores,
                      .next = next};
  if (!access.type.is_vector()) {
    const bool plain = (node.op == Op::Load || node.op == Op::Store) && node.operands.size() == mask_position;
    if (!plain) throw std::logic_error("a scalar access with a mask, a stride or an index");
    if (node.op == Op::Load) return load_scalar(node);
    store_scalar(node);
    return {};
  }
  if (stored != ir::kNoValue) access.value = held(stored);
  if (node.operands.size() > mask_position) access.mask = held(node.operands[mask_position]);
  access.memory = address(node);
  if (node.access.narrow_bytes != 0) return access_narrow(out_, access, node.access.narrow_bytes);
  switch (node.op) {
    case Op::LoadStrided:
    case Op::StoreStrided: return access_strided(out_, access, held(node.operands[1]));
    case Op::Gather:
    case Op::Scatter: {
      const Operand indices = indices_for(node, access.negates_indices);
      return access_indexed(out_, access, ir_[node.operands[1]].type, indices);
    }
    case Op::LoadExpand:
    case Op::StoreCompress: return access_packed(out_, access);
    default: return node.access.streamed ? access_streamed(out_, access) : access_consecutive(out_, access);
  }
}

}  // namespace fortvec::jit
