#include "ir/optimise/find_pairs.hpp"

#include <algorithm>
#include <cmath>

#include "ir/optimise/aliases.hpp"

namespace fortvec::ir {
namespace {

constexpr int kTallestTree = 40;
constexpr int kLookAhead = 2;
constexpr size_t kMostUsersOfPair = 64;
constexpr double kRunsOfLoop = 8;

class PairFinder {
 public:
  PairFinder(const Function& function, const LoopNest& nest)
      : function_(function),
        nest_(nest),
        position_(function.instructions.size()),
        writes_before_(function.instructions.size()),
        users_(function.instructions.size()),
        pair_of_(function.instructions.size(), kUnpaired) {
    for (const Block& block : function.blocks) {
      uint32_t position = 0;
      uint32_t writes = 0;
      for (const Value value : block.instructions) {
        position_[value] = position++;
        writes_before_[value] = writes;
        writes += has_trait(function[value].op, kWrites) ? 1 : 0;
        for (const Value operand : function[value].operands) {
          if (is_scalar_real(operand)) users_[operand].push_back(value);
        }
      }
    }
  }

  std::vector<ScalarPair> run() {
    for (const Block& block : function_.blocks) {
      Value last_access = kNoValue;
      for (const Value value : block.instructions) {
        if (!has_trait(function_[value].op, kReads | kWrites)) continue;
        if (are_parts(Op::Store, {last_access, value})) grow_from_stores({last_access, value});
        last_access = value;
      }
    }
    for (const SimpleLoop& loop : nest_.loops) {
      const std::vector<Value>& listed = function_.blocks[loop.header].instructions;
      for (size_t at = 1; at < listed.size() && function_[listed[at]].op == Op::Phi; ++at)
        grow_from_phis({listed[at - 1], listed[at]});
    }
    return std::move(pairs_);
  }

 private:
  static constexpr size_t kUnpaired = SIZE_MAX;

  static Lanes reversed(Lanes lanes) { return {lanes[1], lanes[0]}; }
  Op op_of(Value value) const { return function_[value].op; }
  bool is_sum(Value value) const { return op_of(value) == Op::Add || op_of(value) == Op::Sub; }
  bool is_scalar_real(Value value) const {
    return function_[value].type.is_real() && !function_[value].type.is_vector();
  }
  bool is_pair(Lanes lanes) const {
    return pair_of_[lanes[0]] != kUnpaired && pairs_[pair_of_[lanes[0]]].lanes == lanes;
  }
  double weight(Value value) const {
    return std::pow(kRunsOfLoop, nest_.forest.depth_of(function_[value].block));
  }

  bool are_parts(Op op, Lanes lanes) const {
    const Instruction& real = function_[lanes[0]];
    const Instruction& imaginary = function_[lanes[1]];
    if (real.op != op || imaginary.op != op || !real.access.complex_part || !imaginary.access.complex_part)
      return false;
    const Type type = moved_type(function_, lanes[0]);
    return real.block == imaginary.block && real.operands[0] == imaginary.operands[0] &&
           real.access.object == imaginary.access.object && real.access.scope == imaginary.access.scope &&
           type == moved_type(function_, lanes[1]) && !type.is_vector() &&
           real.immediate + type.element_bytes() == imaginary.immediate &&
           (op == Op::Store || writes_before_[lanes[0]] == writes_before_[lanes[1]]);
  }

  // A product of pairs takes longer than one of parts, which matters where each iteration waits for it.
  bool is_multiplied_round_loop(Value phi) const {
    const int loop = nest_.forest.loop_of(function_[phi].block);
    return loop >= 0 && nest_.loops[loop].header == function_[phi].block && nest_.loops[loop].innermost() &&
           std::ranges::any_of(users_[phi], [&](Value user) {
             return op_of(user) == Op::Mul && nest_.loops[loop].defines(user);
           });
  }

  bool are_alike(Lanes lanes) const {
    const auto [a, b] = lanes;
    if (a == b || !is_scalar_real(a) || function_[a].type != function_[b].type ||
        function_[a].block != function_[b].block || pair_of_[a] != kUnpaired || pair_of_[b] != kUnpaired ||
        users_[a].size() + users_[b].size() > kMostUsersOfPair)
      return false;
    if (is_sum(a)) return is_sum(b);
    if (op_of(a) != op_of(b)) return false;
    switch (op_of(a)) {
      case Op::Load: return are_parts(Op::Load, lanes);
      case Op::Phi: return !is_multiplied_round_loop(a) && !is_multiplied_round_loop(b);
      case Op::Mul:
      case Op::Div:
      case Op::Neg:
      case Op::Fence: return true;
      default: return false;
    }
  }

  // Whether the earlier can wait for the later. The `parent` pair will wait too.
  bool can_meet(Lanes lanes, Lanes parent) const {
    if (op_of(lanes[0]) == Op::Phi) return true;
    if (position_[lanes[0]] > position_[lanes[1]]) lanes = reversed(lanes);
    return std::ranges::none_of(users_[lanes[0]], [&](Value user) {
      const bool is_between = function_[user].block == function_[lanes[0]].block &&
                              position_[user] > position_[lanes[0]] && position_[user] <= position_[lanes[1]];
      return is_between && (user == lanes[1] || (user != parent[0] && user != parent[1]));
    });
  }

  // Of two instructions that are alike, exchanging those of one where that lines them up better.
  std::vector<Lanes> operands_of(Lanes lanes, int depth) const {
    if (op_of(lanes[0]) == Op::Load) return {};
    std::vector<Lanes> straight(function_[lanes[0]].operands.size());
    for (size_t at = 0; at < straight.size(); ++at)
      straight[at] = {function_[lanes[0]].operands[at], function_[lanes[1]].operands[at]};
    const size_t side = has_trait(op_of(lanes[1]), kCommutes) ? 1 : 0;
    if (!has_trait(op_of(lanes[side]), kCommutes)) return straight;
    std::vector<Lanes> crossed = straight;
    std::swap(crossed[0][side], crossed[1][side]);
    return promise(crossed, lanes[0], depth) > promise(straight, lanes[0], depth) ? crossed : straight;
  }

  // How cheaply the operands seem to come as vectors, up to 1.
  double promise(const std::vector<Lanes>& operands, Value user, int depth) const {
    double sum = 0;
    for (const Lanes lanes : operands) {
      if (is_pair(lanes) || are_parts(Op::Load, lanes) || joining_cost(lanes, user) < weight(user) / 2) {
        sum += 1;
      } else if (lanes[0] == lanes[1] || is_pair(reversed(lanes)) || are_parts(Op::Load, reversed(lanes))) {
        sum += 0.6;
      } else if (are_alike(lanes)) {
        const bool looks_further = depth > 0 && op_of(lanes[0]) != Op::Phi;
        sum += 0.3 + 0.7 * (looks_further ? promise(operands_of(lanes, depth - 1), user, depth - 1) : 0.5);
      }
    }
    return sum / static_cast<double>(operands.size());
  }

  // A load can fill both lanes at no cost, and what does not vary is joined outside the loop.
  double joining_cost(Lanes lanes, Value user) const {
    if (lanes[0] == lanes[1] && op_of(lanes[0]) == Op::Load && pair_of_[lanes[0]] == kUnpaired) return 0;
    return std::min(weight(user), std::max(weight(lanes[0]), weight(lanes[1])));
  }

  void add_pair(Lanes lanes, std::vector<Lanes> operands) {
    pair_of_[lanes[0]] = pair_of_[lanes[1]] = pairs_.size();
    pairs_.push_back({lanes, lanes[position_[lanes[1]] > position_[lanes[0]] ? 1 : 0], std::move(operands)});
  }

  void grow(Lanes lanes, Lanes parent, int height) {
    if (are_parts(Op::Load, reversed(lanes))) lanes = reversed(lanes);
    if (height == 0 || !are_alike(lanes) || !can_meet(lanes, parent)) return;
    const std::vector<Lanes> operands = operands_of(lanes, kLookAhead);
    add_pair(lanes, operands);
    for (const Lanes operand : operands) grow(operand, lanes, height - 1);
  }

  double saved_by(Op op) const {
    switch (op) {
      case Op::Phi:
      case Op::Fence: return 0;
      case Op::Load: return 0.5;
      case Op::Div: return 2;
      case Op::Mul: return function_.fast_math ? 0.5 : 1;  // the scalar one might be fused
      default: return 1;
    }
  }

  // The first lane is there for the taking; the second needs a shuffle.
  double parting_cost(const ScalarPair& pair) const {
    double cost = 0;
    for (const Value user : users_[pair.lanes[1]]) {
      if (pair_of_[user] == kUnpaired) cost = std::max(cost, std::min(weight(user), weight(pair.later)));
    }
    return cost;
  }

  double gain_from(size_t first) const {
    double gain = 0;
    std::vector<Lanes> joined;
    for (size_t at = first; at < pairs_.size(); ++at) {
      const ScalarPair& pair = pairs_[at];
      gain += weight(pair.later) * saved_by(op_of(pair.later)) - parting_cost(pair);
      for (const Lanes operand : pair.operands) {
        if (is_pair(operand) || std::ranges::find(joined, operand) != joined.end()) continue;
        joined.push_back(operand);
        gain -= joining_cost(operand, pair.later);
      }
    }
    return gain;
  }

  void drop_from(size_t first) {
    for (; pairs_.size() > first; pairs_.pop_back()) {
      for (const Value lane : pairs_.back().lanes) pair_of_[lane] = kUnpaired;
    }
  }

  // The stores are paired in any case, since a load of both parts would have to wait for two of them.
  void grow_from_stores(Lanes stores) {
    if (pair_of_[stores[0]] != kUnpaired) return;
    const size_t first = pairs_.size();
    const Lanes values{function_[stores[0]].operands[1], function_[stores[1]].operands[1]};
    add_pair(stores, {values});
    grow(values, stores, kTallestTree);
    if (gain_from(first) <= 0) drop_from(first + 1);
  }

  void grow_from_phis(Lanes phis) {
    const size_t first = pairs_.size();
    const auto gain_of = [&](Lanes lanes) {
      drop_from(first);
      grow(lanes, {}, kTallestTree);
      return gain_from(first);
    };
    const double backwards = gain_of(reversed(phis));
    const double forwards = gain_of(phis);
    if (backwards > forwards) gain_of(reversed(phis));
    if (std::max(backwards, forwards) <= 0) drop_from(first);
  }

  const Function& function_;
  const LoopNest& nest_;
  std::vector<uint32_t> position_;       // in its block
  std::vector<uint32_t> writes_before_;  // in its block
  std::vector<std::vector<Value>> users_;
  std::vector<size_t> pair_of_;
  std::vector<ScalarPair> pairs_;
};

}  // namespace

std::vector<ScalarPair> find_pairs(const Function& function, const LoopNest& nest) {
  return PairFinder(function, nest).run();
}

}  // namespace fortvec::ir
