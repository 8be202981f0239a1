#pragma once

#include "ir/dominators.hpp"
#include "ir/optimise/editor.hpp"
#include "ir/optimise/multimap.hpp"

namespace fortvec::ir {

// What the branches above a block say of scalar integers and flags, during a walk down the dominator tree.
class KnownConditions {
 public:
  KnownConditions(Editor& editor, const Dominators& dominators);

  void enter(BlockId block);
  // A constant, or an operand of a Min or Max, that the value is known to equal here; or else the value.
  Value refine(Value value) {
    const Instruction& instruction = function_[value];
    if (instruction.op == Op::Min || instruction.op == Op::Max) {
      if (const Value chosen = decide(instruction)) value = chosen;
    }
    return value < facts_.keys() && !facts_[value].empty() ? pinned(value) : value;
  }
  // The result of a Compare, Min, Max or Abs, if what is known settles it; else kNoValue.
  Value decide(const Instruction& instruction);

 private:
  struct Fact {
    BlockId block;
    Relation relation;
    Value other;
  };
  struct Range {
    int64_t low;
    int64_t high;
  };

  void learn(Value condition, bool holds, int depth);
  void record(Value value, Relation relation, Value other);
  template <typename Visit>
  void visit_facts(Value value, Visit visit);
  Value pinned(Value value);
  Range range_of(Value value, int depth);
  Range range_by_definition(Value value, int depth);
  // The orders that may hold between the two, as a set of bits.
  int possible_orders(Value a, Value b);

  Editor& editor_;
  const Function& function_;
  const Dominators& dominators_;
  Multimap<Fact> facts_;
  BlockId block_ = 0;
};

}  // namespace fortvec::ir
