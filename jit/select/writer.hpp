// Appends machine instructions, in SSA form, to a block.
#pragma once

#include <span>
#include <unordered_map>

#include "jit/machine/function.hpp"
#include "jit/machine/pool.hpp"

namespace fortvec::jit {

using M = Mnemonic;
using ir::Element;
using ir::Op;
using ir::Relation;
using ir::Type;

// The kind of register that holds a value.
struct Shape {
  File file;
  int size;
};
inline Shape general(int size) { return {File::General, size}; }
inline Shape vector(int size) { return {File::Vector, size}; }
inline Shape shape_of(const Operand& operand) { return {operand.file, operand.size}; }
inline constexpr Shape kMaskShape{File::Mask, 2};

inline int bytes_of(Type type) { return type.element_bytes() * type.lanes; }
inline bool is_mask(Type type) { return type.element == Element::Bool && type.is_vector(); }
inline int64_t all_lanes(int lanes) { return (int64_t{1} << lanes) - 1; }
// Of a pair of mnemonics for 32-bit and 64-bit elements.
inline Mnemonic by_width(Mnemonic first, Type type) { return first + (type.element_bytes() == 8 ? 1 : 0); }
// Of the four that end in ss, sd, ps and pd.
inline Mnemonic by_type(Mnemonic first, Type type) {
  return by_width(first, type) + (type.is_vector() ? 2 : 0);
}

// Unless noted, an operand may be a register, a constant or memory, and is loaded if the instruction needs
// that. None of the loads touches the flags. A result that nothing uses is removed later, so it costs
// nothing.
class Writer {
 public:
  Writer(Function& function, Pool& pool) : function_(function), pool_(pool) {}

  bool avx() const { return function_.isa != Isa::Sse2; }
  bool avx512() const { return function_.isa == Isa::Avx512; }
  int vector_bytes() const { return 16 << static_cast<int>(function_.isa); }
  // Without mask registers, a mask is a vector of this type whose lanes are all ones or all zeros.
  Type mask_as_integers(int lanes) const;
  Shape shape(Type type) const;

  Function& function() { return function_; }
  Pool& pool() { return pool_; }
  void move_to(BlockId block);
  Location location;

  Operand fresh(Shape shape);
  Operand constant(Type type, int64_t bits) const;
  Operand real(Type type, double value) const;
  // A constant vector, in a register.
  Operand table(Type type, std::span<const int64_t> lanes);
  // A value that the recipe makes wherever it is wanted, from no register. The recipe lacks its first
  // operand.
  Operand remade(Mnemonic mnemonic, Shape shape, const Operand& source);
  // The same value, for use in the current block.
  Operand in_this_scope(const Operand& operand);
  // In a register of its own if it is remade, so that no loop holds it for this use.
  Operand unshared(const Operand& operand);
  Operand address_of(const Operand& memory);
  // 64 bytes of the frame, for use within the code of one operation.
  Operand scratch(int number);

  Operand reg(const Operand& operand);
  Operand reg_or_memory(const Operand& operand) { return operand.is_memory() ? operand : reg(operand); }
  // For general instructions, which take 32-bit immediates.
  Operand any(const Operand& operand);

  // These three take their operands as they are.
  Instruction& emit(const Instruction& instruction);
  Operand define(Mnemonic mnemonic, Shape shape, const Operand& a = {}, const Operand& b = {},
                 const Operand& c = {});
  // The result overwrites a copy of `tied`, which is loaded if need be.
  Operand update(Mnemonic mnemonic, const Operand& tied, const Operand& a = {}, const Operand& b = {},
                 const Operand& c = {});
  Instruction& last() { return code_->back(); }

  // a op b in vector registers, with two operands or three as the instruction set has it.
  Operand scalar(Mnemonic mnemonic, const Operand& a, const Operand& b, const Operand& control = {});
  // The same for an instruction on whole registers, which reads at least 16 bytes.
  Operand packed(Mnemonic mnemonic, int size, const Operand& a, const Operand& b,
                 const Operand& control = {});
  Operand packed_unary(Mnemonic mnemonic, int size, const Operand& a, const Operand& control = {});
  // The operand as such an instruction can read it.
  Operand whole(const Operand& operand, int size);

  // The instruction that defines a register, if it is in this block.
  const Instruction* definition(const Operand& operand) const;
  // The result of the last instruction, which reads no memory; or that of its twin shortly before, if it has
  // one.
  Operand shared(const Operand& result) const;
  // An instruction with its operands in fixed registers.
  void emit_with(const Instruction& instruction, Convention convention);

  // Masks of 64-bit lanes, each with its form for 32-bit data.
  std::unordered_map<Reg, Operand> narrow_masks;

 private:
  struct Key {
    int64_t bits;
    Place place;
    uint32_t shape_and_scope;
    bool operator==(const Key&) const = default;
  };
  struct KeyHash {
    size_t operator()(const Key& key) const {
      const auto bits = static_cast<uint64_t>(key.bits);
      return ((bits * 31 + key.place.displacement) * 31 + key.place.item) * 1000003 + key.shape_and_scope;
    }
  };

  Operand load_broadcast(const Operand& memory);
  Operand load_constant(const Operand& constant);
  Operand with_recipe(Instruction recipe, Shape shape, LoopId scope);

  Function& function_;
  Pool& pool_;
  BlockId block_ = 0;
  LoopId scope_ = 0;
  std::vector<Instruction>* code_ = nullptr;
  std::vector<uint32_t> defined_at_;  // by register: its index in its block
  std::unordered_map<Key, Reg, KeyHash> remade_;
  std::vector<uint32_t> scratch_slots_;
};

}  // namespace fortvec::jit
