// Cray-1 code, as the back end makes it and the machine runs it.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "frontend/location.hpp"
#include "simulator/machine/opcodes.hpp"

namespace fortvec::simulator {

// All of the machine's registers in one numbering. The back end's virtual registers follow them.
using Register = uint32_t;

enum class File : uint8_t { A, S, V };

inline constexpr int kRegistersInFile = 8;
inline constexpr int kBackingRegisters = 64;

constexpr Register in_file(File file, int number) { return (static_cast<int>(file) + 1) * 8 + number; }
constexpr Register a_register(int number) { return in_file(File::A, number); }
constexpr Register s_register(int number) { return in_file(File::S, number); }
constexpr Register v_register(int number) { return in_file(File::V, number); }
constexpr Register b_register(int number) { return 64 + number; }
constexpr Register t_register(int number) { return 128 + number; }

inline constexpr Register kNoRegister = 0;
// Register number 0 in an operand field stands for one of these three constants.
inline constexpr Register kZero = 1;
inline constexpr Register kOne = 2;
inline constexpr Register kSignBit = 3;
inline constexpr Register kVL = 4;
inline constexpr Register kVM = 5;
inline constexpr Register kA0 = a_register(0);
inline constexpr Register kS0 = s_register(0);
inline constexpr Register kRegisterCount = t_register(kBackingRegisters);

constexpr bool is_in(File file, Register reg) { return reg / 8 == in_file(file, 0) / 8; }

// How the bits of a word are read. An Int32 is held sign-extended and a Real32 in the upper half, so that the
// sign is the top bit in every format. The two narrow formats are only in memory.
enum class Format : uint8_t { Word, Unsigned, Int32, Real32, Real64, Int16, Int8 };

constexpr bool is_real(Format format) { return format == Format::Real32 || format == Format::Real64; }

// The base-2 logarithm of an element's size in bytes.
constexpr int size_shift(Format format) {
  if (format == Format::Int8) return 0;
  if (format == Format::Int16) return 1;
  return format == Format::Int32 || format == Format::Real32 ? 2 : 3;
}

// What the loader adds to an immediate. A frame begins with its procedure's arguments, so a caller stores
// them at the start of the next one.
enum class Base : uint8_t { None, Static, Instance, Frame, NextFrame, Procedure };

struct Instruction {
  Opcode opcode = Opcode::Trap;
  Register result = kNoRegister;
  Register j = kNoRegister;
  Register k = kNoRegister;
  Register v = kNoRegister;  // what a store stores
  int64_t immediate = 0;     // a branch's target is an index into Program::code
  Format format = Format::Word;
  Function function = info(opcode).function;
  Base base = Base::None;
  // Addresses count bytes where the Cray-1 counted words, so k (j in a scalar load or store) is shifted left
  // by this much at no cost.
  uint8_t scale = 0;
  bool masked = false;          // a vector load or store that keeps off the host's memory where VM is 0
  bool is_flop = false;         // one of the source's floating operations, for each element
  uint16_t argument_count = 0;  // of a call
  uint32_t parcel = 0;          // its address
  Location location;
};

struct Procedure {
  std::string name;
  int entry = -1;  // index into Program::code; -1 for an external
  int64_t frame_bytes = 0;
};

struct Program {
  std::vector<Instruction> code;
  std::vector<Procedure> procedures;  // as in the ir::Module
};

// Gives each instruction its address.
inline void assign_parcels(Program& program) {
  uint32_t parcel = 0;
  for (Instruction& instruction : program.code) {
    instruction.parcel = parcel;
    parcel += info(instruction.opcode).parcels;
  }
}

}  // namespace fortvec::simulator
