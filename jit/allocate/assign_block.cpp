// Gives registers to the instructions of one block, in order.
#include <stdexcept>

#include "jit/allocate/allocation.hpp"

namespace fortvec::jit {
namespace {

constexpr int kTied = Instruction::kTied;

void exchange(Instruction& instruction, int a, int b) {
  std::swap(instruction.regs[a], instruction.regs[b]);
  if (instruction.dies(a) != instruction.dies(b)) instruction.dying ^= (1 << a) | (1 << b);
}

class BlockAssigner {
 public:
  BlockAssigner(Allocation& allocation, BlockId id)
      : state_(allocation),
        function_(allocation.function),
        block_(function_.blocks[id]),
        position_(allocation.liveness.start_of(id)) {}

  void assign() {
    state_.output.clear();
    for (Instruction& instruction : block_.code) {
      position_ += 2;
      if (instruction.convention != 0) {
        assign_fixed(instruction, function_.conventions[instruction.convention]);
      } else {
        assign_free(instruction);
      }
    }
    block_.code.assign(state_.output.begin(), state_.output.end());
  }

 private:
  void assign_free(Instruction& instruction) {
    if (has_trait(instruction.mnemonic, kCommutes)) commute(instruction);
    const Reg folded = fold_from_memory(instruction);
    if (instruction.mnemonic == Mnemonic::add) untie_addition(instruction);
    const std::array<Reg, Instruction::kRegCount> values = instruction.regs;
    locked_ = 0;
    for (int slot = instruction.first_use(); slot < Instruction::kRegCount; ++slot) {
      locked_ |= bit(state_.where(values[slot]));
    }
    for (int slot = instruction.first_use(); slot < Instruction::kRegCount; ++slot) {
      if (slot != kTied && values[slot] >= kFirstVirtual) instruction.regs[slot] = load(values[slot]);
    }
    Reg result = values[kTied] != kNoReg ? prepare_tied(instruction) : kNoReg;
    for (int slot = instruction.first_use(); slot < Instruction::kRegCount; ++slot) {
      if (instruction.dies(slot) && values[slot] != folded) state_.forget(values[slot]);
    }
    if (instruction.defines) {
      // A source that lives on can give up its register to the result, once it is safe in memory.
      locked_ = 0;
      instruction.regs[0] = result = result != kNoReg ? result : take_register(values[0]);
    }
    instruction.regs[kTied] = kNoReg;
    state_.output.push_back(instruction);
    if (instruction.defines && !instruction.dies(0)) define(values[0], result);
  }

  // How well a source would do as the register to overwrite.
  int fitness_to_overwrite(const Instruction& instruction, int slot) const {
    const Reg reg = state_.where(instruction.regs[slot]);
    if (reg == kNoReg) return 1;
    if (!instruction.dies(slot)) return 0;
    return reg == state_.home[state_.webs.leader[instruction.regs[0]]] ? 3 : 2;
  }

  void commute(Instruction& instruction) const {
    if (instruction.kinds[1] != Kind::Register) return;
    if (instruction.kinds[2] == Kind::Register && state_.where(instruction.regs[1]) == kNoReg) {
      exchange(instruction, 1, 2);
    }
    if (instruction.regs[kTied] == kNoReg || instruction.regs[Instruction::kMask] != kNoReg) return;
    const int tied = fitness_to_overwrite(instruction, kTied);
    if (is_fused_231(instruction.mnemonic)) {
      if (instruction.kinds[2] == Kind::Register &&
          fitness_to_overwrite(instruction, 2) > std::max({1, tied, fitness_to_overwrite(instruction, 1)})) {
        exchange(instruction, 1, 2);
      }
      if (fitness_to_overwrite(instruction, 1) <= std::max(tied, 1)) return;
      instruction.mnemonic = instruction.mnemonic + kTo132;
    } else {
      if (fitness_to_overwrite(instruction, 1) <= tied) return;
      instruction.condition = negated(instruction.condition);
    }
    exchange(instruction, 1, kTied);
  }

  // Returns the value that is now read from memory, if any.
  Reg fold_from_memory(Instruction& instruction) const {
    const int position = foldable_position(instruction);
    if (position < 0 || state_.where(instruction.regs[position]) != kNoReg) return kNoReg;
    const Reg value = instruction.regs[position];
    const Operand memory = state_.memory_of(value);
    if (!memory || instruction.sizes[position] > memory.size) return kNoReg;
    instruction.set(position, memory.sized(instruction.sizes[position]));
    return value;
  }

  // lea saves the copy that add would need.
  void untie_addition(Instruction& instruction) const {
    if (!instruction.defines || instruction.kinds[1] == Kind::Memory) return;
    if (fitness_to_overwrite(instruction, kTied) != 0) return;
    const bool constant = instruction.kinds[1] == Kind::Immediate;
    const bool index_dies = instruction.dies(1);
    instruction.mnemonic = Mnemonic::lea;
    instruction.set(1,
                    memory_at(instruction.regs[kTied], constant ? instruction.bits : 0, instruction.regs[1]));
    instruction.regs[kTied] = kNoReg;
    instruction.dying = (instruction.dying & 1) | (index_dies ? 1 << Instruction::kIndex : 0);
  }

  // The register for the result, holding the value tied to it.
  Reg prepare_tied(const Instruction& instruction) {
    const Reg value = instruction.regs[kTied];
    const Holder source = state_.holder(value);
    if (source.reg != kNoReg && instruction.dies(kTied)) return source.reg;
    locked_ &= ~bit(source.reg) | registers_read(instruction);
    const Reg reg = take_register(instruction.regs[0]);
    if (reg != source.reg) state_.emit_move({value, reg}, source);
    return reg;
  }

  static RegSet registers_read(const Instruction& instruction) {
    RegSet read = 0;
    for (int slot = 1; slot < Instruction::kRegCount; ++slot) {
      if (slot != kTied) read |= bit(instruction.regs[slot]);
    }
    return read;
  }

  Reg load(Reg value) {
    if (state_.where(value) != kNoReg) return state_.where(value);
    const Reg reg = take_register(value);
    state_.emit_move({value, reg}, {value, kNoReg});
    state_.put(value, reg, true);
    locked_ |= bit(reg);
    return reg;
  }

  Reg take_register(Reg value) {
    const RegSet all = state_.registers_for(value);
    if ((all & ~state_.now.occupied) != 0) return state_.choose(value, all & ~state_.now.occupied);
    Reg victim = kNoReg;
    uint64_t furthest = 0;
    for (Reg reg : Members{all & ~locked_}) {
      // Giving up a clean value costs a load; any other, a store too.
      const uint64_t distance = distance_to_use(reg) << (holds(state_.now.clean, reg) ? 1 : 0);
      if (distance < furthest) continue;
      furthest = distance;
      victim = reg;
    }
    if (victim == kNoReg) throw std::logic_error("an instruction needs more registers than there are");
    evict(victim);
    return victim;
  }

  uint64_t distance_to_use(Reg reg) const {
    return state_.liveness.distance_to_use(state_.now.value[reg], position_ + 1, block_.loop);
  }

  void evict(Reg reg) {
    state_.make_clean(reg);
    state_.forget(state_.now.value[reg]);
  }

  void define(Reg value, Reg reg) {
    state_.put(value, reg, false);
    state_.births[value] = {static_cast<uint32_t>(state_.output.size()), reg};
    uint8_t& home = state_.home[state_.webs.leader[value]];
    if (home == kNoReg) home = reg;
  }

  void assign_fixed(const Instruction& instruction, const Convention& convention) {
    const RegSet busy = state_.now.occupied;
    for (const auto& input : convention.inputs)
      state_.moves.push_back({{input.value, input.reg}, state_.holder(input.value)});
    for (const auto& input : convention.inputs) {
      if (input.dies) state_.forget(input.value);
    }
    rescue_from(convention.clobbers);
    state_.emit_moves(busy);
    state_.output.push_back(instruction);
    for (const auto& output : convention.outputs) {
      if (!output.dies) define(output.value, output.reg);
    }
  }

  // Empties the registers. The values that are wanted soonest move to safe ones, and the rest to memory.
  void rescue_from(RegSet clobbers) {
    RegSet safe = allocatable(File::General, function_.isa) & ~clobbers & ~state_.now.occupied;
    if (block_.cold) safe &= state_.touched | ~kCalleeSaved;
    RegSet waiting = 0;
    for (Reg reg : Members{state_.now.occupied & clobbers & allocatable(File::General, function_.isa)}) {
      if (!holds(state_.now.clean, reg) || clobbers != kCallClobbers) waiting |= bit(reg);
    }
    while (safe != 0 && waiting != 0) {
      Reg soonest = lowest(waiting);
      for (Reg reg : Members{waiting}) {
        if (distance_to_use(reg) < distance_to_use(soonest)) soonest = reg;
      }
      const Reg value = state_.now.value[soonest];
      const Reg reg = state_.choose(value, safe);
      state_.moves.push_back({{value, reg}, {value, soonest}});
      state_.forget(value);
      state_.put(value, reg, holds(state_.now.clean, soonest));
      safe &= ~bit(reg);
      waiting &= ~bit(soonest);
    }
    for (Reg reg : Members{state_.now.occupied & clobbers}) evict(reg);
  }

  Allocation& state_;
  Function& function_;
  Block& block_;
  Position position_;
  RegSet locked_ = 0;
};

}  // namespace

void assign_block(Allocation& allocation, BlockId block) { BlockAssigner(allocation, block).assign(); }

}  // namespace fortvec::jit
