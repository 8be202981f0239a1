// A function in machine instructions. It is in SSA form until its registers are allocated.
#pragma once

#include <vector>

#include "ir/ir.hpp"
#include "jit/machine/instruction.hpp"

namespace fortvec::jit {

using BlockId = uint32_t;
using LoopId = uint32_t;  // 0 is the whole function

struct Virtual {
  File file = File::General;
  uint8_t size = 8;
  // Above 0: no instruction defines the value; Function::recipes says how to make it wherever it is wanted.
  uint32_t recipe = 0;
  // The loop throughout which such a value may be kept in a register. If 0, one block has all its uses.
  LoopId scope = 0;
};

// The fixed registers of a call, a return, a division, or the start of the function.
struct Convention {
  struct Binding {
    Reg value = kNoReg;
    Reg reg = kNoReg;
    bool dies = false;
  };
  std::vector<Binding> inputs;
  std::vector<Binding> outputs;
  RegSet clobbers = 0;  // all of the registers above too
};

struct Phi {
  Reg result = kNoReg;
  std::vector<Reg> inputs;
};

struct Block {
  // The blocks of the IR are laid out at these intervals of rank, and those added later between them.
  static constexpr uint32_t kRankStep = 8;

  std::vector<Phi> phis;
  std::vector<Instruction> code;  // ends in jump, branch, jmp (through a table), ret or ud2
  std::vector<BlockId> predecessors;
  std::vector<BlockId> successors;
  bool cold = false;
  LoopId loop = 0;
  double frequency = 0;  // a guess at its runs for each call
  uint32_t rank = 0;
  int32_t jump_table = -1;  // where in the pool the addresses of its successors belong
};

// The blocks from the target of a backward edge to the last source of one.
struct Loop {
  BlockId first = 0;
  BlockId last = 0;
  LoopId parent = 0;
  bool innermost = true;
  double entries = 1;  // for each call
  int exits = 0;

  bool contains(BlockId block) const { return block >= first && block <= last; }
};

struct Function {
  Isa isa = Isa::Sse2;
  std::vector<Block> blocks;
  std::vector<Loop> loops;  // each after its parent
  std::vector<Virtual> virtuals{kFirstVirtual};
  std::vector<Instruction> recipes{1};
  std::vector<Convention> conventions{1};
  std::vector<ir::FrameSlot> slots;
  int32_t outgoing_bytes = 0;  // for the stack arguments of its calls

  Operand operand(Reg value) const {
    return {Kind::Register, virtuals[value].file, virtuals[value].size, value};
  }
  bool is_header(BlockId block) const {
    return blocks[block].loop != 0 && loops[blocks[block].loop].first == block;
  }
  double edge_frequency(BlockId from, BlockId to) const;
};

// Needs blocks in reverse postorder. Sets `loops`, and the loop and frequency of each block. Both only guide
// choices, so an irreducible graph needs no special care.
void estimate_frequencies(Function& function);

}  // namespace fortvec::jit
