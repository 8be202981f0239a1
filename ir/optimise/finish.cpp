#include "ir/optimise/finish.hpp"

#include <bit>

#include "ir/loops.hpp"
#include "ir/optimise/dead_code.hpp"

namespace fortvec::ir {
namespace {

void finish_instruction(Editor& editor, Value value) {
  Function& function = editor.function;
  if (function[value].op == Op::Fence) return editor.replace(value, function[value].operands[0]);
  if (function[value].op != Op::Mul || !function[value].type.is_integer()) return;
  const Instruction& factor = function[function[value].operands[1]];
  const auto bits = static_cast<uint64_t>(factor.immediate);
  if (factor.op != Op::Constant || !std::has_single_bit(bits)) return;
  const Value count = editor.leaves.constant(factor.type, std::countr_zero(bits));
  function[value].op = Op::Shl;
  function[value].operands[1] = count;
}

// Each inner loop goes whole where its header stands.
std::vector<BlockId> order_by_loops(const Dominators& dominators, const LoopForest& forest) {
  struct Level {
    int loop;
    std::span<const BlockId> rest;
  };
  std::vector<BlockId> order;
  order.reserve(dominators.reverse_postorder().size());
  std::vector<Level> levels{{kNoLoop, dominators.reverse_postorder()}};
  while (!levels.empty()) {
    Level& level = levels.back();
    if (level.rest.empty()) {
      levels.pop_back();
      continue;
    }
    const BlockId block = level.rest.front();
    level.rest = level.rest.subspan(1);
    const int loop = forest.loop_of(block);
    if (loop == level.loop) {
      order.push_back(block);
    } else if (forest.loops()[loop].header == block && forest.loops()[loop].parent == level.loop) {
      levels.push_back({loop, forest.loops()[loop].blocks});
    }
  }
  return order;
}

}  // namespace

void finish(Editor& editor) {
  Function& function = editor.function;
  for (BlockId block = 1; block < function.blocks.size(); ++block) {
    for (Value value : function.blocks[block].instructions) finish_instruction(editor, value);
  }
  editor.commit();
  remove_dead_code(editor);
  const Dominators dominators(function);
  reorder_blocks(function, order_by_loops(dominators, LoopForest(function, dominators)));
}

}  // namespace fortvec::ir
