#include "ir/optimise/cancel_shuffles.hpp"

namespace fortvec::ir {
namespace {

// The vector that shuffling `first` and `second` by `pattern` would put together again, if there is one.
Value undone_by(const Editor& editor, Value first, Value second, int64_t pattern) {
  const Function& function = editor.function;
  if (function[first].op != Op::Shuffle || function[second].op != Op::Shuffle) return kNoValue;
  const int lanes = function[first].type.lanes;
  Value whole = kNoValue;
  for (int lane = 0; lane < lanes; ++lane) {
    const int picked = function.shuffles[pattern][lane];
    const Value half = picked < lanes ? first : second;
    const int source = function.shuffles[function[half].immediate][picked % lanes];
    const Value vector = editor.operand(half, source / lanes);
    if (source % lanes != lane || (whole != kNoValue && vector != whole)) return kNoValue;
    whole = vector;
  }
  return whole;
}

// `first` and `second` shuffled by the pattern of `anchor`, if that can be had with fewer shuffles.
Value with_fewer_shuffles(Editor& editor, Value anchor, Value first, Value second, int depth) {
  const int64_t pattern = editor.function[anchor].immediate;
  const Type type = editor.function[anchor].type;
  if (const Value whole = undone_by(editor, first, second, pattern)) return whole;
  const Op op = editor.function[first].op;
  if (depth == 0 || op != editor.function[second].op || (op != Op::Add && op != Op::Sub)) return kNoValue;
  Operands sides;
  for (const size_t side : {0, 1}) {
    sides.push_back(with_fewer_shuffles(editor, anchor, editor.operand(first, side),
                                        editor.operand(second, side), depth - 1));
  }
  if (sides[0] == kNoValue && sides[1] == kNoValue) return kNoValue;
  for (const size_t side : {0, 1}) {
    if (sides[side] != kNoValue) continue;
    sides[side] = editor.emit(anchor, Op::Shuffle, type,
                              {editor.operand(first, side), editor.operand(second, side)}, pattern);
  }
  return editor.emit(anchor, op, type, sides);
}

}  // namespace

void cancel_shuffles(Editor& editor) {
  constexpr int kDeepestSum = 3;
  if (editor.function.shuffles.empty()) return;
  for (const Block& block : editor.function.blocks) {
    for (const Value value : block.instructions) {
      if (editor.function[value].op != Op::Shuffle) continue;
      const Value shorter =
          with_fewer_shuffles(editor, value, editor.operand(value, 0), editor.operand(value, 1), kDeepestSum);
      if (shorter != kNoValue) editor.replace(value, shorter);
    }
  }
  editor.commit();
}

}  // namespace fortvec::ir
