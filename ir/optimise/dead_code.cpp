#include "ir/optimise/dead_code.hpp"

namespace fortvec::ir {
namespace {

bool is_needed_for_itself(Op op) {
  return has_trait(op, kWrites | kPinned | kEndsBlock) && op != Op::Phi && op != Op::SecondResult;
}

// Going backwards meets nearly every user before its operands; the work list takes those that loop back.
std::vector<uint8_t> find_live(const Function& function) {
  enum : uint8_t { kLive = 1, kPassed = 2 };
  std::vector<uint8_t> marks(function.instructions.size());
  std::vector<Value> work;
  const auto keep_operands = [&](Value user) {
    for (Value operand : function[user].operands) {
      if (marks[operand] == kPassed) work.push_back(operand);
      marks[operand] = kLive;
    }
  };
  for (auto block = function.blocks.rbegin(); block != function.blocks.rend(); ++block) {
    for (auto value = block->instructions.rbegin(); value != block->instructions.rend(); ++value) {
      const bool live = marks[*value] == kLive || is_needed_for_itself(function[*value].op);
      marks[*value] = live ? kLive : kPassed;
      if (live) keep_operands(*value);
    }
  }
  while (!work.empty()) {
    const Value value = work.back();
    work.pop_back();
    keep_operands(value);
  }
  for (uint8_t& mark : marks) mark &= kLive;
  return marks;
}

}  // namespace

void remove_dead_code(Editor& editor) {
  Function& function = editor.function;
  const std::vector<uint8_t> live = find_live(function);
  for (Block& block : function.blocks) {
    std::erase_if(block.instructions, [&](Value value) {
      if (live[value] == 0) function[value].op = Op::Nop;
      return live[value] == 0;
    });
  }
}

}  // namespace fortvec::ir
