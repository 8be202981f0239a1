#include "ir/optimise/inductions.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

namespace fortvec::ir {
namespace {

constexpr size_t kMostInductions = 32;

// Follows the additions of invariants from the latch back to the phi.
std::optional<LinearForm> step_of(Editor& editor, const SimpleLoop& loop, Value phi) {
  constexpr int kMostAdditions = 16;
  LinearForm step;
  Value value = editor.operand(phi, 1 - loop.entry_index());
  for (int count = 0; value != phi; ++count) {
    const Op op = editor.function[value].op;
    if (count == kMostAdditions || (op != Op::Add && op != Op::Sub)) return std::nullopt;
    Value gain = editor.operand(value, 1);
    value = editor.operand(value, 0);
    if (op == Op::Add && loop.defines(gain)) std::swap(gain, value);
    if (loop.defines(gain)) return std::nullopt;
    step.add(LinearForm::of(editor, gain), {op == Op::Add ? 1 : -1});
  }
  // A narrow counter with such a step is meant to wrap.
  constexpr int64_t kLargeStep = 1 << 24;
  const bool wraps = editor.function[phi].type == kI32 && std::abs(step.constant) > kLargeStep;
  return step.complete() && !wraps ? std::optional(step) : std::nullopt;
}

class TermEmitter {
 public:
  TermEmitter(Editor& editor, const LoopForest& forest, Value anchor)
      : editor_(editor), forest_(forest), anchor_(anchor) {}

  Value sum(Value total, std::span<const Term> terms) {
    std::array<Ranked, LinearForm::kMostTerms> ranked;
    for (size_t index = 0; index < terms.size(); ++index) {
      const Ranked next = rank(terms[index]);
      const auto place = std::upper_bound(ranked.begin(), ranked.begin() + index, next, goes_before);
      std::copy_backward(place, ranked.begin() + index, ranked.begin() + index + 1);
      *place = next;
    }
    // Terms of one depth and size share one multiplication.
    for (size_t index = 0; index < terms.size();) {
      const Ranked& first = ranked[index];
      Value group = product(first.term);
      for (++index;
           index < terms.size() && ranked[index].depth == first.depth && ranked[index].size == first.size;
           ++index) {
        const bool same_sign = ranked[index].term.factor == first.term.factor;
        group = editor_.binary(anchor_, same_sign ? Op::Add : Op::Sub, group, product(ranked[index].term));
      }
      const bool subtract = total != kNoValue && first.term.factor < 0;
      group = editor_.with_constant(anchor_, Op::Mul, group, subtract ? first.size : first.term.factor);
      total = total == kNoValue ? group : editor_.binary(anchor_, subtract ? Op::Sub : Op::Add, total, group);
    }
    return total == kNoValue ? editor_.leaves.constant(kI64, 0) : total;
  }

 private:
  struct Ranked {
    Term term;
    int depth = 0;
    uint64_t size = 0;  // of the factor
  };

  static bool goes_before(const Ranked& a, const Ranked& b) {
    // The scales that addressing gives for nothing come last.
    const auto key = [](const Ranked& one) {
      return std::tuple(one.depth, one.size > 1 && one.size <= 8, one.size, one.term.factor < 0);
    };
    return key(a) < key(b);
  }

  // In halves. What the arms within an iteration have set varies more than what the iteration began with.
  int depth_of(Value atom) const {
    if (atom == kNoValue) return 0;
    const Instruction& source = editor_.function[editor_.current(atom)];
    const int loop = forest_.loop_of(source.block);
    const bool is_joined = source.op == Op::Phi && loop != kNoLoop &&
                           forest_.loops()[loop].header != source.block && editor_.target.indexed_addressing;
    return 2 * forest_.depth_of(source.block) + (is_joined ? 1 : 0);
  }

  Ranked rank(const Term& term) const {
    const auto factor = static_cast<uint64_t>(term.factor);
    Ranked ranked{term, 0, term.factor < 0 ? -factor : factor};
    for (Value atom : term.atoms) ranked.depth = std::max(ranked.depth, depth_of(atom));
    return ranked;
  }

  Value product(Term term) {
    if (term.atoms[2] != kNoValue && depth_of(term.atoms[0]) > depth_of(term.atoms[2])) {
      std::swap(term.atoms[0], term.atoms[2]);
    }
    Value result = kNoValue;
    for (Value atom : term.atoms) {
      if (atom == kNoValue) break;
      const Value wide =
          editor_.function[atom].type == kI64 ? atom : editor_.emit(anchor_, Op::Convert, kI64, {atom});
      result = result == kNoValue ? wide : editor_.binary(anchor_, Op::Mul, result, wide);
    }
    return result;
  }

  Editor& editor_;
  const LoopForest& forest_;
  Value anchor_;
};

}  // namespace

Inductions::Inductions(Editor& editor, const SimpleLoop& loop) : loop_(loop) {
  for (Value phi : phis_of(editor.function, loop.header)) {
    const Type type = editor.function[phi].type;
    if ((type != kI64 && type != kI32) || inductions_.size() == kMostInductions) continue;
    if (const std::optional<LinearForm> step = step_of(editor, loop, phi)) {
      inductions_.push_back({phi, LinearForm::of(editor, editor.operand(phi, loop.entry_index())), *step});
    }
  }
}

void Inductions::add_motion(const Term& term, Motion& motion) const {
  Value varying = kNoValue;
  for (Value atom : term.atoms) {
    if (atom == kNoValue || !loop_.defines(atom)) continue;
    if (varying != kNoValue) return motion.rest.add(term);
    varying = atom;
  }
  if (varying == kNoValue) return motion.start.add(term);
  const auto induction = std::find_if(inductions_.begin(), inductions_.end(),
                                      [&](const Induction& one) { return one.phi == varying; });
  if (induction == inductions_.end()) return motion.rest.add(term);
  motion.start.add(induction->start, term.without(varying));
  motion.step.add(induction->step, term.without(varying));
}

Motion Inductions::motion_of(const LinearForm& address) const {
  Motion motion;
  motion.start.constant = address.constant;
  for (const Term& term : address.terms()) add_motion(term, motion);
  if (!motion.start.complete() || !motion.step.complete()) {
    motion = {.rest = address};
    std::swap(motion.start.constant, motion.rest.constant);
  }
  return motion;
}

Value emit_terms(Editor& editor, const LoopForest& forest, Value anchor, Value base, const LinearForm& form) {
  return TermEmitter(editor, forest, anchor).sum(base, form.terms());
}

}  // namespace fortvec::ir
