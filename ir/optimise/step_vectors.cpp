#include "ir/optimise/step_vectors.hpp"

#include <optional>

namespace fortvec::ir {
namespace {

// Each takes a register for the whole loop.
constexpr int kMostSteppedVectors = 4;

class VectorStepper {
 public:
  VectorStepper(Editor& editor, const SimpleLoop& loop)
      : editor_(editor), function_(editor.function), loop_(loop), entry_(editor.terminator(loop.preheader)) {}

  // Takes `invariant + Splat(counter)`, in either order, and a Splat(counter) that some lanes select.
  bool visit(Value value) {
    const Type type = function_[value].type;
    if (!type.is_vector() || !type.is_integer()) return false;
    if (function_[value].op == Op::Select) {
      const Value spread = editor_.operand(value, 1);
      return replace(spread, spread, editor_.leaves.constant(type, 0));
    }
    if (function_[value].op != Op::Add) return false;
    const size_t side = loop_.defines(editor_.operand(value, 0)) ? 0 : 1;
    return replace(value, editor_.operand(value, side), editor_.operand(value, 1 - side));
  }

 private:
  bool replace(Value sum, Value spread, Value offsets) {
    const Type type = function_[sum].type;
    if (function_[spread].op != Op::Splat || loop_.defines(offsets)) return false;
    const Value counter = editor_.operand(spread, 0);
    const std::optional<uint64_t> step = step_of(counter);
    if (!step || *step == 0) return false;

    const Value start = editor_.emit(entry_, Op::Splat, type, {first_value(counter)});
    const Value lanes = editor_.add_phi(loop_.header, type);
    const Value next =
        editor_.with_constant(editor_.terminator(loop_.latch), Op::Add, lanes, static_cast<int64_t>(*step));
    close_phi(editor_, loop_, lanes, editor_.binary(entry_, Op::Add, start, offsets), next);
    editor_.replace(sum, lanes);
    return true;
  }

  // What the value gains in an iteration, modulo its width, if that is a constant.
  std::optional<uint64_t> step_of(Value value, int depth = 6) const {
    if (!loop_.defines(value)) return 0;
    const Instruction& instruction = function_[value];
    if (instruction.op == Op::Phi) return step_of_phi(value);
    const bool narrows = instruction.op == Op::Convert && instruction.type == kI32 &&
                         function_[editor_.operand(value, 0)].type == kI64;
    if (depth == 0 || (!narrows && instruction.op != Op::Add && instruction.op != Op::Sub)) return {};
    const std::optional<uint64_t> left = step_of(editor_.operand(value, 0), depth - 1);
    if (narrows || !left) return left;
    const std::optional<uint64_t> right = step_of(editor_.operand(value, 1), depth - 1);
    if (!right) return {};
    return instruction.op == Op::Add ? *left + *right : *left - *right;
  }

  std::optional<uint64_t> step_of_phi(Value phi) const {
    if (function_[phi].block != loop_.header) return {};
    const Value next = editor_.operand(phi, 1 - loop_.entry_index());
    if (function_[next].op != Op::Add || editor_.operand(next, 0) != phi) return {};
    const Value step = editor_.operand(next, 1);
    return editor_.is_constant(step) ? std::optional<uint64_t>(function_[step].immediate) : std::nullopt;
  }

  // Of a value that step_of takes.
  Value first_value(Value value) {
    if (!loop_.defines(value)) return value;
    if (function_[value].op == Op::Phi) return editor_.operand(value, loop_.entry_index());
    Instruction first = function_[value];
    for (Value& operand : first.operands) operand = first_value(editor_.current(operand));
    return editor_.insert(entry_, std::move(first));
  }

  Editor& editor_;
  const Function& function_;
  const SimpleLoop& loop_;
  Value entry_;  // the end of the preheader
};

}  // namespace

void step_vectors(Editor& editor, const LoopNest& nest) {
  if (editor.target.vector_length > 0) return;
  for (const SimpleLoop& loop : nest.loops) {
    if (!loop.innermost() || loop.cold || loop.calls) continue;
    VectorStepper stepper(editor, loop);
    int stepped = 0;
    for (const Value value : editor.function.blocks[loop.header].instructions) {
      if (stepped < kMostSteppedVectors && stepper.visit(value)) ++stepped;
    }
  }
  editor.commit();
}

}  // namespace fortvec::ir
