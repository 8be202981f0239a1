#include "jit/select/dead_code.hpp"

namespace fortvec::jit {

void remove_dead_code(Function& function) {
  std::vector<uint8_t> used(function.virtuals.size());
  for (const Block& block : function.blocks) {
    for (const Phi& phi : block.phis) {
      for (Reg input : phi.inputs) used[input] = 1;
    }
  }
  for (const Convention& convention : function.conventions) {
    for (const auto& input : convention.inputs) used[input.value] = 1;
  }
  for (auto block = function.blocks.rbegin(); block != function.blocks.rend(); ++block) {
    std::vector<Instruction>& code = block->code;
    auto kept = code.end();
    bool flags_are_used = false;
    for (auto instruction = code.rbegin(); instruction != code.rend(); ++instruction) {
      const bool tests = has_trait(instruction->mnemonic, kTests);
      if (tests ? !flags_are_used : instruction->defines && used[instruction->regs[0]] == 0) continue;
      flags_are_used = !tests && (flags_are_used || has_trait(instruction->mnemonic, kReadsFlags));
      for (Reg reg : instruction->regs) used[reg] = 1;
      *--kept = *instruction;
    }
    code.erase(code.begin(), kept);
  }
}

}  // namespace fortvec::jit
