#include "ir/optimise/cancel_shuffles.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

constexpr int kDeepestPairing = 5;

// Rewrites one shuffle that interleaves two vectors.
class Pairing {
 public:
  Pairing(Editor& editor, Value shuffle)
      : editor_(editor),
        function_(editor.function),
        anchor_(shuffle),
        type_(function_[shuffle].type),
        pattern_(function_.shuffles[function_[shuffle].immediate]),
        crossing_cost_(!editor.target.mask_registers && type_.lanes * type_.element_bytes() > 16 ? 2 : 1.25) {
  }

  void run() {
    if (!interleaves()) return;
    const Pair whole{{{editor_.operand(anchor_, 0)}, {editor_.operand(anchor_, 1)}}};
    if (choose(whole, kDeepestPairing).cost < crossing_cost_)
      editor_.replace(anchor_, build(whole, kDeepestPairing));
  }

 private:
  using Pattern = std::vector<uint8_t>;

  struct Half {
    Value value = kNoValue;
    bool negated = false;
  };
  using Pair = std::array<Half, 2>;  // for the even lanes, and the odd

  enum class Way : uint8_t { Interleave, Uniform, FromPairs, Sum, AlternatingSum, Product, Fence };

  struct Choice {
    Way way = Way::Interleave;
    double cost = 0;  // in operations added, less those saved
    std::array<Pair, 2> operands{};
  };

  struct Source {
    Value pairs = kNoValue;
    Pattern pattern;
  };

  bool interleaves() const {
    if (function_[editor_.operand(anchor_, 0)].type != type_) return false;
    for (int lane = 0; lane < type_.lanes; ++lane) {
      if (pattern_[lane] != pattern_[0] + lane / 2 + lane % 2 * type_.lanes) return false;
    }
    return true;
  }

  Op op_of(const Half& half) const { return function_[half.value].op; }
  bool is_uniform(const Half& half) const { return op_of(half) == Op::Splat || op_of(half) == Op::Constant; }
  bool is_sum(const Half& half) const {
    return !half.negated && (op_of(half) == Op::Add || op_of(half) == Op::Sub);
  }
  bool is_product_of_parts(const Half& half) const {
    return op_of(half) == Op::Mul && op_of(operand(half, 0)) == Op::Shuffle &&
           op_of(operand(half, 1)) == Op::Shuffle;
  }
  static bool both_negated(const Pair& pair) { return pair[0].negated && pair[1].negated; }
  static Pair without_signs(const Pair& pair) { return {{{pair[0].value}, {pair[1].value}}}; }

  Half operand(const Half& half, size_t side) const {
    Half result{editor_.operand(half.value, side), side == 1 && op_of(half) == Op::Sub};
    while (op_of(result) == Op::Neg) result = {editor_.operand(result.value, 0), !result.negated};
    return result;
  }

  // The vector that both halves were parted from, if no lane would have to leave its pair.
  std::optional<Source> source_of(const Pair& pair) const {
    if (op_of(pair[0]) != Op::Shuffle || op_of(pair[1]) != Op::Shuffle) return {};
    Source source;
    for (int lane = 0; lane < type_.lanes; ++lane) {
      const Value half = pair[lane % 2].value;
      const int from = function_.shuffles[function_[half].immediate][pattern_[lane] % type_.lanes];
      const Value pairs = editor_.operand(half, from / type_.lanes);
      if (from % type_.lanes / 2 != lane / 2 || (lane > 0 && pairs != source.pairs)) return {};
      source.pairs = pairs;
      source.pattern.push_back(static_cast<uint8_t>(from % type_.lanes));
    }
    return source;
  }

  static bool keeps_order(const Pattern& pattern) {
    return std::adjacent_find(pattern.begin(), pattern.end(), std::greater_equal()) == pattern.end();
  }

  // The signs of a product and of its factors all go to a uniform factor, where they cost nothing.
  void gather_signs(const Pair& product, std::array<Pair, 2>& factors) const {
    if (is_uniform(factors[1][0]) && is_uniform(factors[1][1])) std::swap(factors[0], factors[1]);
    for (const size_t half : {0, 1}) {
      factors[0][half].negated ^= product[half].negated != factors[1][half].negated;
      factors[1][half].negated = false;
    }
  }

  Choice combine(Way way, const Pair& pair, size_t crossed, int depth) const {
    Choice choice{way};
    for (const size_t side : {0, 1})
      choice.operands[side] = {operand(pair[0], side), operand(pair[1], side ^ crossed)};
    auto& [left, right] = choice.operands;
    if (way == Way::Product) gather_signs(pair, choice.operands);
    if (way == Way::Sum && both_negated(left)) std::swap(left, right);
    const bool subtracts = way == Way::Sum && both_negated(right);
    choice.cost =
        choose(left, depth - 1).cost + choose(subtracts ? without_signs(right) : right, depth - 1).cost;
    if (way != Way::Sum || !editor_.target.fused_multiply_add || right[0].negated == right[1].negated)
      return choice;
    const double fused = choose(left, depth - 1).cost + choose(without_signs(right), depth - 1).cost;
    return fused < choice.cost ? Choice{Way::AlternatingSum, fused, choice.operands} : choice;
  }

  Choice choose(const Pair& pair, int depth) const {
    if (is_uniform(pair[0]) && is_uniform(pair[1])) return {Way::Uniform};
    const double signs = pair[0].negated || pair[1].negated ? 1 : 0;
    if (const std::optional<Source> source = source_of(pair)) {
      // A vector that is read in several orders is credited once: for the order that starts with a real part.
      const double saved = source->pattern[0] == 0 ? crossing_cost_ : 0;
      return {Way::FromPairs, signs + (keeps_order(source->pattern) ? 0 : 1) - saved};
    }
    // To interleave a product of parted vectors is also to go on parting them.
    const bool keeps_parting = is_product_of_parts(pair[0]) && is_product_of_parts(pair[1]);
    Choice best{Way::Interleave, signs + crossing_cost_ * (keeps_parting ? 2 : 1)};
    if (depth == 0 || !type_.is_real()) return best;
    const auto consider = [&](const Choice& choice) {
      if (choice.cost < best.cost) best = choice;
    };
    const auto both_are = [&](Op op) { return op_of(pair[0]) == op && op_of(pair[1]) == op; };
    for (const size_t crossed : {0, 1}) {
      if (is_sum(pair[0]) && is_sum(pair[1])) consider(combine(Way::Sum, pair, crossed, depth));
      if (both_are(Op::Mul)) consider(combine(Way::Product, pair, crossed, depth));
    }
    if (both_are(Op::Fence)) {
      const Pair inside{{{editor_.operand(pair[0].value, 0)}, {editor_.operand(pair[1].value, 0)}}};
      consider({Way::Fence, signs + choose(inside, depth - 1).cost, {inside}});
    }
    return best;
  }

  Value shuffle(Value first, Value second, const Pattern& pattern) {
    return editor_.emit(anchor_, Op::Shuffle, type_, {first, second}, shuffle_index(function_, pattern));
  }

  // By the same pattern for both registers of a strip, so that they share the result.
  Value alternate(const Pair& uniform) {
    const auto value_of = [&](const Half& half) {
      return half.negated ? editor_.emit(anchor_, Op::Neg, type_, {half.value}) : half.value;
    };
    Pattern pattern(type_.lanes);
    for (int lane = 0; lane < type_.lanes; ++lane)
      pattern[lane] = static_cast<uint8_t>(lane + lane % 2 * type_.lanes);
    const Value even = value_of(uniform[0]);
    return shuffle(even, value_of(uniform[1]), pattern);
  }

  Value signs_of(const Pair& pair) {
    const Value one = editor_.leaves.real(type_, 1);
    return alternate({{{one, pair[0].negated}, {one, pair[1].negated}}});
  }

  Value with_signs(Value value, const Pair& pair) {
    if (!pair[0].negated && !pair[1].negated) return value;
    return editor_.binary(anchor_, Op::Mul, value, signs_of(pair));
  }

  Value build(const Pair& pair, int depth) {
    const Choice choice = choose(pair, depth);
    const auto& [left, right] = choice.operands;
    switch (choice.way) {
      case Way::Uniform: return alternate(pair);
      case Way::FromPairs: {
        const auto [pairs, pattern] = *source_of(pair);
        return with_signs(keeps_order(pattern) ? pairs : shuffle(pairs, pairs, pattern), pair);
      }
      case Way::Fence:
        return with_signs(editor_.emit(anchor_, Op::Fence, type_, {build(left, depth - 1)}), pair);
      case Way::Sum:
      case Way::Product: {
        const bool subtracts = both_negated(right);
        const Op op = choice.way == Way::Product ? Op::Mul : subtracts ? Op::Sub : Op::Add;
        const Value first = build(left, depth - 1);
        return editor_.binary(anchor_, op, first, build(subtracts ? without_signs(right) : right, depth - 1));
      }
      case Way::AlternatingSum: {
        // A product with 1 or -1 is exact, so fusing it changes no bit.
        const Value first = build(left, depth - 1);
        const Value second = build(without_signs(right), depth - 1);
        return editor_.emit(anchor_, Op::MulAdd, type_, {second, signs_of(right), first});
      }
      case Way::Interleave: break;
    }
    return with_signs(shuffle(pair[0].value, pair[1].value, pattern_), pair);
  }

  Editor& editor_;
  Function& function_;
  Value anchor_;
  Type type_;
  Pattern pattern_;
  double crossing_cost_;  // of a shuffle of two registers, which AVX2 makes in two steps
};

}  // namespace

void cancel_shuffles(Editor& editor) {
  if (editor.function.shuffles.empty()) return;
  for (const Block& block : editor.function.blocks) {
    for (const Value value : block.instructions) {
      if (editor.function[value].op == Op::Shuffle) Pairing(editor, value).run();
    }
  }
  editor.commit();
}

}  // namespace fortvec::ir
