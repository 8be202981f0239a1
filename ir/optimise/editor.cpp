#include "ir/optimise/editor.hpp"

#include <algorithm>

#include "ir/simplify.hpp"

namespace fortvec::ir {

Value Editor::first_after_phis(BlockId block) const {
  const std::vector<Value>& listed = function.blocks[block].instructions;
  return *std::find_if(listed.begin(), listed.end(), [&](Value value) {
    return function[value].op != Op::Phi && function[value].op != Op::Nop;
  });
}

bool Editor::obeys_length(const Instruction& instruction) const {
  if (target.vector_length == 0 || instruction.op == Op::Constant || instruction.op == Op::Splat)
    return false;
  return instruction.type.is_vector() ||
         std::any_of(instruction.operands.begin(), instruction.operands.end(),
                     [&](Value operand) { return function[operand].type.is_vector(); });
}

void Editor::replace(Value old, Value with) {
  with = current(with);
  // Only in a cycle that is no longer reached can a value equal itself.
  if (with == old) return;
  function[old].immediate = with;
  function[old].op = Op::Nop;
  replaced_ = true;
}

Value Editor::place(Value anchor, Instruction instruction) {
  instruction.block = function[anchor].block;
  if (instruction.location.line == 0) instruction.location = function[anchor].location;
  const auto value = static_cast<Value>(function.instructions.size());
  function.instructions.push_back(std::move(instruction));
  insertions_.push_back({anchor, value});
  return value;
}

Value Editor::insert(Value anchor, Instruction instruction) {
  for (Value& operand : instruction.operands) operand = current(operand);
  if (const Value known = simplify(function, leaves, instruction)) return current(known);
  return place(anchor, std::move(instruction));
}

Value Editor::emit(Value anchor, Op op, Type type, Operands operands, int64_t immediate) {
  return insert(anchor, {.op = op, .type = type, .immediate = immediate, .operands = std::move(operands)});
}

Value Editor::binary(Value anchor, Op op, Value left, Value right) {
  return emit(anchor, op, function[left].type, {left, right});
}

Value Editor::with_constant(Value anchor, Op op, Value left, int64_t right) {
  return binary(anchor, op, left, leaves.constant(function[left].type, right));
}

Value Editor::add_phi(BlockId block, Type type, Operands operands) {
  return place(function.blocks[block].instructions.front(),
               {.op = Op::Phi, .type = type, .operands = std::move(operands)});
}

void Editor::list_insertions() {
  // Chains of new values: `first` leads from an anchor to its chain, and `next` along it. Phis lead.
  std::vector<Value> first(function.instructions.size());
  std::vector<Value> next(function.instructions.size());
  std::vector<uint32_t> added(function.blocks.size());
  for (const bool phis : {false, true}) {
    for (auto insertion = insertions_.rbegin(); insertion != insertions_.rend(); ++insertion) {
      const Instruction& instruction = function[insertion->value];
      if ((instruction.op == Op::Phi) != phis) continue;
      next[insertion->value] = first[insertion->anchor];
      first[insertion->anchor] = insertion->value;
      ++added[instruction.block];
    }
  }
  insertions_.clear();
  std::vector<Value> old;
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    if (added[id] == 0) continue;
    std::vector<Value>& listed = function.blocks[id].instructions;
    old = listed;
    listed.clear();
    listed.reserve(old.size() + added[id]);
    for (Value anchor : old) {
      for (Value value = first[anchor]; value != kNoValue; value = next[value]) listed.push_back(value);
      listed.push_back(anchor);
    }
  }
}

void Editor::commit() {
  if (!insertions_.empty()) list_insertions();
  if (!replaced_) return;
  replaced_ = false;
  for (Block& block : function.blocks) {
    size_t kept = 0;
    for (Value value : block.instructions) {
      if (function[value].op == Op::Nop) continue;
      refresh_operands(value);
      block.instructions[kept++] = value;
    }
    block.instructions.resize(kept);
  }
}

std::vector<uint32_t> Editor::count_uses() const {
  std::vector<uint32_t> uses(function.instructions.size());
  for (const Block& block : function.blocks) {
    for (Value value : block.instructions) {
      for (Value operand : function[value].operands) ++uses[operand];
    }
  }
  return uses;
}

}  // namespace fortvec::ir
