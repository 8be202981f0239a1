#include "ir/optimise/unroll_fully.hpp"

#include <algorithm>

#include "ir/control_flow.hpp"
#include "ir/fold.hpp"
#include "ir/optimise/simplify_control_flow.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kMostTrips = 16;
// Counted before the copies' subscripts fold to constants.
constexpr size_t kMostInstructions = 400;

class Unroller {
 public:
  Unroller(Editor& editor, BlockId block)
      : editor_(editor),
        function_(editor.function),
        block_(block),
        back_(predecessor_index(function_, block, block)) {}

  // 0 if unknown or too many.
  size_t count_trips() const {
    const Instruction& branch = function_[editor_.terminator(block_)];
    if (branch.op != Op::Branch) return 0;
    const Instruction& test = function_[branch.operands[0]];
    if (test.op != Op::Compare || !editor_.is_constant(test.operands[1])) return 0;
    const Instruction& tested = function_[test.operands[0]];
    const bool tests_next = tested.op == Op::Add;
    const Value counter = tests_next ? tested.operands[0] : test.operands[0];
    const Instruction& phi = function_[counter];
    if (phi.op != Op::Phi || phi.block != block_ || !phi.type.is_integer()) return 0;
    const Instruction& next = function_[phi.operands[back_]];
    if (next.op != Op::Add || next.operands[0] != counter || !editor_.is_constant(next.operands[1]) ||
        !editor_.is_constant(phi.operands[1 - back_]) || (tests_next && &tested != &next)) {
      return 0;
    }
    const Element element = phi.type.element;
    const int64_t goes_on = function_.blocks[block_].successors[0] == block_ ? 1 : 0;
    int64_t value = function_[phi.operands[1 - back_]].immediate;
    for (size_t trips = 1; trips <= kMostTrips; ++trips) {
      const int64_t following =
          wrap(element, *fold(next, element, {value, function_[next.operands[1]].immediate}));
      const int64_t limit = function_[test.operands[1]].immediate;
      if (fold(test, element, {tests_next ? following : value, limit}) != goes_on) return trips;
      value = following;
    }
    return 0;
  }

  // The block's own instructions serve as the last trip.
  void unroll(size_t trips, std::vector<Value>& copy_of) {
    const std::vector<Value>& listed = function_.blocks[block_].instructions;
    const size_t phi_count = phis_of(function_, block_).size();
    const auto copied = [&](Value value) {
      return function_[value].block == block_ ? copy_of[value] : value;
    };
    std::vector<Value> incoming(phi_count);
    for (size_t trip = 0; trip < trips; ++trip) {
      for (size_t index = 0; index < phi_count; ++index) {
        const Operands& operands = function_[listed[index]].operands;
        incoming[index] = trip == 0 ? operands[1 - back_] : copied(operands[back_]);
      }
      for (size_t index = 0; index < phi_count; ++index) copy_of[listed[index]] = incoming[index];
      for (size_t index = phi_count; trip + 1 < trips && index + 1 < listed.size(); ++index) {
        Instruction copy = function_[listed[index]];
        for (Value& operand : copy.operands) operand = copied(operand);
        copy_of[listed[index]] = editor_.insert(listed[phi_count], std::move(copy));
      }
    }
    for (size_t index = 0; index < phi_count; ++index) editor_.replace(listed[index], incoming[index]);
    const Value leaves =
        editor_.leaves.constant(kBool, function_.blocks[block_].successors[0] == block_ ? 0 : 1);
    function_[listed.back()].operands = {leaves};
  }

 private:
  Editor& editor_;
  Function& function_;
  BlockId block_;
  size_t back_;  // which operand of a phi comes from the block itself
};

bool is_plain_loop(const Function& function, BlockId id) {
  const Block& block = function.blocks[id];
  return !block.cold && block.predecessors.size() == 2 && predecessor_index(function, id, id) < 2 &&
         std::none_of(
             block.instructions.begin(), block.instructions.end(),
             [&](Value value) { return is_call(function[value].op); });
}

}  // namespace

bool unroll_fully(Editor& editor) {
  Function& function = editor.function;
  std::vector<Value> copy_of;
  for (BlockId block = 1; block < function.blocks.size(); ++block) {
    if (!is_plain_loop(function, block)) continue;
    Unroller unroller(editor, block);
    const size_t trips = unroller.count_trips();
    if (trips == 0 || (trips - 1) * function.blocks[block].instructions.size() > kMostInstructions) continue;
    if (copy_of.empty()) copy_of.resize(function.instructions.size());
    unroller.unroll(trips, copy_of);
  }
  if (copy_of.empty()) return false;
  editor.commit();
  simplify_control_flow(editor);
  return true;
}

}  // namespace fortvec::ir
