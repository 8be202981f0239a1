#include "simulator/codegen/sketch.hpp"

#include <algorithm>
#include <unordered_map>

#include "simulator/machine/host_calls.hpp"

namespace fortvec::simulator::codegen {
namespace {

// By file. V leaves room for a result, and for a register that is dead but still reserved.
constexpr std::array<int, 3> kMostLive{4, 6, 6};
constexpr int64_t kArrivalBits = 64;

bool streams(const Step& step) { return is_vector(step.kind()) && step.kind() != Kind::VRoutine; }

}  // namespace

int64_t issue_clocks(const Step& step) {
  if (step.kind() != Kind::Routine && step.kind() != Kind::VRoutine) return info(step.opcode).parcels;
  const timing::RoutineCost cost = cost_of_routine(step);
  return step.kind() == Kind::Routine ? cost.scalar : cost.vector_start + cost.per_element * kVectorLength;
}

Sketch::Sketch(const Code& code, std::span<const Step> steps, const std::vector<bool>& is_global)
    : steps_(steps) {
  std::unordered_map<Register, uint16_t> numbers;
  const auto number_of = [&](Register reg) {
    const auto [known, is_new] = numbers.try_emplace(reg, states_.size());
    if (!is_new) return known->second;
    State& state = states_.emplace_back(State{.is_temporary = is_virtual(reg) && !is_global[reg]});
    for (const File file : {File::A, File::S, File::V}) {
      if (!code.holds(file, reg)) continue;
      state.file = file;
      state.is_working = true;
    }
    // Scalars that outlive the block can wait in B or T, but vectors have nowhere to go.
    if (is_virtual(reg) && is_global[reg] && state.file == File::V) set_live(state, true);
    return known->second;
  };
  std::vector<Operands> operands;
  for (const Step& step : steps) {
    operands.push_back({number_of(step.result),
                        {number_of(step.j), number_of(step.k), number_of(step.v), number_of(step.offset)}});
    for (const uint16_t source : operands.back().sources) ++states_[source].uses_left;
  }
  operands_ = std::make_shared<const std::vector<Operands>>(std::move(operands));
}

void Sketch::set_live(State& state, bool live) {
  if (state.live != live) live_[static_cast<int>(state.file)] += live ? 1 : -1;
  state.live = live;
}

bool Sketch::crowds(size_t index) const {
  const auto& sources = (*operands_)[index].sources;
  const State& result = states_[(*operands_)[index].result];
  const auto file = static_cast<int>(result.file);
  if (!result.is_temporary || result.live || live_[file] < kMostLive[file]) return false;
  return std::none_of(sources.begin(), sources.end(), [&](uint16_t source) {
    const State& state = states_[source];
    return state.is_temporary && state.file == result.file &&
           state.uses_left == std::count(sources.begin(), sources.end(), source);
  });
}

// Of two vectors on their way, only the later can be chained to.
int64_t Sketch::after_operands(size_t index, int64_t time) const {
  const State* latest = nullptr;
  for (const uint16_t source : (*operands_)[index].sources) {
    const State* state = &states_[source];
    time = std::max(time, state->read_until);
    if (state == latest) continue;
    if (state->file == File::V && (!latest || state->ready > latest->ready)) std::swap(state, latest);
    if (state) time = std::max(time, state->ready);
  }
  if (!latest) return time;
  return may_chain(steps_[index]) && time <= latest->chain_slot ? latest->chain_slot
                                                                : std::max(time, latest->ready);
}

bool Sketch::path_is_taken(size_t index, int64_t time) const {
  const State& result = states_[(*operands_)[index].result];
  const int64_t arrival = time + info(steps_[index].opcode).time - clock_;
  return result.is_working && result.file != File::V && arrival < kArrivalBits &&
         (arrivals_[static_cast<int>(result.file)] >> arrival & 1) != 0;
}

int64_t Sketch::earliest(size_t index) const {
  const Step& step = steps_[index];
  const State& result = states_[(*operands_)[index].result];
  int64_t time = std::max(
      {clock_, unit_free_[static_cast<int>(info(step.opcode).unit)], result.ready, result.read_until});
  if (step.kind() == Kind::Merge) time = std::max(time, mask_ready_);
  time = after_operands(index, time);
  while (path_is_taken(index, time)) ++time;
  return time;
}

void Sketch::issue(size_t index) {
  const Step& step = steps_[index];
  const OpcodeInfo& about = info(step.opcode);
  const int64_t time = earliest(index);
  const int64_t next = time + issue_clocks(step);
  for (uint64_t& arrivals : arrivals_)
    arrivals = next - clock_ < kArrivalBits ? arrivals >> (next - clock_) : 0;
  clock_ = next;
  if (streams(step)) unit_free_[static_cast<int>(about.unit)] = time + kVectorLength + timing::kUnitRecovery;
  for (const uint16_t source : (*operands_)[index].sources) {
    State& state = states_[source];
    if (streams(step) && state.file == File::V) state.read_until = time + kVectorLength;
    if (--state.uses_left == 0 && state.is_temporary) set_live(state, false);
  }
  if (step.result == kNoRegister) return;
  State& result = states_[(*operands_)[index].result];
  result.chain_slot = streams(step) ? time + chain_slot(step.opcode) : -1;
  result.ready = streams(step) ? result.chain_slot + kVectorLength : time + about.time;
  if (result.is_working && result.file != File::V && result.ready >= clock_) {
    arrivals_[static_cast<int>(result.file)] |= uint64_t{1} << (result.ready - clock_);
  }
  if (step.result == kVM) mask_ready_ = result.ready;
  if (result.is_temporary) set_live(result, true);
}

int64_t Sketch::busy_until() const {
  return std::max(clock_, *std::max_element(unit_free_.begin(), unit_free_.end()));
}

}  // namespace fortvec::simulator::codegen
