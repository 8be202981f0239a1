#include "jit/emit/early_returns.hpp"

#include <algorithm>

namespace fortvec::jit {
namespace {

constexpr size_t kLongestCopiedReturn = 4;  // instructions

// Those that a call or a loop may have come before, or that hold one.
std::vector<bool> find_late_blocks(const std::vector<Block>& blocks) {
  std::vector<bool> late(blocks.size());
  std::vector<BlockId> pending;
  for (BlockId id = 0; id < blocks.size(); ++id) {
    if (blocks[id].loop != 0 ||
        std::ranges::count(blocks[id].code, Mnemonic::call, &Instruction::mnemonic) > 0)
      pending.push_back(id);
  }
  while (!pending.empty()) {
    const BlockId id = pending.back();
    pending.pop_back();
    if (late[id]) continue;
    late[id] = true;
    pending.insert(pending.end(), blocks[id].successors.begin(), blocks[id].successors.end());
  }
  return late;
}

}  // namespace

void copy_early_returns(Function& function) {
  std::vector<Block>& blocks = function.blocks;
  const std::vector<bool> late = find_late_blocks(blocks);
  const auto count = static_cast<BlockId>(blocks.size());
  for (BlockId id = 0; id < count; ++id) {
    if (late[id] || blocks[id].successors.size() != 1) continue;
    const Block& target = blocks[blocks[id].successors[0]];
    if (!late[blocks[id].successors[0]] || target.code.back().mnemonic != Mnemonic::ret ||
        target.code.size() > kLongestCopiedReturn)
      continue;
    blocks[id].code.pop_back();
    blocks[id].code.insert(blocks[id].code.end(), target.code.begin(), target.code.end());
    blocks[id].successors.clear();
  }
}

}  // namespace fortvec::jit
