// One procedure's Cray-1 code on its way through the back end: blocks of instructions whose registers are at
// first virtual. A virtual register may be written more than once.
#pragma once

#include <array>
#include <limits>
#include <vector>

#include "ir/ir.hpp"
#include "simulator/machine/program.hpp"
#include "simulator/target.hpp"

namespace fortvec::simulator::codegen {

inline constexpr int kNoBlock = -1;
inline constexpr int kWordBytes = 8;
inline constexpr int kVectorBytes = kVectorLength * kWordBytes;
inline constexpr int kFrameAlignment = 64;
// Spills and arguments, which no access of the source can reach.
inline constexpr ir::Access kPrivate{std::numeric_limits<ir::ObjectId>::max()};

constexpr bool is_virtual(Register reg) { return reg >= kRegisterCount; }
constexpr int64_t aligned(int64_t bytes, int64_t alignment) {
  return (bytes + alignment - 1) / alignment * alignment;
}

struct Step : Instruction {
  ir::Access access;
  // A vector load or store takes its address from A0. Until allocation it holds the parts instead:
  // j + offset, or, without j, the base and the immediate.
  Register offset = kNoRegister;

  Kind kind() const { return info(opcode).kind; }
  bool is_copy() const {
    return (opcode == Opcode::AMove || opcode == Opcode::SMove || opcode == Opcode::VMove) &&
           function == Function::Copy;
  }
  bool loads() const { return kind() == Kind::Load || kind() == Kind::VectorLoad; }
  bool stores() const { return kind() == Kind::Store || kind() == Kind::VectorStore; }
  std::array<Register, 4> sources() const { return {j, k, v, offset}; }
  std::array<Register*, 5> registers() { return {&result, &j, &k, &v, &offset}; }
};

struct Block {
  // A call is the last step of its block, and so is whatever sets A0 or S0 for a branch.
  std::vector<Step> steps;
  Opcode exit = Opcode::Trap;  // Jump, a conditional jump, Return or Trap
  int taken = kNoBlock;        // of a conditional jump
  int next = kNoBlock;
  int depth = 0;  // of loops
  bool cold = false;
  Location location;  // of the exit

  bool ends_in_call() const { return !steps.empty() && steps.back().kind() == Kind::Call; }
  std::array<int, 2> successors() const { return {taken, next}; }
};

struct Code {
  std::vector<Block> blocks;
  std::vector<int> layout;  // the blocks in use, the entry first
  std::vector<File> files = std::vector<File>(kRegisterCount);
  int64_t frame_bytes = 0;
  bool allocated = false;

  Register new_register(File file) {
    files.push_back(file);
    return files.size() - 1;
  }
  bool holds(File file, Register reg) const {
    return is_virtual(reg) ? files[reg] == file : is_in(file, reg);
  }
  int64_t reserve_frame(int64_t bytes, int alignment = kWordBytes) {
    const int64_t offset = aligned(frame_bytes, alignment);
    frame_bytes = offset + bytes;
    return offset;
  }
};

constexpr Opcode move_in(File file) {
  if (file == File::A) return Opcode::AMove;
  return file == File::S ? Opcode::SMove : Opcode::VMove;
}

constexpr Register tested_by(Opcode jump) { return jump < Opcode::JumpSZero ? kA0 : kS0; }

// The conditional jumps come in opposite pairs.
constexpr Opcode opposite(Opcode jump) {
  constexpr int kFirst = static_cast<int>(Opcode::JumpAZero);
  return static_cast<Opcode>(kFirst + ((static_cast<int>(jump) - kFirst) ^ 1));
}

}  // namespace fortvec::simulator::codegen
