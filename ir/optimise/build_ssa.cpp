// Phis go on iterated dominance frontiers (Cytron and others). In place of liveness, which costs variables
// times blocks, one test prunes them: where a write dominates every read, no phi above it can matter.
#include "ir/optimise/build_ssa.hpp"

#include "ir/optimise/multimap.hpp"

namespace fortvec::ir {
namespace {

class SsaBuilder {
 public:
  SsaBuilder(Editor& editor, const Dominators& dominators)
      : editor_(editor),
        function_(editor.function),
        dominators_(dominators),
        variables_(function_.variables.size()),
        writers_(variables_.size()),
        frontiers_(function_.blocks.size()),
        phis_(function_.blocks.size()),
        visited_for_(function_.blocks.size(), -1) {}

  void run() {
    survey();
    find_frontiers();
    for (size_t variable = 0; variable < variables_.size(); ++variable)
      place_phis(static_cast<int>(variable));
    rename();
    function_.variables.clear();
    editor_.commit();
  }

 private:
  struct Variable {
    BlockId last_writer = kNoBlock;
    // In preorder, of the blocks that read it before they write it.
    BlockId first_reader = kNoBlock;
    BlockId last_reader = kNoBlock;
    Value value = kNoValue;
  };
  struct NewPhi {
    int variable;
    Value value;
  };
  struct Overwritten {
    BlockId block;
    int variable;
    Value value;
  };

  void survey() {
    for (BlockId block : dominators_.preorder()) {
      for (Value value : function_.blocks[block].instructions) {
        const Instruction& instruction = function_[value];
        if (instruction.op != Op::ReadVariable && instruction.op != Op::WriteVariable) continue;
        Variable& variable = variables_[instruction.immediate];
        if (variable.last_writer == block) continue;
        if (instruction.op == Op::WriteVariable) {
          variable.last_writer = block;
          writers_.add(instruction.immediate, block);
        } else {
          if (variable.first_reader == kNoBlock) variable.first_reader = block;
          variable.last_reader = block;
        }
      }
    }
  }

  void find_frontiers() {
    std::vector<BlockId> last_join(function_.blocks.size(), kNoBlock);
    for (BlockId join : dominators_.preorder()) {
      for (BlockId block : function_.blocks[join].predecessors) {
        for (; block != dominators_.immediate(join) && last_join[block] != join;
             block = dominators_.immediate(block)) {
          last_join[block] = join;
          frontiers_.add(block, join);
        }
      }
    }
  }

  void place_phis(int index) {
    const Variable& variable = variables_[index];
    if (variable.first_reader == kNoBlock) return;
    BlockId top = 0;
    for (BlockId writer : writers_[index]) {
      work_.push_back(writer);
      if (writer != variable.first_reader && dominators_.dominates(top, writer) &&
          dominators_.dominates(writer, variable.first_reader) &&
          dominators_.dominates(writer, variable.last_reader)) {
        top = writer;
      }
    }
    while (!work_.empty()) {
      const BlockId block = work_.back();
      work_.pop_back();
      for (BlockId join : frontiers_[block]) {
        if (visited_for_[join] == index || join == top || !dominators_.dominates(top, join)) continue;
        visited_for_[join] = index;
        Operands operands;
        for (size_t count = function_.blocks[join].predecessors.size(); count > 0; --count) {
          operands.push_back(kNoValue);
        }
        phis_.add(join, {index, editor_.add_phi(join, function_.variables[index], std::move(operands))});
        work_.push_back(join);
      }
    }
  }

  Value value_of(int64_t variable) {
    const Value value = variables_[variable].value;
    return value != kNoValue ? value : editor_.leaves.constant(function_.variables[variable], 0);
  }

  void assign(BlockId block, int variable, Value value) {
    history_.push_back({block, variable, variables_[variable].value});
    variables_[variable].value = value;
  }

  void rename() {
    for (BlockId block : dominators_.preorder()) {
      while (!history_.empty() && !dominators_.dominates(history_.back().block, block)) {
        variables_[history_.back().variable].value = history_.back().value;
        history_.pop_back();
      }
      for (const NewPhi& phi : phis_[block]) assign(block, phi.variable, phi.value);
      for (Value value : function_.blocks[block].instructions) {
        const int64_t variable = function_[value].immediate;
        if (function_[value].op == Op::ReadVariable) {
          editor_.replace(value, value_of(variable));
        } else if (function_[value].op == Op::WriteVariable) {
          assign(block, static_cast<int>(variable), editor_.operand(value, 0));
          editor_.remove(value);
        }
      }
      for (BlockId successor : function_.blocks[block].successors) fill_phis(block, successor);
    }
  }

  void fill_phis(BlockId from, BlockId to) {
    if (phis_[to].empty()) return;
    const size_t index = predecessor_index(function_, from, to);
    for (const NewPhi& phi : phis_[to]) {
      const Value incoming = value_of(phi.variable);
      function_[phi.value].operands[index] = incoming;
    }
  }

  Editor& editor_;
  Function& function_;
  const Dominators& dominators_;
  std::vector<Variable> variables_;
  Multimap<BlockId> writers_;
  Multimap<BlockId> frontiers_;
  Multimap<NewPhi> phis_;
  std::vector<int> visited_for_;
  std::vector<BlockId> work_;
  std::vector<Overwritten> history_;
};

}  // namespace

void build_ssa(Editor& editor, const Dominators& dominators) {
  if (!editor.function.variables.empty()) SsaBuilder(editor, dominators).run();
}

}  // namespace fortvec::ir
