#include "ir/control_flow.hpp"

#include <algorithm>

namespace fortvec::ir {
namespace {

void drop_predecessors_outside(Function& function, BlockId id, const std::vector<BlockId>& renumbered) {
  std::vector<BlockId>& predecessors = function.blocks[id].predecessors;
  const auto goes = [&](BlockId predecessor) { return renumbered[predecessor] == kNoBlock; };
  if (std::none_of(predecessors.begin(), predecessors.end(), goes)) return;
  for (Value phi : phis_of(function, id)) {
    Operands kept;
    for (size_t index = 0; index < predecessors.size(); ++index) {
      if (!goes(predecessors[index])) kept.push_back(function[phi].operands[index]);
    }
    function[phi].operands = std::move(kept);
  }
  std::erase_if(predecessors, goes);
}

}  // namespace

std::vector<BlockId> reverse_postorder(const Function& function) {
  struct Visit {
    BlockId block;
    uint32_t successors_left;
  };
  std::vector<BlockId> order;
  order.reserve(function.blocks.size());
  std::vector<Visit> path;
  path.reserve(function.blocks.size());
  std::vector<uint8_t> seen(function.blocks.size());
  const auto enter = [&](BlockId block) {
    seen[block] = 1;
    path.push_back({block, static_cast<uint32_t>(function.blocks[block].successors.size())});
  };
  enter(0);
  while (!path.empty()) {
    Visit& visit = path.back();
    if (visit.successors_left == 0) {
      order.push_back(visit.block);
      path.pop_back();
    } else if (const BlockId next = function.blocks[visit.block].successors[--visit.successors_left];
               seen[next] == 0) {
      enter(next);
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

std::span<const Value> phis_of(const Function& function, BlockId block) {
  const std::vector<Value>& instructions = function.blocks[block].instructions;
  size_t count = 0;
  while (count < instructions.size() && function[instructions[count]].op == Op::Phi) ++count;
  return {instructions.data(), count};
}

size_t predecessor_index(const Function& function, BlockId from, BlockId to) {
  const std::vector<BlockId>& predecessors = function.blocks[to].predecessors;
  return std::find(predecessors.begin(), predecessors.end(), from) - predecessors.begin();
}

BlockId add_block(Function& function, bool cold) {
  Block& block = function.blocks.emplace_back();
  block.cold = cold;
  // Enough for most blocks, which then grow no further.
  block.instructions.reserve(6);
  block.predecessors.reserve(4);
  block.successors.reserve(2);
  return function.blocks.size() - 1;
}

BlockId add_jump_block(Function& function, bool cold, Location location) {
  const BlockId block = add_block(function, cold);
  function.blocks[block].instructions.push_back(function.instructions.size());
  function.instructions.push_back({.op = Op::Jump, .block = block, .location = location});
  return block;
}

void add_edge(Function& function, BlockId from, BlockId to) {
  function.blocks[from].successors.push_back(to);
  function.blocks[to].predecessors.push_back(from);
}

void remove_predecessor(Function& function, BlockId from, BlockId to) {
  const size_t index = predecessor_index(function, from, to);
  for (Value phi : phis_of(function, to)) function[phi].operands.erase(index);
  std::vector<BlockId>& predecessors = function.blocks[to].predecessors;
  predecessors.erase(predecessors.begin() + static_cast<ptrdiff_t>(index));
}

BlockId split_edge(Function& function, BlockId from, BlockId to) {
  const bool cold = function.blocks[from].cold || function.blocks[to].cold;
  const Location location = function[function.blocks[from].instructions.back()].location;
  const BlockId middle = add_jump_block(function, cold, location);
  std::vector<BlockId>& successors = function.blocks[from].successors;
  *std::find(successors.begin(), successors.end(), to) = middle;
  function.blocks[to].predecessors[predecessor_index(function, from, to)] = middle;
  function.blocks[middle].predecessors = {from};
  function.blocks[middle].successors = {to};
  return middle;
}

void reorder_blocks(Function& function, const std::vector<BlockId>& order) {
  if (order.size() == function.blocks.size() && std::is_sorted(order.begin(), order.end())) return;
  std::vector<BlockId> renumbered(function.blocks.size(), kNoBlock);
  for (size_t index = 0; index < order.size(); ++index) renumbered[order[index]] = index;
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    if (renumbered[id] != kNoBlock) continue;
    for (Value value : function.blocks[id].instructions) function[value].op = Op::Nop;
  }
  std::vector<Block> blocks;
  blocks.reserve(order.size() + order.size() / 2);
  for (BlockId id : order) {
    drop_predecessors_outside(function, id, renumbered);
    Block& block = blocks.emplace_back(std::move(function.blocks[id]));
    for (BlockId& predecessor : block.predecessors) predecessor = renumbered[predecessor];
    for (BlockId& successor : block.successors) successor = renumbered[successor];
    if (renumbered[id] == id) continue;
    for (Value value : block.instructions) function[value].block = renumbered[id];
  }
  function.blocks = std::move(blocks);
}

}  // namespace fortvec::ir
