#include "ir/optimise/pair_parts.hpp"

#include <unordered_map>

#include "ir/optimise/dead_code.hpp"
#include "ir/optimise/find_pairs.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

class PairWriter {
 public:
  PairWriter(Editor& editor, std::vector<ScalarPair> pairs)
      : editor_(editor), function_(editor.function), pairs_(std::move(pairs)), vectors_(pairs_.size()) {
    for (size_t at = 0; at < pairs_.size(); ++at) {
      for (const uint8_t lane : {0, 1}) places_[pairs_[at].lanes[lane]] = {at, lane};
    }
  }

  void run() {
    // Phis come first, since they cut the cycles and their lanes must be ready at the head of the block.
    for (size_t at = 0; at < pairs_.size(); ++at) {
      if (is_phi(at)) open_phi(at);
    }
    for (size_t at = 0; at < pairs_.size(); ++at) vector_of(at);
    for (size_t at = 0; at < pairs_.size(); ++at) {
      if (is_phi(at)) fill_phi(at);
    }
    for (const auto& [old, with] : replacements_) editor_.replace(old, with);
    editor_.commit();
  }

 private:
  struct Place {
    size_t pair = 0;
    uint8_t lane = 0;
  };

  bool is_phi(size_t at) const { return function_[pairs_[at].later].op == Op::Phi; }
  Type type_of(Lanes lanes) const { return function_[lanes[0]].type.with_lanes(2); }

  void hand_over(size_t at, Value anchor, Value vector) {
    vectors_[at] = vector;
    for (const int lane : {0, 1}) {
      const Value old = pairs_[at].lanes[lane];
      const Type type = function_[old].type;
      replacements_.emplace_back(
          old, type == kVoid
                   ? kNoValue
                   : editor_.emit(anchor, Op::Extract, type, {vector, editor_.leaves.constant(kI64, lane)}));
    }
  }

  void open_phi(size_t at) {
    const BlockId block = function_[pairs_[at].later].block;
    hand_over(at, editor_.first_after_phis(block), editor_.add_phi(block, type_of(pairs_[at].lanes)));
  }

  void fill_phi(size_t at) {
    const std::vector<BlockId>& predecessors = function_.blocks[function_[vectors_[at]].block].predecessors;
    for (size_t edge = 0; edge < predecessors.size(); ++edge) {
      const Value incoming = gather(editor_.terminator(predecessors[edge]), pairs_[at].operands[edge]);
      function_[vectors_[at]].operands.push_back(incoming);
    }
  }

  Value gather(Value anchor, Lanes lanes) {
    const Type type = type_of(lanes);
    Lanes sources;
    std::vector<uint8_t> pattern{0, 2};
    for (const int side : {0, 1}) {
      if (const auto found = places_.find(lanes[side]); found != places_.end()) {
        sources[side] = vector_of(found->second.pair);
        pattern[side] += found->second.lane;
      } else {
        const bool repeats = side == 1 && lanes[0] == lanes[1];
        sources[side] = repeats ? sources[0] : editor_.emit(anchor, Op::Splat, type, {lanes[side]});
      }
    }
    if (sources[0] == sources[1] && pattern[0] == 0 && pattern[1] == 3) return sources[0];
    return editor_.emit(anchor, Op::Shuffle, type, {sources[0], sources[1]},
                        shuffle_index(function_, pattern));
  }

  Value vector_of(size_t at) {
    if (vectors_[at] != kNoValue) return vectors_[at];
    const ScalarPair& pair = pairs_[at];
    Instruction made = function_[pair.lanes[0]];
    const Op second = function_[pair.lanes[1]].op;
    if (!is_memory_access(made.op)) made.operands = {};
    if (made.op == Op::Store) {
      made.operands[1] = gather(pair.later, pair.operands[0]);
    } else {
      made.type = type_of(pair.lanes);
      made.access.always_valid &= function_[pair.lanes[1]].access.always_valid;
      for (const Lanes operand : pair.operands) made.operands.push_back(gather(pair.later, operand));
    }
    if (made.op != second) {
      // A product with 1 or -1 is exact, so fusing it changes no bit.
      const auto sign = [&](Op op) { return editor_.leaves.real(made.type, op == Op::Sub ? -1 : 1); };
      const Value signs = editor_.emit(pair.later, Op::Shuffle, made.type, {sign(made.op), sign(second)},
                                       shuffle_index(function_, {0, 3}));
      made.op = Op::MulAdd;
      made.operands = {made.operands[1], signs, made.operands[0]};
    }
    hand_over(at, pair.later, editor_.insert(pair.later, std::move(made)));
    return vectors_[at];
  }

  Editor& editor_;
  Function& function_;
  std::vector<ScalarPair> pairs_;
  std::vector<Value> vectors_;
  std::unordered_map<Value, Place> places_;
  std::vector<std::pair<Value, Value>> replacements_;
};

}  // namespace

void pair_parts(Editor& editor, const LoopNest& nest) {
  const auto is_part = [](const Instruction& instruction) { return instruction.access.complex_part; };
  if (std::ranges::none_of(editor.function.instructions, is_part)) return;
  remove_dead_code(editor);
  PairWriter(editor, find_pairs(editor.function, nest)).run();
  remove_dead_code(editor);
}

}  // namespace fortvec::ir
