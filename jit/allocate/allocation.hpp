// What the steps of the register allocator share. A live value that is in no register is in memory, or has a
// recipe.
#pragma once

#include <array>
#include <vector>

#include "jit/allocate/liveness.hpp"
#include "jit/allocate/webs.hpp"

namespace fortvec::jit {

// The contents of the registers at one point.
struct Contents {
  std::array<Reg, kFirstVirtual> value{};
  RegSet occupied = 0;
  RegSet clean = 0;  // can be given up without a store
};

// A value in a register, or in memory if there is none.
struct Holder {
  Reg value = kNoReg;
  Reg reg = kNoReg;
};

struct Move {
  Holder to;
  Holder from;
};

// The point just after a value is made.
struct Birth {
  uint32_t index = 0;  // into its block's code
  Reg reg = kNoReg;
};

class Allocation {
 public:
  explicit Allocation(Function& target);

  Function& function;
  const Liveness liveness;
  Webs webs;
  std::vector<Contents> at_start;  // by block
  std::vector<Contents> at_end;
  std::vector<Birth> births;  // by value
  std::vector<uint8_t> home;  // by web: the register that it was last given
  Contents now;
  RegSet touched = 0;
  RegSet reserved = 0;  // what the current loop holds at its head
  // Both are kept from one use to the next, for their capacity.
  std::vector<Instruction> output;
  std::vector<Move> moves;

  RegSet registers_for(Reg value) const { return allocatable(function.virtuals[value].file, function.isa); }
  bool has_recipe(Reg value) const { return function.virtuals[value].recipe != 0; }
  Reg where(Reg value) const { return where_[value]; }
  Holder holder(Reg value) const { return {value, where(value)}; }

  void adopt(const Contents& contents);
  void put(Reg value, Reg reg, bool clean);
  void forget(Reg value);
  // Stores the value in a register if need be, and leaves it there.
  void make_clean(Reg reg);

  // The registers that calls or divisions would take from the value.
  RegSet unsafe_for(Reg value) const;
  // The best of the registers on offer.
  Reg choose(Reg value, RegSet offered) const;

  // Where the value can be read as an operand while it is in no register; nothing if it cannot.
  Operand memory_of(Reg value) const;
  // One of the two is a register.
  void emit_move(Holder to, Holder from);
  // Makes `moves` as if all at once, and clears them. Keeps the registers in `busy` that are not targets.
  void emit_moves(RegSet busy);

 private:
  Reg key_of(Holder holder) const { return holder.reg != kNoReg ? holder.reg : webs.web[holder.value]; }
  void emit_any_move(const Move& move, RegSet busy);
  void break_cycle(RegSet& busy);
  RegSet spare_for(Reg value, RegSet busy) const;
  Reg scratch(int purpose, Virtual shape);

  std::vector<uint8_t> where_;
  std::vector<uint32_t> readers_;  // by key, among the moves still to be made
  std::vector<std::pair<int, Reg>> scratches_;
  uint8_t widest_ = 8;
};

// Sets `now` to what the registers are to hold as the block starts, its phis included.
// Needs the ends of the blocks before it.
void choose_entry(Allocation& allocation, BlockId block);

// Rewrites the block's code from `now` on.
void assign_block(Allocation& allocation, BlockId block);

// Adds the moves from the end of each block to the start of its successors.
void join_blocks(Allocation& allocation);

// Keeps a value's stores where it leaves its register, or has one where it is made, whichever runs less.
// Then gives each web that is ever in memory a frame slot.
void place_spills(Allocation& allocation);

}  // namespace fortvec::jit
