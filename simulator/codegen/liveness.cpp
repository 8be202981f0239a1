#include "simulator/codegen/liveness.hpp"

namespace fortvec::simulator::codegen {
namespace {

// For each register, the blocks that write it and those that read it before writing it.
struct Mentions {
  std::vector<std::vector<int>> writers;
  std::vector<std::vector<int>> readers;
};

Mentions mentions_in(const Code& code) {
  Mentions mentions;
  mentions.writers.resize(code.files.size());
  mentions.readers.resize(code.files.size());
  for (const int block : code.layout) {
    const auto has_block = [&](const std::vector<int>& blocks) {
      return !blocks.empty() && blocks.back() == block;
    };
    for (const Step& step : code.blocks[block].steps) {
      for (const Register source : step.sources()) {
        if (is_virtual(source) && !has_block(mentions.writers[source]) &&
            !has_block(mentions.readers[source])) {
          mentions.readers[source].push_back(block);
        }
      }
      if (is_virtual(step.result) && !has_block(mentions.writers[step.result])) {
        mentions.writers[step.result].push_back(block);
      }
    }
  }
  return mentions;
}

bool append_once(std::vector<Register>& registers, Register reg) {
  if (!registers.empty() && registers.back() == reg) return false;
  registers.push_back(reg);
  return true;
}

}  // namespace

std::vector<std::vector<int>> predecessors_of(const Code& code) {
  std::vector<std::vector<int>> predecessors(code.blocks.size());
  for (const int block : code.layout) {
    for (const int successor : code.blocks[block].successors()) {
      if (successor != kNoBlock) predecessors[successor].push_back(block);
    }
  }
  return predecessors;
}

// Walks back from the readers of one register at a time, so the cost is the size of the answer.
Liveness::Liveness(const Code& code)
    : in(code.blocks.size()), out(code.blocks.size()), is_global(code.files.size()) {
  const std::vector<std::vector<int>> predecessors = predecessors_of(code);
  Mentions mentions = mentions_in(code);
  std::vector<Register> written(code.blocks.size(), kNoRegister);
  for (Register reg = kRegisterCount; reg < code.files.size(); ++reg) {
    std::vector<int>& work = mentions.readers[reg];
    is_global[reg] = !work.empty();
    for (const int block : mentions.writers[reg]) written[block] = reg;
    while (!work.empty()) {
      const int block = work.back();
      work.pop_back();
      if (!append_once(in[block], reg)) continue;
      for (const int predecessor : predecessors[block]) {
        if (append_once(out[predecessor], reg) && written[predecessor] != reg) work.push_back(predecessor);
      }
    }
  }
}

}  // namespace fortvec::simulator::codegen
