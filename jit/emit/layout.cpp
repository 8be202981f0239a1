#include "jit/emit/layout.hpp"

#include <algorithm>
#include <tuple>

namespace fortvec::jit {
namespace {

// An empty loop is a chain without an end.
constexpr int kLongestChain = 16;

void bypass_empty_blocks(std::vector<Block>& blocks) {
  for (Block& block : blocks) {
    for (BlockId& target : block.successors) {
      for (int step = 0; step < kLongestChain && blocks[target].code.front().mnemonic == Mnemonic::jump;
           ++step) {
        target = blocks[target].successors[0];
      }
    }
  }
}

std::vector<BlockId> reachable_in_order(const std::vector<Block>& blocks) {
  std::vector<bool> seen(blocks.size());
  std::vector<BlockId> order{0};
  seen[0] = true;
  for (size_t next = 0; next < order.size(); ++next) {
    for (BlockId successor : blocks[order[next]].successors) {
      if (!seen[successor]) order.push_back(successor);
      seen[successor] = true;
    }
  }
  const auto key = [&](BlockId id) { return std::tuple(blocks[id].cold, blocks[id].rank, id); };
  std::sort(order.begin() + 1, order.end(), [&](BlockId a, BlockId b) { return key(a) < key(b); });
  return order;
}

std::vector<Jump> jumps_for_branch(const Function& function, const Block& block, BlockId next) {
  Condition condition = block.code.back().condition;
  BlockId taken = block.successors[0];
  BlockId otherwise = block.successors[1];
  // Where neither follows, the likelier gets by with one jump.
  const bool likelier = function.blocks[otherwise].frequency > function.blocks[taken].frequency;
  if (taken == next || (otherwise != next && likelier)) {
    condition = negated(condition);
    std::swap(taken, otherwise);
  }
  std::vector<Jump> jumps;
  if (condition == Condition::RealEqual) {
    jumps = {{Condition::Parity, otherwise}, {Condition::Equal, taken}};
  } else if (condition == Condition::RealNotEqual) {
    jumps = {{Condition::NotEqual, taken}, {Condition::Parity, taken}};
  } else {
    jumps = {{condition, taken}};
  }
  if (otherwise != next) jumps.push_back({std::nullopt, otherwise});
  return jumps;
}

}  // namespace

std::vector<PlacedBlock> lay_out_blocks(Function& function) {
  bypass_empty_blocks(function.blocks);
  const std::vector<BlockId> order = reachable_in_order(function.blocks);
  std::vector<PlacedBlock> placed;
  placed.reserve(order.size());
  for (size_t index = 0; index < order.size(); ++index) {
    const Block& block = function.blocks[order[index]];
    const BlockId next = index + 1 < order.size() ? order[index + 1] : 0;
    placed.push_back({order[index]});
    if (block.code.back().mnemonic == Mnemonic::branch) {
      placed.back().jumps = jumps_for_branch(function, block, next);
    } else if (block.code.back().mnemonic == Mnemonic::jump && block.successors[0] != next) {
      placed.back().jumps = {{std::nullopt, block.successors[0]}};
    }
  }
  return placed;
}

}  // namespace fortvec::jit
