#include "ir/optimise/hoist_invariants.hpp"

#include <algorithm>
#include <utility>

#include "ir/optimise/aliases.hpp"
#include "ir/value_table.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kLargeLoop = 600;
constexpr size_t kMostWritersCompared = 64;

bool is_costly(Op op) { return op == Op::Div || op == Op::Rem || op == Op::Sqrt || op == Op::Math; }

class Hoister {
 public:
  explicit Hoister(Editor& editor)
      : editor_(editor), function_(editor.function), aliases_(editor), hoisted_(function_) {}

  void hoist_from(const SimpleLoop& loop) {
    const size_t size = survey(loop);
    invariants_.clear();
    marks_.resize(function_.instructions.size());
    for (BlockId block : loop.blocks()) {
      if (!loop.owns(block) || loop.seldom_runs(block)) continue;
      for (Value value : function_.blocks[block].instructions) {
        if (!is_invariant(loop, value)) continue;
        marks_[value] = Mark::Invariant;
        invariants_.push_back(value);
      }
    }
    if (invariants_.empty()) return;
    choose(loop.innermost() || (size < kLargeLoop && !loop.calls));
    move_chosen(loop);
  }

 private:
  enum class Mark : uint8_t { None, Invariant, Chosen };

  // Notes what the loop writes, and gives its size.
  size_t survey(const SimpleLoop& loop) {
    size_t size = 0;
    writers_.clear();
    written_.reset();
    for (BlockId block : loop.blocks()) {
      if (!loop.seldom_runs(block)) size += function_.blocks[block].instructions.size();
      for (Value value : function_.blocks[block].instructions) {
        if (!has_trait(function_[value].op, kWrites)) continue;
        writers_.push_back(value);
        aliases_.add_written(value, written_);
      }
    }
    return size;
  }

  bool is_invariant(const SimpleLoop& loop, Value value) {
    const Instruction& instruction = function_[value];
    if (has_trait(instruction.op, kWrites | kPinned | kEndsBlock) || instruction.op == Op::Nop) return false;
    editor_.refresh_operands(value);
    for (Value operand : instruction.operands) {
      if ((operand >= marks_.size() || marks_[operand] == Mark::None) && loop.defines(operand)) return false;
    }
    if (loop.sets_length && editor_.obeys_length(instruction)) return false;
    if (is_pure(instruction.op)) return !may_trap(instruction) || loop.always_runs(instruction.block);
    return (instruction.access.always_valid || loop.always_runs(instruction.block)) && !is_overwritten(value);
  }

  bool may_trap(const Instruction& instruction) const {
    const bool divides = instruction.op == Op::Div || instruction.op == Op::Rem;
    if (!instruction.type.is_integer() || (!divides && instruction.op != Op::Math)) return false;
    const Instruction& divisor = function_[instruction.operands.back()];
    return !divides || divisor.op != Op::Constant || divisor.immediate == 0;
  }

  bool is_overwritten(Value load) {
    if (!aliases_.is_among(load, written_)) return false;
    return writers_.size() > kMostWritersCompared ||
           std::any_of(writers_.begin(), writers_.end(),
                       [&](Value writer) { return aliases_.may_meet(load, writer); });
  }

  void choose(bool all) {
    for (auto value = invariants_.rbegin(); value != invariants_.rend(); ++value) {
      if (!all && marks_[*value] != Mark::Chosen && !is_costly(function_[*value].op)) continue;
      marks_[*value] = Mark::Chosen;
      for (Value operand : function_[*value].operands) {
        if (marks_[operand] == Mark::Invariant) marks_[operand] = Mark::Chosen;
      }
    }
  }

  void move_chosen(const SimpleLoop& loop) {
    for (BlockId block : loop.blocks()) {
      if (!loop.owns(block)) continue;
      std::erase_if(function_.blocks[block].instructions,
                    [&](Value value) { return marks_[value] == Mark::Chosen; });
    }
    std::vector<Value>& listed = function_.blocks[loop.preheader].instructions;
    for (Value value : invariants_) {
      if (std::exchange(marks_[value], Mark::None) != Mark::Chosen) continue;
      editor_.refresh_operands(value);
      // Two arms of a branch may have held the same thing.
      Value& twin = hoisted_.slot(function_[value]);
      if (twin != kNoValue && twin != value && function_[twin].block == loop.preheader &&
          function_[twin].access.narrow_bytes == function_[value].access.narrow_bytes) {
        editor_.replace(value, twin);
        continue;
      }
      twin = value;
      function_[value].block = loop.preheader;
      listed.insert(listed.end() - 1, value);
    }
  }

  Editor& editor_;
  Function& function_;
  Aliases aliases_;
  ValueTable hoisted_;
  std::vector<Mark> marks_;
  std::vector<Value> invariants_;
  std::vector<Value> writers_;
  ObjectSet written_;
};

}  // namespace

void hoist_invariants(Editor& editor, const LoopNest& nest) {
  if (nest.loops.empty()) return;
  Hoister hoister(editor);
  for (const SimpleLoop& loop : nest.loops) hoister.hoist_from(loop);
  editor.commit();
}

}  // namespace fortvec::ir
