#include "ir/optimise/last_values.hpp"

#include <unordered_map>

#include "ir/control_flow.hpp"

namespace fortvec::ir {
namespace {

struct Stepped {
  BlockId exit;  // from the bottom of its loop
  Value next;
  Value recomputed = kNoValue;
};

std::unordered_map<Value, Stepped> find_stepped_phis(const Editor& editor, const LoopNest& nest) {
  const Function& function = editor.function;
  std::unordered_map<Value, Stepped> stepped;
  for (const SimpleLoop& loop : nest.loops) {
    const std::vector<BlockId>& ways = function.blocks[loop.latch].successors;
    if (!loop.innermost() || loop.cold || ways.size() != 2) continue;
    const BlockId exit = ways[ways[0] == loop.header ? 1 : 0];
    if (function.blocks[exit].predecessors.size() != 1) continue;
    for (const Value phi : phis_of(function, loop.header)) {
      const Value next = function[phi].operands[1 - loop.entry_index()];
      const Instruction& step = function[next];
      if (step.op == Op::Add && step.type == kI64 && step.operands[0] == phi &&
          editor.is_constant(step.operands[1]))
        stepped.emplace(phi, Stepped{exit, next});
    }
  }
  return stepped;
}

}  // namespace

void recompute_last_values(Editor& editor, const LoopNest& nest) {
  Function& function = editor.function;
  std::unordered_map<Value, Stepped> stepped = find_stepped_phis(editor, nest);
  if (stepped.empty()) return;
  std::vector<Value> made;
  for (BlockId block = 1; block < function.blocks.size(); ++block) {
    for (const Value user : function.blocks[block].instructions) {
      for (size_t at = 0; at < function[user].operands.size(); ++at) {
        const Value operand = function[user].operands[at];
        const auto found = function[operand].op == Op::Phi ? stepped.find(operand) : stepped.end();
        const BlockId used_in =
            function[user].op == Op::Phi ? function.blocks[block].predecessors[at] : block;
        if (found == stepped.end() || !nest.dominators.dominates(found->second.exit, used_in)) continue;
        Stepped& counter = found->second;
        if (counter.recomputed == kNoValue) {
          Instruction back = function[counter.next];
          back.op = Op::Sub;
          back.block = counter.exit;
          back.operands[0] = counter.next;
          counter.recomputed = made.emplace_back(function.instructions.size());
          function.instructions.push_back(std::move(back));
        }
        function[user].operands[at] = counter.recomputed;
      }
    }
  }
  for (const Value value : made) {
    const BlockId exit = function[value].block;
    std::vector<Value>& listed = function.blocks[exit].instructions;
    listed.insert(listed.begin() + std::ssize(phis_of(function, exit)), value);
  }
}

}  // namespace fortvec::ir
