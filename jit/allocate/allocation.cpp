#include "jit/allocate/allocation.hpp"

#include "jit/allocate/allocate.hpp"

namespace fortvec::jit {
namespace {

// A value that crosses calls less often than this, for each time it is made, is as well saved around them.
constexpr double kWorthACalleeSaved = 0.3;

void prefer(RegSet& choice, RegSet better) {
  if ((choice & better) != 0) choice &= better;
}

}  // namespace

Allocation::Allocation(Function& target)
    : function(target),
      liveness(target),
      webs(find_webs(target, liveness)),
      at_start(target.blocks.size()),
      at_end(target.blocks.size()),
      births(target.virtuals.size()),
      home(target.virtuals.size()),
      where_(target.virtuals.size()),
      readers_(target.virtuals.size()) {
  for (const Virtual& shape : target.virtuals) widest_ = std::max(widest_, shape.size);
  for (const Convention& convention : target.conventions) {
    for (const auto& input : convention.inputs) {
      if (input.dies) home[webs.leader[input.value]] = input.reg;
    }
  }
}

void Allocation::adopt(const Contents& contents) {
  for (Reg reg : Members{now.occupied}) where_[now.value[reg]] = kNoReg;
  now = contents;
  for (Reg reg : Members{now.occupied}) where_[now.value[reg]] = reg;
}

void Allocation::put(Reg value, Reg reg, bool clean) {
  now.value[reg] = value;
  now.occupied |= bit(reg);
  now.clean = clean ? now.clean | bit(reg) : now.clean & ~bit(reg);
  where_[value] = reg;
  touched |= bit(reg);
}

void Allocation::forget(Reg value) {
  now.occupied &= ~bit(where_[value]);
  where_[value] = kNoReg;
}

void Allocation::make_clean(Reg reg) {
  if (holds(now.clean, reg)) return;
  const Reg value = now.value[reg];
  emit_move({value, kNoReg}, {value, reg});
  output.back().spilled = value;
  now.clean |= bit(reg);
}

RegSet Allocation::unsafe_for(Reg value) const {
  const Liveness::Life& life = liveness[value];
  if (life.calls_crossed > kWorthACalleeSaved * function.blocks[life.block].frequency) return kCallClobbers;
  return life.crosses_division ? bit(kRax) | bit(kRdx) | bit(kRcx) : 0;
}

Reg Allocation::choose(Reg value, RegSet offered) const {
  // While no register needs saving, an early return needs no frame. The first call will move the value.
  if (reserved != 0 || (touched & kCalleeSaved) != 0) prefer(offered, ~unsafe_for(value));
  const Reg wish = home[webs.leader[value]];
  if (holds(offered, wish)) return wish;
  prefer(offered, ~reserved);
  prefer(offered, ~kCalleeSaved);
  prefer(offered, touched | ~kCalleeSaved);
  prefer(offered, ~bit(kR11));  // the prologue's own; see build_frame
  if (function.virtuals[value].size == 64) prefer(offered, kHighVectors);
  return lowest(offered);
}

Operand Allocation::memory_of(Reg value) const {
  const Virtual& shape = function.virtuals[value];
  Operand memory = memory_in(Area::Spill, webs.web[value]).holding(shape.file, shape.size);
  if (shape.recipe == 0) return memory;
  const Instruction& recipe = function.recipes[shape.recipe];
  memory.place = recipe.place;
  return recipe.kinds[1] == Kind::Memory && recipe.mnemonic != Mnemonic::lea ? memory : Operand{};
}

void allocate_registers(Function& function) {
  Allocation allocation(function);
  for (BlockId block = 0; block < function.blocks.size(); ++block) {
    choose_entry(allocation, block);
    allocation.at_start[block] = allocation.now;
    assign_block(allocation, block);
    allocation.at_end[block] = allocation.now;
  }
  join_blocks(allocation);
  place_spills(allocation);
}

}  // namespace fortvec::jit
