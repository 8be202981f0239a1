#include "jit/select/lasting_arguments.hpp"

#include <algorithm>

#include "ir/loops.hpp"

namespace fortvec::jit {
namespace {

constexpr size_t kMostLastingPositions = 64;

bool may_use_stack(const ir::Instruction& node) {
  return ir::is_call(node.op) && node.operands.size() > std::size(kIntegerArguments);
}

// The only block from which the loop is entered, or kNoBlock.
BlockId way_in(const ir::Function& function, const ir::LoopForest& forest, int loop) {
  BlockId found = ir::kNoBlock;
  for (const BlockId block : function.blocks[forest.loops()[loop].header].predecessors) {
    if (forest.contains(loop, block)) continue;
    if (found != ir::kNoBlock) return ir::kNoBlock;
    found = block;
  }
  return found;
}

uint64_t fixed_positions(const ir::Function& function, const ir::Instruction& call,
                         const ir::LoopForest& forest, int loop) {
  uint64_t positions = 0;
  for (size_t at = 0; at < std::min(call.operands.size(), kMostLastingPositions); ++at) {
    if (!forest.contains(loop, function[call.operands[at]].block)) positions |= uint64_t{1} << at;
  }
  return positions;
}

}  // namespace

std::unordered_map<BlockId, LastingArguments> find_lasting_arguments(const ir::Function& function,
                                                                     const Function& machine,
                                                                     const ir::Module& module) {
  std::vector<ir::Value> calls;
  for (const ir::Block& block : function.blocks) {
    for (const ir::Value value : block.instructions) {
      if (may_use_stack(function[value])) calls.push_back(value);
    }
  }
  const auto repeats = [&](ir::Value call) { return machine.blocks[function[call].block].loop != 0; };
  if (std::ranges::none_of(calls, repeats)) return {};

  const ir::LoopForest forest(function, ir::Dominators(function));
  std::vector<int> calls_within(forest.loops().size());
  for (const ir::Value call : calls) {
    for (int loop = forest.loop_of(function[call].block); loop != ir::kNoLoop;
         loop = forest.loops()[loop].parent)
      ++calls_within[loop];
  }
  std::unordered_map<BlockId, LastingArguments> found;
  for (const ir::Value value : calls) {
    const ir::Instruction& call = function[value];
    const int loop = forest.loop_of(call.block);
    if (loop == ir::kNoLoop || calls_within[loop] > 1 || function.blocks[call.block].cold) continue;
    if (call.op != ir::Op::Call || module.procedures[call.immediate].function < 0) continue;
    const BlockId block = way_in(function, forest, loop);
    // The stores must not fall within a loop that does not count this call as its own.
    if (block == ir::kNoBlock || !forest.contains(forest.loop_of(block), call.block)) continue;
    found.try_emplace(block, LastingArguments{value, fixed_positions(function, call, forest, loop)});
  }
  return found;
}

}  // namespace fortvec::jit
