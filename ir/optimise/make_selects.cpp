#include "ir/optimise/make_selects.hpp"

#include <algorithm>

#include "ir/control_flow.hpp"
#include "ir/simplify.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kLongestArm = 5;
constexpr int kMostSelects = 3;

class SelectMaker {
 public:
  explicit SelectMaker(Editor& editor) : editor_(editor), function_(editor.function) {}

  bool convert(BlockId fork) {
    const Block& block = function_.blocks[fork];
    const Value branch = editor_.terminator(fork);
    if (function_[branch].op != Op::Branch) return false;
    Diamond diamond{fork, editor_.operand(branch, 0)};
    std::array<BlockId, 2> joins{};
    for (size_t side = 0; side < 2; ++side) {
      const BlockId next = block.successors[side];
      const bool is_arm = function_.blocks[next].cold == block.cold && is_cheap_arm(next);
      diamond.ends[side] = is_arm ? next : fork;
      joins[side] = is_arm ? function_.blocks[next].successors[0] : next;
    }
    diamond.join = joins[0];
    if (joins[0] != joins[1] || !pays(diamond)) return false;
    flatten(diamond);
    return true;
  }

 private:
  struct Diamond {
    BlockId fork;
    Value condition;
    std::array<BlockId, 2> ends{};  // the predecessors of the join, if true and if false
    BlockId join = 0;
  };

  bool is_cheap(Value value) const {
    const Instruction& instruction = function_[value];
    const Op op = instruction.op;
    if (instruction.type.is_vector()) return false;
    if (op == Op::Load) return instruction.access.always_valid;
    if (op == Op::Div || op == Op::Rem) {
      const Instruction& divisor = function_[instruction.operands[1]];
      return instruction.type.is_integer() && divisor.op == Op::Constant && divisor.immediate > 0;
    }
    return is_pure(op) && op != Op::Sqrt && op != Op::Math;
  }

  bool is_cheap_arm(BlockId id) const {
    const Block& block = function_.blocks[id];
    return block.predecessors.size() == 1 && block.successors.size() == 1 &&
           block.instructions.size() <= kLongestArm + 1 &&
           std::all_of(block.instructions.begin(), block.instructions.end() - 1,
                       [&](Value value) { return is_cheap(value); });
  }

  bool is_carried(Value value) const {
    const Instruction& instruction = function_[value];
    const std::vector<BlockId>& predecessors = function_.blocks[instruction.block].predecessors;
    return instruction.op == Op::Phi && std::any_of(predecessors.begin(), predecessors.end(),
                                                    [&](BlockId from) { return from >= instruction.block; });
  }

  // Tests of scalar arguments and of loop counters go the same way time after time.
  bool depends_on_data(Value value, int depth) const {
    const Instruction& instruction = function_[value];
    if (instruction.op == Op::Load) return !instruction.access.always_valid;
    if (instruction.op == Op::Rem || instruction.op == Op::Math || is_call(instruction.op)) return true;
    if (instruction.op == Op::And && instruction.type.is_integer()) return true;
    return depth > 0 && is_pure(instruction.op) &&
           std::any_of(instruction.operands.begin(), instruction.operands.end(),
                       [&](Value operand) { return depends_on_data(operand, depth - 1); });
  }

  // Whether the value comes, by way of a load's address, from one that the loop carries and that is no
  // counter.
  bool follows_chain(Value value, int depth, int& steps_left, bool in_address = false) const {
    const Instruction& instruction = function_[value];
    const auto any_operand = [&](auto test) {
      return std::any_of(instruction.operands.begin(), instruction.operands.end(), test);
    };
    if (is_carried(value)) {
      return in_address && !any_operand([&](Value operand) {
               return function_[operand].op == Op::Add && function_[operand].operands[0] == value;
             });
    }
    --steps_left;
    return depth > 0 && steps_left > 0 && !is_call(instruction.op) && any_operand([&](Value operand) {
             return follows_chain(operand, depth - 1, steps_left, in_address || instruction.op == Op::Load);
           });
  }

  bool is_made_from(Value value, Value source, int depth) const {
    const Instruction& instruction = function_[value];
    return value == source || (depth > 0 && instruction.op != Op::Phi && !is_call(instruction.op) &&
                               std::ranges::any_of(instruction.operands, [&](Value operand) {
                                 return is_made_from(operand, source, depth - 1);
                               }));
  }

  // Which choice, 1 or 2, is the other with something added, subtracted or multiplied in; else 0.
  size_t accumulating_choice(const Instruction& select) const {
    for (const size_t choice : {1, 2}) {
      const Instruction& update = function_[select.operands[choice]];
      const Value total = select.operands[3 - choice];
      const bool commutes = update.op == Op::Add || (update.op == Op::Mul && update.type.is_real());
      if (!commutes && update.op != Op::Sub) continue;
      if (update.operands[0] == total || (commutes && update.operands[1] == total)) return choice;
    }
    return 0;
  }

  Value append(Instruction instruction) {
    if (const Value known = simplify(function_, editor_.leaves, instruction)) return known;
    std::vector<Value>& listed = function_.blocks[instruction.block].instructions;
    const auto value = static_cast<Value>(function_.instructions.size());
    listed.insert(listed.end() - 1, value);
    function_.instructions.push_back(std::move(instruction));
    return value;
  }

  // `c ? s + x : s` becomes `s + (c ? x : -0.0)`, which has the same bits and keeps the Select off the chain.
  Value append_select(Instruction select) {
    const size_t choice = accumulating_choice(select);
    if (choice == 0) return append(std::move(select));
    const Value total = select.operands[3 - choice];
    // Where the test itself waits for the total, as in a walk down a heap, the sum is better made beforehand.
    if (select.type.is_integer() && is_made_from(select.operands[0], total, 8))
      return append(std::move(select));
    Instruction update = function_[select.operands[choice]];
    const double neutral = update.op == Op::Mul ? 1 : update.op == Op::Add ? -0.0 : 0.0;
    select.operands[choice] = update.operands[update.operands[0] == total ? 1 : 0];
    select.operands[3 - choice] = select.type.is_real() ? editor_.leaves.real(select.type, neutral)
                                                        : editor_.leaves.constant(select.type, 0);
    update.block = select.block;
    update.operands = {total, append(std::move(select))};
    return append(std::move(update));
  }

  Instruction select_for(const Diamond& diamond, Value phi) const {
    const auto incoming = [&](size_t side) {
      return editor_.operand(phi, predecessor_index(function_, diamond.ends[side], diamond.join));
    };
    return {.op = Op::Select,
            .type = function_[phi].type,
            .block = diamond.fork,
            .location = function_[editor_.terminator(diamond.fork)].location,
            .operands = {diamond.condition, incoming(0), incoming(1)}};
  }

  bool pays(const Diamond& diamond) {
    const Operands tested = function_[diamond.condition].operands;
    int selects = 0;
    bool lengthens_chain = false;
    bool sets_default = false;  // as in IX = 1; IF (INCX .LT. 0) IX = ..., where a jump costs more
    for (Value phi : phis_of(function_, diamond.join)) {
      Instruction select = select_for(diamond, phi);
      if (select.operands[1] == select.operands[2]) continue;
      if (select.type.is_vector()) return false;
      // A new maximum, say, is rare, and each test would wait for the one before.
      for (Value choice : {select.operands[1], select.operands[2]}) {
        sets_default |= select.type.is_integer() && editor_.is_constant(choice);
        const bool is_tested = std::find(tested.begin(), tested.end(), choice) != tested.end();
        lengthens_chain |=
            is_carried(choice) && (is_tested || (select.type.is_real() && accumulating_choice(select) == 0));
      }
      if (simplify(function_, editor_.leaves, select) == kNoValue && select.op == Op::Select) ++selects;
    }
    if (selects == 0) return true;
    if (selects > kMostSelects || lengthens_chain) return false;
    // In a search, a load and a comparison of reals take longer than a wrong guess does on average.
    int steps_left = 128;
    if (!tested.empty() && function_[tested[0]].type.is_real() &&
        follows_chain(diamond.condition, 10, steps_left))
      return false;
    return (selects == 1 && sets_default) || depends_on_data(diamond.condition, 6);
  }

  void flatten(const Diamond& diamond) {
    std::vector<Value>& listed = function_.blocks[diamond.fork].instructions;
    for (BlockId end : diamond.ends) {
      if (end == diamond.fork) continue;
      std::vector<Value>& arm = function_.blocks[end].instructions;
      for (auto value = arm.begin(); value != arm.end() - 1; ++value) function_[*value].block = diamond.fork;
      listed.insert(listed.end() - 1, arm.begin(), arm.end() - 1);
      arm.erase(arm.begin(), arm.end() - 1);
    }
    const std::span<const Value> phis = phis_of(function_, diamond.join);
    for (Value phi : std::vector(phis.begin(), phis.end())) {
      const Value chosen = append_select(select_for(diamond, phi));
      function_[phi].operands.push_back(chosen);
    }
    function_.blocks[diamond.join].predecessors.push_back(diamond.fork);
    for (BlockId end : diamond.ends) {
      remove_predecessor(function_, end, diamond.join);
      function_.blocks[end].successors.clear();
    }
    function_.blocks[diamond.fork].successors = {diamond.join};
    function_[listed.back()].op = Op::Jump;
    function_[listed.back()].operands = {};
  }

  Editor& editor_;
  Function& function_;
};

}  // namespace

bool make_selects(Editor& editor) {
  SelectMaker maker(editor);
  bool changed = false;
  for (BlockId block = editor.function.blocks.size(); block-- > 1;) changed |= maker.convert(block);
  return changed;
}

}  // namespace fortvec::ir
