#include "ir/leaves.hpp"

#include "ir/fold.hpp"

namespace fortvec::ir {

Leaves::Leaves(Function& function) : function_(function), table_(function) {
  if (function.blocks.empty()) return;
  for (Value value : function.blocks[0].instructions) {
    if (is_leaf(function[value].op)) table_.slot(function[value]) = value;
  }
}

Value Leaves::get(Op op, Type type, int64_t immediate) {
  Instruction leaf{.op = op, .type = type, .location = function_.location, .immediate = immediate};
  Value& slot = table_.slot(leaf);
  if (slot == kNoValue) {
    slot = function_.instructions.size();
    function_.instructions.push_back(std::move(leaf));
    std::vector<Value>& entry = function_.blocks[0].instructions;
    entry.insert(entry.end() - 1, slot);
  }
  return slot;
}

Value Leaves::constant(Type type, int64_t bits) { return get(Op::Constant, type, wrap(type.element, bits)); }

Value Leaves::real(Type type, double value) { return constant(type, bits_of(type.element, value)); }

}  // namespace fortvec::ir
