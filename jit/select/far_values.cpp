#include "jit/select/far_values.hpp"

namespace fortvec::jit {
namespace {

// With more than these live on average, most would be spilled anyway.
constexpr size_t kMostLiveOnAverage = 64;

}  // namespace

std::vector<bool> find_far_values(const ir::Function& function) {
  std::vector<bool> far(function.instructions.size());
  if (function.blocks.size() <= 3 * kFarBlocks) return far;
  std::vector<ir::BlockId> spans(far.size());
  for (const ir::Block& block : function.blocks) {
    for (ir::Value value : block.instructions) {
      const ir::Instruction& user = function[value];
      for (size_t index = 0; index < user.operands.size(); ++index) {
        const ir::Value operand = user.operands[index];
        if (ir::is_leaf(function[operand].op) || function[operand].op == ir::Op::Parameter) continue;
        const ir::BlockId at = user.op == ir::Op::Phi ? block.predecessors[index] : user.block;
        spans[operand] = std::max(spans[operand], at - function[operand].block);
      }
    }
  }
  size_t total = 0;
  for (ir::BlockId span : spans) total += span;
  if (total <= kMostLiveOnAverage * function.blocks.size()) return far;
  for (size_t value = 0; value < far.size(); ++value) far[value] = spans[value] > kFarBlocks;
  return far;
}

}  // namespace fortvec::jit
