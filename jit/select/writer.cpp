#include "jit/select/writer.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace fortvec::jit {
namespace {

// A constant can stay in a register through a nest of so many blocks. It is live in each, which has a cost.
constexpr BlockId kLargestScope = 64;
constexpr size_t kFurthestTwin = 24;

}  // namespace

Type Writer::mask_as_integers(int lanes) const {
  return (lanes * 8 <= vector_bytes() ? ir::kI64 : ir::kI32).with_lanes(lanes);
}

Shape Writer::shape(Type type) const {
  if (is_mask(type)) return avx512() ? kMaskShape : vector(bytes_of(mask_as_integers(type.lanes)));
  if (bytes_of(type) > vector_bytes()) throw std::logic_error("a vector is wider than the registers");
  return {type.is_vector() || type.is_real() ? File::Vector : File::General, bytes_of(type)};
}

void Writer::move_to(BlockId block) {
  block_ = block;
  code_ = &function_.blocks[block].code;
  scope_ = 0;
  for (LoopId id = function_.blocks[block].loop; id != 0; id = function_.loops[id].parent) {
    const Loop& loop = function_.loops[id];
    if (loop.last - loop.first > kLargestScope) break;
    if (function_.blocks[loop.first].cold != function_.blocks[block].cold) break;
    scope_ = id;
  }
}

Operand Writer::fresh(Shape shape) {
  function_.virtuals.push_back({shape.file, static_cast<uint8_t>(shape.size)});
  return function_.operand(function_.virtuals.size() - 1);
}

Operand Writer::constant(Type type, int64_t bits) const {
  const Shape held = shape(type);
  if (type.element == Element::Bool) {
    bits = bits == 0 ? 0 : held.file == File::Vector ? -1 : all_lanes(type.lanes);
  } else if (type.element_bytes() == 4) {
    bits = held.file == File::Vector ? static_cast<uint32_t>(bits) * uint64_t{0x100000001} : int32_t(bits);
  }
  return immediate(bits).holding(held.file, held.size);
}

Operand Writer::real(Type type, double value) const {
  if (type.element == Element::F64) return constant(type, std::bit_cast<int64_t>(value));
  return constant(type, std::bit_cast<int32_t>(static_cast<float>(value)));
}

Operand Writer::table(Type type, std::span<const int64_t> lanes) {
  char bytes[64] = {};
  const int width = type.element_bytes();
  for (int lane = 0; lane < type.lanes; ++lane) std::memcpy(bytes + lane * width, &lanes[lane], width);
  const int size = std::max(16, bytes_of(type));
  return remade(M::movups, vector(size), pool_.constant({bytes, static_cast<size_t>(size)}))
      .sized(bytes_of(type));
}

Operand Writer::with_recipe(Instruction recipe, Shape shape, LoopId scope) {
  const Operand result = fresh(shape);
  function_.virtuals.back().recipe = function_.recipes.size();
  function_.virtuals.back().scope = scope;
  recipe.defines = true;
  for (int position = 0; position < 3; ++position) {
    if (recipe.kinds[position] == Kind::Register) recipe.regs[position] = result.reg;
  }
  function_.recipes.push_back(recipe);
  return result;
}

Operand Writer::remade(Mnemonic mnemonic, Shape shape, const Operand& source) {
  const uint32_t scope = scope_ != 0 ? 2 * scope_ : 2 * block_ + 1;
  const uint32_t kind =
      (std::countr_zero(static_cast<unsigned>(shape.size)) * 4 + static_cast<int>(shape.file)) * 2 +
      (mnemonic == M::lea ? 1 : 0);
  const auto [entry, is_new] = remade_.try_emplace({source.bits, source.place, scope * 64 + kind});
  if (is_new) {
    const Operand result{Kind::Register, shape.file, static_cast<uint8_t>(shape.size)};
    const Operand low = result.sized(16);
    const Instruction recipe = mnemonic == M::xorps
                                   ? Instruction(mnemonic, {low, low, avx() ? low : Operand{}})
                                   : Instruction(mnemonic, {result, source});
    entry->second = with_recipe(recipe, shape, scope_).reg;
  }
  return function_.operand(entry->second);
}

Operand Writer::in_this_scope(const Operand& operand) {
  const Virtual shape = function_.virtuals[operand.reg];
  if (shape.recipe == 0) return operand;
  const Instruction& recipe = function_.recipes[shape.recipe];
  const Kind kind = recipe.kinds[1] == Kind::Register ? Kind::None : recipe.kinds[1];
  const Operand source{.kind = kind, .size = recipe.sizes[1], .place = recipe.place, .bits = recipe.bits};
  return remade(recipe.mnemonic, {shape.file, shape.size}, source).sized(operand.size);
}

Operand Writer::unshared(const Operand& operand) {
  const Operand held = reg(operand);
  const Virtual shape = function_.virtuals[held.reg];
  if (shape.recipe == 0) return held;
  return with_recipe(function_.recipes[shape.recipe], {shape.file, shape.size}, 0).sized(held.size);
}

Operand Writer::address_of(const Operand& memory) {
  const Place& place = memory.place;
  if (memory.reg == kNoReg && memory.index == kNoReg) {
    if (place.area == Area::Anywhere) return reg(immediate(place.displacement));
    return remade(M::lea, general(8), memory.sized(0));
  }
  if (memory.index == kNoReg && place.displacement == 0) return function_.operand(memory.reg);
  return define(M::lea, general(8), memory.sized(0));
}

Operand Writer::scratch(int number) {
  while (static_cast<int>(scratch_slots_.size()) <= number) {
    scratch_slots_.push_back(function_.slots.size());
    function_.slots.push_back({vector_bytes(), vector_bytes()});
  }
  return memory_in(Area::Slot, scratch_slots_[number]);
}

Operand Writer::load_constant(const Operand& constant) {
  const Shape held = shape_of(constant);
  if (held.file == File::General) return remade(M::mov, held, constant);
  if (held.file == File::Vector && constant.bits == 0) return remade(M::xorps, held, {});
  int64_t words[8];
  std::fill(std::begin(words), std::end(words), constant.bits);
  const Operand memory = pool_.constant({reinterpret_cast<const char*>(words), constant.size});
  return remade(move(constant, memory).mnemonic, held, memory);
}

Operand Writer::load_broadcast(const Operand& memory) {
  Operand element = memory.sized(memory.size / memory.place.broadcast);
  element.place.broadcast = 0;
  const Mnemonic mnemonic = element.size == 4   ? M::broadcastss
                            : memory.size == 16 ? M::movddup
                                                : M::broadcastsd;
  return define(mnemonic, shape_of(memory), element);
}

Operand Writer::reg(const Operand& operand) {
  if (operand.is_register()) return operand;
  if (operand.is_immediate()) return load_constant(operand);
  if (operand.place.broadcast != 0) return load_broadcast(operand);
  const Operand result = fresh(shape_of(operand));
  emit(move(result, operand));
  return result;
}

Operand Writer::any(const Operand& operand) {
  return operand.is_immediate() && !fits_32_bits(operand.bits) ? reg(operand) : operand;
}

Instruction& Writer::emit(const Instruction& instruction) {
  if (instruction.defines) {
    if (defined_at_.size() <= instruction.regs[0]) defined_at_.resize(2 * function_.virtuals.size());
    defined_at_[instruction.regs[0]] = code_->size();
  }
  Instruction& added = code_->emplace_back(instruction);
  added.location = location;
  return added;
}

Operand Writer::define(Mnemonic mnemonic, Shape shape, const Operand& a, const Operand& b, const Operand& c) {
  const Operand result = fresh(shape);
  Instruction instruction(mnemonic, {result, a, b, c});
  instruction.defines = true;
  emit(instruction);
  return result;
}

Operand Writer::update(Mnemonic mnemonic, const Operand& tied, const Operand& a, const Operand& b,
                       const Operand& c) {
  const Reg held = reg(tied).reg;
  const Operand result = define(mnemonic, shape_of(tied), a, b, c);
  last().regs[Instruction::kTied] = held;
  return result;
}

Operand Writer::scalar(Mnemonic mnemonic, const Operand& a, const Operand& b, const Operand& control) {
  const Operand first = reg(a);
  const Operand second = reg_or_memory(b);
  return avx() ? define(mnemonic, shape_of(a), first, second, control)
               : update(mnemonic, first, second, control);
}

Operand Writer::whole(const Operand& operand, int size) {
  size = std::max(size, 16);
  if (operand.is_memory() && operand.size == size) return operand;
  return reg(operand.is_immediate() ? operand.sized(size) : operand).sized(size);
}

Operand Writer::packed(Mnemonic mnemonic, int size, const Operand& a, const Operand& b,
                       const Operand& control) {
  const Operand first = reg(whole(a, size));
  const Operand second = whole(b, size);
  return avx() ? define(mnemonic, vector(size), first, second, control)
               : update(mnemonic, first.sized(size), second, control);
}

Operand Writer::packed_unary(Mnemonic mnemonic, int size, const Operand& a, const Operand& control) {
  return define(mnemonic, vector(size), whole(a, size), control);
}

const Instruction* Writer::definition(const Operand& operand) const {
  if (!operand.is_register() || operand.reg >= defined_at_.size()) return nullptr;
  const uint32_t index = defined_at_[operand.reg];
  if (index >= code_->size()) return nullptr;
  const Instruction& instruction = (*code_)[index];
  return instruction.defines && instruction.regs[0] == operand.reg ? &instruction : nullptr;
}

Operand Writer::shared(const Operand& result) const {
  const Instruction& wanted = code_->back();
  for (size_t back = 2; back <= std::min(code_->size(), kFurthestTwin); ++back) {
    const Instruction& other = (*code_)[code_->size() - back];
    if (other.mnemonic == Mnemonic::call) break;
    if (other.mnemonic == wanted.mnemonic && other.defines && other.bits == wanted.bits &&
        other.sizes == wanted.sizes && other.place == wanted.place &&
        std::equal(other.regs.begin() + 1, other.regs.end(), wanted.regs.begin() + 1)) {
      Operand twin = result;
      twin.reg = other.regs[0];
      if (function_.virtuals[twin.reg].size == result.size) return twin;
    }
  }
  return result;
}

void Writer::emit_with(const Instruction& instruction, Convention convention) {
  emit(instruction).convention = function_.conventions.size();
  function_.conventions.push_back(std::move(convention));
}

}  // namespace fortvec::jit
