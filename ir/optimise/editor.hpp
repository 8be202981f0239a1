#pragma once

#include <vector>

#include "ir/ir.hpp"
#include "ir/leaves.hpp"
#include "ir/target.hpp"

namespace fortvec::ir {

// How the passes change a function. There are no lists of uses: a replaced instruction becomes a Nop that
// points to its successor, and `commit` mends the users. Blocks list new instructions only from then on, so
// a pass may edit a block while it walks it. Making any instruction invalidates references to the others.
class Editor {
 public:
  Editor(Function& edited, const Target& machine) : function(edited), target(machine), leaves(edited) {}

  Function& function;
  const Target& target;
  Leaves leaves;

  // What now stands for the value.
  Value current(Value value) const {
    while (function[value].op == Op::Nop && value != kNoValue) value = function[value].immediate;
    return value;
  }
  Value operand(Value user, size_t index) const { return current(function[user].operands[index]); }
  void refresh_operands(Value user) {
    for (Value& operand : function[user].operands) operand = current(operand);
  }
  Value terminator(BlockId block) const { return function.blocks[block].instructions.back(); }
  Value first_after_phis(BlockId block) const;
  bool is_constant(Value value) const { return function[value].op == Op::Constant; }
  // Whether it covers only the lanes below the last SetLength.
  bool obeys_length(const Instruction& instruction) const;

  void replace(Value old, Value with);
  void remove(Value value) { replace(value, kNoValue); }

  // Each simplifies the instruction, and puts what is left of it before `anchor`, which a block must list.
  Value insert(Value anchor, Instruction instruction);
  Value emit(Value anchor, Op op, Type type, Operands operands, int64_t immediate = 0);
  Value binary(Value anchor, Op op, Value left, Value right);
  Value with_constant(Value anchor, Op op, Value left, int64_t right);
  Value add_phi(BlockId block, Type type, Operands operands = {});

  // A pass that inserts or replaces ends with this.
  void commit();

  // How often each value is an operand. Needs a committed function.
  std::vector<uint32_t> count_uses() const;

 private:
  struct Insertion {
    Value anchor;
    Value value;
  };

  Value place(Value anchor, Instruction instruction);
  void list_insertions();

  std::vector<Insertion> insertions_;
  bool replaced_ = false;
};

}  // namespace fortvec::ir
