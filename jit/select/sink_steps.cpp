#include "jit/select/sink_steps.hpp"

#include <algorithm>
#include <optional>

namespace fortvec::jit {
namespace {

struct Site {
  BlockId block = 0;
  uint32_t index = 0;
  auto operator<=>(const Site&) const = default;
};

struct Sinking {
  Site to;  // it goes before this instruction
  Site from;
  Instruction instruction;
};

class StepSinker {
 public:
  explicit StepSinker(Function& function) : function_(function), values_(function.virtuals.size()) {}

  void run() {
    for (BlockId id = 0; id < function_.blocks.size(); ++id) survey(id);
    for (LoopId loop = 1; loop < function_.loops.size(); ++loop) {
      const Block& head = function_.blocks[function_.loops[loop].first];
      for (size_t edge = 0; edge < head.predecessors.size(); ++edge) {
        if (head.predecessors[edge] != function_.loops[loop].last) continue;
        for (const Phi& phi : head.phis) consider(phi.result, phi.inputs[edge], head.predecessors[edge]);
      }
    }
    apply();
  }

 private:
  struct Facts {
    std::optional<Site> definition;  // if it may move
    Site first_use{UINT32_MAX};
    Site last_use;
    Site last_use_in_loop;  // the loop of its phi
    LoopId loop = 0;
  };

  void note_use(Reg value, Site site) {
    Facts& facts = values_[value];
    facts.first_use = std::min(facts.first_use, site);
    facts.last_use = std::max(facts.last_use, site);
    if (function_.loops[facts.loop].contains(site.block))
      facts.last_use_in_loop = std::max(facts.last_use_in_loop, site);
  }

  void survey(BlockId id) {
    const Block& block = function_.blocks[id];
    for (const Phi& phi : block.phis) {
      values_[phi.result].loop = block.loop;
      for (size_t edge = 0; edge < phi.inputs.size(); ++edge) {
        const BlockId from = block.predecessors[edge];
        note_use(phi.inputs[edge], {from, static_cast<uint32_t>(function_.blocks[from].code.size())});
      }
    }
    for (uint32_t index = 0; index < block.code.size(); ++index) {
      const Instruction& instruction = block.code[index];
      for (int slot = instruction.first_use(); slot < Instruction::kRegCount; ++slot) {
        if (instruction.regs[slot] != kNoReg) note_use(instruction.regs[slot], {id, index});
      }
      for (const auto& input : function_.conventions[instruction.convention].inputs)
        note_use(input.value, {id, index});
      const bool reads_memory = instruction.memory_position() >= 0 && instruction.mnemonic != Mnemonic::lea;
      if (instruction.defines && !reads_memory && !has_trait(instruction.mnemonic, kReadsFlags)) {
        values_[instruction.regs[0]].definition = {id, index};
      }
    }
  }

  void consider(Reg phi, Reg next, BlockId latch) {
    Facts& step = values_[next];
    const Site last = values_[phi].last_use_in_loop;
    if (!step.definition || last <= *step.definition || step.first_use <= last) return;
    Site to{last.block, last.index + 1};
    if (to.block != step.definition->block) {
      // Only in the latch is it sure to run before all its uses.
      if (step.first_use.block != latch || step.last_use.block != latch) return;
      if (function_.blocks[latch].loop != function_.blocks[step.definition->block].loop) return;
      if (to.block != latch) to = {latch, 0};
    }
    const std::vector<Instruction>& code = function_.blocks[to.block].code;
    while (to.index < code.size() && flags_are_live_before(code, to.index)) ++to.index;
    if (to.index >= code.size() || step.first_use < to) return;
    sinkings_.push_back(
        {to, *step.definition, function_.blocks[step.definition->block].code[step.definition->index]});
    step.definition.reset();
  }

  static bool flags_are_live_before(const std::vector<Instruction>& code, size_t index) {
    while (keeps_flags(code[index]) && !has_trait(code[index].mnemonic, kReadsFlags)) ++index;
    return has_trait(code[index].mnemonic, kReadsFlags);
  }

  // Leaves `arrive`, which makes no code, in the old places.
  void apply() {
    for (const Sinking& sinking : sinkings_) {
      function_.blocks[sinking.from.block].code[sinking.from.index] = Mnemonic::arrive;
    }
    std::sort(sinkings_.begin(), sinkings_.end(), [](const Sinking& a, const Sinking& b) {
      return std::pair(a.to, a.from) > std::pair(b.to, b.from);
    });
    for (const Sinking& sinking : sinkings_) {
      std::vector<Instruction>& code = function_.blocks[sinking.to.block].code;
      code.insert(code.begin() + sinking.to.index, sinking.instruction);
    }
    for (const Sinking& sinking : sinkings_) {
      std::erase_if(function_.blocks[sinking.from.block].code, [](const Instruction& instruction) {
        return instruction.mnemonic == Mnemonic::arrive && instruction.convention == 0;
      });
    }
  }

  Function& function_;
  std::vector<Facts> values_;
  std::vector<Sinking> sinkings_;
};

}  // namespace

void sink_steps(Function& function) {
  if (function.loops.size() > 1) StepSinker(function).run();
}

}  // namespace fortvec::jit
