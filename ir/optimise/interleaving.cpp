#include "ir/optimise/interleaving.hpp"

#include <algorithm>
#include <utility>

#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

constexpr int kDeepestAlike = 6;

bool works_lane_by_lane(Op op) { return (op >= Op::Add && op <= Op::Ceiling) || op == Op::Fence; }

}  // namespace

// A vector whose lane i is element `source(i)` of the vectors laid end to end.
template <typename Source>
Value Interleaver::pick(const Vectors& vectors, Source source) {
  const Type type = function_[vectors[0]].type;
  Value result = vectors[0];
  for (int next = 1; next < std::ssize(vectors); ++next) {
    std::vector<uint8_t> pattern(type.lanes);
    for (int lane = 0; lane < type.lanes; ++lane) {
      const int from = source(lane) / type.lanes;
      const int within = source(lane) % type.lanes;
      pattern[lane] = from == next ? type.lanes + within : from == 0 && next == 1 ? within : lane;
    }
    result =
        editor_.emit(anchor_, Op::Shuffle, type, {result, vectors[next]}, shuffle_index(function_, pattern));
  }
  return result;
}

// By one prime factor at a time, which takes the fewest shuffles.
Interleaver::Vectors Interleaver::part(const Vectors& whole) {
  const int size = static_cast<int>(whole.size());
  if (size == 1) return whole;
  const int factor = least_factor(size);
  Vectors components(size);
  for (int phase = 0; phase < factor; ++phase) {
    Vectors thinned;
    for (auto run = whole.begin(); run != whole.end(); run += factor)
      thinned.push_back(pick({run, run + factor}, [&](int lane) { return lane * factor + phase; }));
    for (int at = phase; const Value component : part(thinned))
      components[std::exchange(at, at + factor)] = component;
  }
  return components;
}

Interleaver::Vectors Interleaver::interleave(const Vectors& components) {
  const int size = static_cast<int>(components.size());
  if (size == 1) return components;
  const int factor = least_factor(size);
  const int lanes = function_[components[0]].type.lanes;
  std::vector<Vectors> runs(size / factor);
  for (int phase = 0; phase < factor; ++phase) {
    Vectors some;
    for (int at = phase; at < size; at += factor) some.push_back(components[at]);
    for (size_t run = 0; const Value thinned : interleave(some)) runs[run++].push_back(thinned);
  }
  Vectors whole;
  for (int at = 0; at < size; ++at) {
    whole.push_back(pick(runs[at / factor], [&](int lane) {
      const int element = at % factor * lanes + lane;
      return element % factor * lanes + element / factor;
    }));
  }
  return whole;
}

Interleaver::Vectors Interleaver::components_of(Value anchor, const Vectors& whole) {
  anchor_ = anchor;
  Vectors components = part(whole);
  parted_[components[0]] = {components, whole};
  return components;
}

Interleaver::Vectors Interleaver::operands_of(const Vectors& components, size_t position) const {
  Vectors operands;
  for (const Value component : components) operands.push_back(editor_.operand(component, position));
  return operands;
}

Interleaver::Choice Interleaver::choose(const Vectors& components, int depth) const {
  const int size = static_cast<int>(components.size());
  const int shuffles = size * shuffles_per_component(size);
  const Instruction& first = function_[components[0]];
  const auto all = [&](auto test) { return std::ranges::all_of(components, test); };
  const bool used_once = all([&](Value value) { return value < uses_.size() && uses_[value] == 1; });
  if (const auto known = parted_.find(components[0]);
      known != parted_.end() && known->second.components == components) {
    return {Way::Reuse, used_once ? -shuffles : 0};
  }
  const bool is_uniform =
      all([&](Value value) { return function_[value].op == Op::Splat || editor_.is_constant(value); });
  if (all([&](Value value) { return value == components[0]; })) return {Way::Repeat, is_uniform ? 0 : size};
  if (is_uniform) return {Way::Shuffle, 0};
  Choice operate{Way::Operate, used_once ? 0 : size};
  const bool is_slow = first.op == Op::Div || first.op == Op::Rem || first.op == Op::Sqrt;
  if (depth == 0 || !works_lane_by_lane(first.op) || (is_slow && !used_once) ||
      !all([&](Value value) { return function_[value].op == first.op; })) {
    return {Way::Shuffle, shuffles};
  }
  for (size_t position = 0; position < first.operands.size(); ++position) {
    const int cost = choose(operands_of(components, position), depth - 1).cost;
    // What is used elsewhere keeps its operands too.
    operate.cost += used_once ? cost : std::max(cost, 0);
  }
  return operate.cost < shuffles ? operate : Choice{Way::Shuffle, shuffles};
}

Interleaver::Vectors Interleaver::build(const Vectors& components, int depth) {
  const int size = static_cast<int>(components.size());
  const Instruction model = function_[components[0]];
  Vectors whole;
  switch (choose(components, depth).way) {
    case Way::Shuffle: return interleave(components);
    case Way::Reuse: return parted_.at(components[0]).whole;
    case Way::Repeat:
      for (int at = 0; at < size; ++at) {
        whole.push_back(pick({components[0], components[0]},
                             [&](int lane) { return (at * model.type.lanes + lane) / size; }));
      }
      return whole;
    case Way::Operate: break;
  }
  std::vector<Operands> operands(size);
  for (size_t position = 0; position < model.operands.size(); ++position) {
    for (int at = 0; const Value operand : build(operands_of(components, position), depth - 1))
      operands[at++].push_back(operand);
  }
  for (const Operands& each : operands) whole.push_back(editor_.emit(anchor_, model.op, model.type, each));
  return whole;
}

Interleaver::Vectors Interleaver::whole_of(Value anchor, const Vectors& components) {
  anchor_ = anchor;
  // Pairs are left to cancel_shuffles, which also knows the shapes of complex arithmetic.
  return components.size() == 2 ? interleave(components) : build(components, kDeepestAlike);
}

Value Interleaver::mask_for(Value anchor, Value mask, int part, const std::vector<bool>& present) {
  anchor_ = anchor;
  const Type type = function_[mask].type;
  const int size = static_cast<int>(present.size());
  const bool is_complete = std::ranges::count(present, true) == size;
  return pick({mask, is_complete ? mask : editor_.leaves.constant(type, 0)}, [&](int lane) {
    const int element = part * type.lanes + lane;
    return present[element % size] ? element / size : type.lanes + lane;
  });
}

}  // namespace fortvec::ir
