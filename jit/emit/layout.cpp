#include "jit/emit/layout.hpp"

#include <algorithm>
#include <tuple>

namespace fortvec::jit {
namespace {

// An empty loop is a chain without an end.
constexpr int kLongestChain = 16;
constexpr size_t kLongestCopy = 7;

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

// Whether the arm copies one of the two registers that its test has compared into the other.
bool takes_new_extremum(const Block& test, const Block& arm) {
  if (test.code.size() < 2 || test.code.back().mnemonic != Mnemonic::branch) return false;
  const Instruction& compare = test.code[test.code.size() - 2];
  if ((compare.mnemonic != Mnemonic::ucomisd && compare.mnemonic != Mnemonic::ucomiss) ||
      compare.kinds[1] != Kind::Register)
    return false;
  return std::ranges::any_of(arm.code, [&](const Instruction& move) {
    return move.mnemonic == Mnemonic::movaps &&
           std::minmax(move.regs[0], move.regs[1]) == std::minmax(compare.regs[0], compare.regs[1]);
  });
}

// That is rare, so the loop should get past it without a jump.
void move_new_extrema_aside(Function& function) {
  std::vector<Block>& blocks = function.blocks;
  for (const Block& test : blocks) {
    if (test.loop == 0 || test.successors.size() != 2) continue;
    for (const BlockId arm : test.successors) {
      if (blocks[arm].loop == test.loop && blocks[arm].rank > test.rank &&
          takes_new_extremum(test, blocks[arm]))
        blocks[arm].cold = true;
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

// A jump to a short block that itself branches or returns becomes a copy of that block. This also brings the
// test of a loop that has it at the top down to the bottom.
bool copy_short_targets(std::vector<Block>& blocks, const std::vector<BlockId>& order) {
  bool copied = false;
  for (size_t index = 0; index < order.size(); ++index) {
    Block& block = blocks[order[index]];
    if (block.cold || block.code.back().mnemonic != Mnemonic::jump) continue;
    if (index + 1 < order.size() && order[index + 1] == block.successors[0]) continue;
    const Block& target = blocks[block.successors[0]];
    const Mnemonic end = target.code.back().mnemonic;
    if (target.code.size() > kLongestCopy || (end != Mnemonic::branch && end != Mnemonic::ret)) continue;
    if (end == Mnemonic::branch && (block.loop == 0 || target.loop != block.loop)) continue;
    block.code.pop_back();
    block.code.insert(block.code.end(), target.code.begin(), target.code.end());
    block.successors = target.successors;
    copied = true;
  }
  return copied;
}

// Where the first test of a loop may skip to its end, a copy of that end goes before the test. An iteration
// with nothing to do then takes one jump, not two.
bool shorten_idle_iterations(Function& function, const std::vector<BlockId>& order) {
  std::vector<Block>& blocks = function.blocks;
  bool copied = false;
  for (size_t index = 1; index + 1 < order.size(); ++index) {
    const BlockId header = order[index];
    const std::vector<BlockId> ways = blocks[header].successors;
    if (!function.is_header(header) || blocks[header].cold || ways.size() != 2) continue;
    const size_t skip = ways[0] == order[index + 1] ? 1 : 0;
    Block end = blocks[ways[skip]];
    if (ways[1 - skip] != order[index + 1] || ways[skip] == header || end.loop != blocks[header].loop ||
        end.cold || end.code.size() > kLongestCopy || end.code.back().mnemonic != Mnemonic::branch ||
        std::ranges::count(end.successors, header) == 0)
      continue;
    end.rank = blocks[header].rank - 1;
    blocks[header].successors[skip] = blocks.size();
    blocks.push_back(std::move(end));
    copied = true;
  }
  return copied;
}

std::vector<Jump> jumps_for_branch(const Function& function, const Block& block, BlockId next) {
  Condition condition = block.code.back().condition;
  BlockId taken = block.successors[0];
  BlockId otherwise = block.successors[1];
  // Where neither follows, the likelier gets by with one jump.
  const auto likelihood = [&](BlockId id) {
    return std::pair(function.blocks[id].loop == block.loop, function.blocks[id].frequency);
  };
  const bool likelier = likelihood(otherwise) > likelihood(taken);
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
  move_new_extrema_aside(function);
  std::vector<BlockId> order = reachable_in_order(function.blocks);
  if (copy_short_targets(function.blocks, order)) order = reachable_in_order(function.blocks);
  if (shorten_idle_iterations(function, order)) order = reachable_in_order(function.blocks);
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
