// One x86 instruction, over virtual registers before allocation and real ones after.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>

#include "frontend/location.hpp"
#include "jit/machine/mnemonics.hpp"
#include "jit/machine/registers.hpp"

namespace fortvec::jit {

// What an address counts from, beside its registers.
enum class Area : uint8_t {
  Anywhere,
  Slot,       // the frame slot numbered `item`
  Spill,      // the place in the frame of the virtual register `item`
  Incoming,   // the parameters on the stack
  Pool,       // the constants; takes no registers
  Procedure,  // the entry of the module's function numbered `item`; takes no registers
};

struct Place {
  Area area = Area::Anywhere;
  uint8_t shift = 0;       // of the index
  uint8_t broadcast = 0;   // above 0: one element is read, into so many lanes
  uint8_t index_size = 8;  // more for the vector of a gather or scatter
  int32_t displacement = 0;
  uint32_t item = 0;

  bool operator==(const Place&) const = default;
};

enum class Kind : uint8_t { None, Register, Immediate, Memory };

// While instructions are selected, any value is an Operand, and an Immediate is a constant of any type.
struct Operand {
  Kind kind = Kind::None;
  File file = File::General;
  uint8_t size = 0;  // in bytes; up to 16 of a vector register are an xmm
  Reg reg = kNoReg;  // of memory, the base
  Reg index = kNoReg;
  Place place;
  int64_t bits = 0;  // a vector constant repeats them

  bool is_register() const { return kind == Kind::Register; }
  bool is_immediate() const { return kind == Kind::Immediate; }
  bool is_memory() const { return kind == Kind::Memory; }
  explicit operator bool() const { return kind != Kind::None; }

  Operand sized(int bytes) const {
    Operand other = *this;
    other.size = static_cast<uint8_t>(bytes);
    return other;
  }
  Operand holding(File kind_of_register, int bytes) const {
    Operand other = sized(bytes);
    other.file = kind_of_register;
    return other;
  }
  Operand displaced(int64_t bytes) const {
    Operand other = *this;
    other.place.displacement += static_cast<int32_t>(bytes);
    return other;
  }
};

inline Operand physical(Reg reg, int size = 8) {
  return {Kind::Register, file_of(reg), static_cast<uint8_t>(size), reg};
}
inline Operand immediate(int64_t bits, int size = 8) {
  return {.kind = Kind::Immediate, .size = static_cast<uint8_t>(size), .bits = bits};
}
inline Operand memory_at(Reg base, int32_t displacement = 0, Reg index = kNoReg, int shift = 0) {
  const Place place{.shift = static_cast<uint8_t>(shift), .displacement = displacement};
  return {Kind::Memory, File::General, 8, base, index, place};
}
inline Operand memory_in(Area area, uint32_t item, int32_t displacement = 0) {
  return {
      .kind = Kind::Memory, .size = 8, .place = {.area = area, .displacement = displacement, .item = item}};
}
constexpr bool fits_32_bits(int64_t value) { return value == static_cast<int32_t>(value); }

struct Instruction {
  // Positions in `regs` after those of the four operands.
  static constexpr int kTied = 4;  // the value that the result register holds beforehand
  static constexpr int kMask = 5;
  static constexpr int kBase = 6;
  static constexpr int kIndex = 7;
  static constexpr int kRegCount = 8;

  Instruction() = default;
  Instruction(Mnemonic name, std::initializer_list<Operand> operands = {}) : mnemonic(name) {
    int position = 0;
    for (const Operand& operand : operands) {
      if (operand) set(position++, operand);
    }
  }

  void set(int position, const Operand& operand) {
    kinds[position] = operand.kind;
    sizes[position] = operand.size;
    regs[position] = operand.is_register() ? operand.reg : kNoReg;
    if (operand.is_immediate()) bits = operand.bits;
    if (!operand.is_memory()) return;
    regs[kBase] = operand.reg;
    regs[kIndex] = operand.index;
    place = operand.place;
  }

  // -1 if there is none.
  int memory_position() const {
    for (int position = 0; position < 4; ++position) {
      if (kinds[position] == Kind::Memory) return position;
    }
    return -1;
  }
  // The positions from here on are read.
  int first_use() const { return defines ? 1 : 0; }
  bool dies(int position) const { return ((dying >> position) & 1) != 0; }

  Mnemonic mnemonic = Mnemonic::ud2;
  Condition condition = Condition::Equal;
  bool defines = false;  // its first operand is a register that it sets, and it has no other effect
  bool zeroing = false;  // under a mask
  uint8_t dying = 0;     // by position in `regs`: nothing later reads this value
  std::array<Kind, 4> kinds{};
  std::array<uint8_t, 4> sizes{};
  std::array<Reg, kRegCount> regs{};
  Place place;
  uint32_t convention = 0;  // index into Function::conventions; 0 for none
  Reg spilled = kNoReg;     // set on a store of this value that may prove needless
  int64_t bits = 0;
  Location location;
};

// Whether it surely leaves the flags as they are.
bool keeps_flags(const Instruction& instruction);

// The plain move, load or store between two places of the same file and size.
Instruction move(const Operand& to, const Operand& from);

// A short jump within a block, over so many instructions; backwards, the count includes the jump itself.
// Only for use once registers are allocated.
inline Instruction skip(Condition condition, int instructions) {
  Instruction jump(Mnemonic::skip, {immediate(instructions)});
  jump.condition = condition;
  return jump;
}

}  // namespace fortvec::jit
