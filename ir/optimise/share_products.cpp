#include "ir/optimise/share_products.hpp"

#include <algorithm>

#include "ir/value_table.hpp"

namespace fortvec::ir {
namespace {

class ProductSharer {
 public:
  ProductSharer(Editor& editor, const LoopNest& nest)
      : editor_(editor),
        function_(editor.function),
        nest_(nest),
        table_(function_),
        from_product_(function_.instructions.size()) {}

  void run() {
    for (const BlockId block : nest_.dominators.preorder()) {
      const int loop = nest_.forest.loop_of(block);
      if (loop == kNoLoop || nest_.loops[loop].innermost() || function_.blocks[block].cold) continue;
      for (const Value value : function_.blocks[block].instructions) visit(value);
    }
    editor_.commit();
  }

 private:
  void visit(Value value) {
    Instruction& instruction = function_[value];
    const Op op = instruction.op;
    if (instruction.type != kI64 || (op != Op::Mul && op != Op::Shl && op != Op::Add && op != Op::Sub))
      return;
    editor_.refresh_operands(value);
    from_product_[value] = op == Op::Mul || std::ranges::any_of(instruction.operands, [&](Value part) {
                             return from_product_[part];
                           });
    if (!from_product_[value]) return;
    Value& twin = table_.slot(instruction);
    if (twin != kNoValue && raise_above(twin, instruction.block)) return editor_.replace(value, twin);
    twin = value;
  }

  // Its operands are above both blocks already, since both use them.
  bool raise_above(Value value, BlockId other) {
    const BlockId home = function_[value].block;
    BlockId above = home;
    while (!nest_.dominators.dominates(above, other)) above = nest_.dominators.immediate(above);
    const int loop = nest_.forest.loop_of(home);
    if (nest_.forest.loop_of(other) != loop || nest_.forest.loop_of(above) != loop) return false;
    if (above == home) return true;
    std::erase(function_.blocks[home].instructions, value);
    std::vector<Value>& listed = function_.blocks[above].instructions;
    listed.insert(listed.end() - 1, value);
    function_[value].block = above;
    return true;
  }

  Editor& editor_;
  Function& function_;
  const LoopNest& nest_;
  ValueTable table_;
  std::vector<bool> from_product_;
};

}  // namespace

void share_products(Editor& editor, const LoopNest& nest) {
  if (nest.loops.size() > 1) ProductSharer(editor, nest).run();
}

}  // namespace fortvec::ir
