// List scheduling against a sketch of the issue logic, for full-length vectors: of the steps whose
// predecessors have gone, the one that can issue first goes next, and among equals the one with the longest
// path ahead of it. A step that can chain is thus issued in its slot, and others fill the time before it.
#include <algorithm>
#include <span>
#include <unordered_map>

#include "simulator/codegen/liveness.hpp"
#include "simulator/codegen/passes.hpp"
#include "simulator/machine/host_calls.hpp"

namespace fortvec::simulator::codegen {
namespace {

// Dependences are found pair by pair, so a long block is scheduled a window at a time.
constexpr size_t kWindow = 128;
// Before allocation, by file: with so many values live, only the source's order may add another.
constexpr std::array<int, 3> kMostLive{4, 6, 6};

bool reads(const Step& step, Register reg) {
  if (reg == kVL) return is_vector(step.kind());
  if (reg == kVM && step.masked) return true;
  return reg != kNoRegister && (step.j == reg || step.k == reg || step.v == reg || step.offset == reg);
}

bool may_overlap(const Step& a, const Step& b, const std::vector<ir::MemoryObject>& objects) {
  const bool scalars = !is_vector(a.kind()) && !is_vector(b.kind());
  // Were j written between the two, that would order them already.
  if (scalars && a.j == b.j && a.base == b.base && a.scale == b.scale) {
    return a.immediate < b.immediate + (1 << size_shift(b.format)) && b.immediate < a.immediate + (1 << size_shift(a.format));
  }
  const ir::ObjectId x = a.access.object;
  const ir::ObjectId y = b.access.object;
  if (x == y) return true;
  if (x == kPrivate.object || y == kPrivate.object) return false;
  if (x == 0 || y == 0) return true;
  if (a.access.scope != 0 && a.access.scope == b.access.scope) return false;
  return std::find(objects[x].overlaps.begin(), objects[x].overlaps.end(), y) != objects[x].overlaps.end();
}

int64_t clocks_of_routine(const Step& step) {
  const timing::RoutineCost cost = cost_of_routine(step);
  return step.kind() == Kind::Routine ? cost.scalar : cost.vector_start + cost.per_element * kVectorLength;
}

class Scheduler {
 public:
  Scheduler(const Code& code, const std::vector<ir::MemoryObject>& objects, const std::vector<bool>& is_global,
            std::span<Step> steps)
      : code_(code), objects_(objects), is_global_(is_global), steps_(steps), nodes_(steps.size()) {}

  // `tested` is what the block's branch reads, if these are its last steps.
  void run(Register tested) {
    link();
    find_heights(tested);
    count_uses();
    std::vector<Step> order;
    while (order.size() < steps_.size()) {
      const size_t next = pick();
      issue(next);
      order.push_back(steps_[next]);
    }
    std::copy(order.begin(), order.end(), steps_.begin());
  }

 private:
  struct Node {
    std::vector<size_t> followers;
    int unmet = 0;
    int64_t height = 0;
    bool after_vector = false;
    bool done = false;
  };

  struct State {
    int64_t ready = 0;
    int64_t chain_slot = -1;
    int64_t read_until = 0;
    int uses_left = 0;
    bool live = false;
  };

  bool is_v(Register reg) const { return code_.holds(File::V, reg); }
  bool is_temporary(Register reg) const { return !code_.allocated && is_virtual(reg) && !is_global_[reg]; }

  // Before allocation, real A and S registers appear only at the ends of a block, and must stay there.
  bool is_barrier(const Step& step) const {
    const Kind kind = step.kind();
    if (kind == Kind::Call || kind == Kind::Service || kind == Kind::BlockLoad || kind == Kind::BlockStore) return true;
    return !code_.allocated && (step.result == kA0 || is_in(File::S, step.result) || is_in(File::S, step.j));
  }

  bool must_precede(const Step& a, const Step& b) const {
    if (is_barrier(a) || is_barrier(b) || reads(b, a.result) || reads(a, b.result)) return true;
    if (a.result != kNoRegister && a.result == b.result) return true;
    if (code_.allocated && is_vector(a.kind()) && is_vector(b.kind())) return true;
    const bool conflict = (a.stores() && (b.stores() || b.loads())) || (a.loads() && b.stores());
    return conflict && may_overlap(a, b, objects_);
  }

  void add_edge(size_t from, size_t to) {
    nodes_[from].followers.push_back(to);
    ++nodes_[to].unmet;
  }

  void link() {
    for (size_t later = 0; later < steps_.size(); ++later) {
      nodes_[later].after_vector = is_vector(steps_[later].kind());
      for (size_t earlier = 0; earlier < later; ++earlier) {
        if (!must_precede(steps_[earlier], steps_[later])) continue;
        add_edge(earlier, later);
        nodes_[later].after_vector |= nodes_[earlier].after_vector;
      }
    }
    // A scalar step that can go before the vectors does, where one of them would keep it from its unit.
    for (size_t scalar = 0; scalar < steps_.size(); ++scalar) {
      if (nodes_[scalar].after_vector || steps_[scalar].stores()) continue;
      for (size_t vector = 0; vector < scalar; ++vector) {
        const OpcodeInfo& about = info(steps_[vector].opcode);
        if (is_vector(about.kind) && about.unit == info(steps_[scalar].opcode).unit) add_edge(scalar, vector);
      }
    }
  }

  int64_t latency(const Step& producer, const Step& consumer) const {
    if (!reads(consumer, producer.result)) return 1;
    if (info(producer.opcode).unit == Unit::Library) return 1;
    if (!is_vector(producer.kind())) return info(producer.opcode).time;
    const bool chains = is_v(producer.result) && may_chain(consumer);
    return chain_slot(producer.opcode) + (chains ? 0 : kVectorLength);
  }

  static bool may_chain(const Step& step) {
    return step.kind() == Kind::Vector || step.kind() == Kind::Merge || step.kind() == Kind::Test;
  }

  // Vector steps and their followers go first: only scalar steps ahead of them have edges that lead back.
  void find_heights(Register tested) {
    for (size_t index = steps_.size(); index-- > 0;) {
      if (tested == kNoRegister || steps_[index].result != tested) continue;
      nodes_[index].height = timing::kBranchCondition;
      break;
    }
    for (const bool after_vector : {true, false}) {
      for (size_t index = steps_.size(); index-- > 0;) {
        Node& node = nodes_[index];
        if (node.after_vector != after_vector) continue;
        node.height += info(steps_[index].opcode).time;
        for (const size_t follower : node.followers) {
          node.height = std::max(node.height, latency(steps_[index], steps_[follower]) + nodes_[follower].height);
        }
      }
    }
  }

  void count_uses() {
    for (Step& step : steps_) {
      for (const Register source : step.sources()) ++states_[source].uses_left;
      for (const Register* reg : step.registers()) {
        if (is_virtual(*reg) && is_v(*reg) && is_global_[*reg]) set_live(*reg, true);
      }
    }
  }

  void set_live(Register reg, bool live) {
    if (states_[reg].live != live) live_[static_cast<int>(code_.files[reg])] += live ? 1 : -1;
    states_[reg].live = live;
  }

  bool crowds(const Step& step) {
    if (!is_temporary(step.result) || states_[step.result].live) return false;
    const File file = code_.files[step.result];
    if (live_[static_cast<int>(file)] < kMostLive[static_cast<int>(file)]) return false;
    const std::array<Register, 4> sources = step.sources();
    return std::none_of(sources.begin(), sources.end(), [&](Register source) {
      return is_temporary(source) && code_.files[source] == file &&
             states_[source].uses_left == std::count(sources.begin(), sources.end(), source);
    });
  }

  int64_t earliest(const Step& step) {
    const State& result = states_[step.result];
    int64_t time = std::max({clock_, unit_free_[static_cast<int>(info(step.opcode).unit)], result.ready, result.read_until});
    if (step.kind() == Kind::Merge) time = std::max(time, states_[kVM].ready);
    // Of two vectors on their way, only the later can be chained to.
    const State* latest = nullptr;
    for (const Register source : step.sources()) {
      const State* state = &states_[source];
      time = std::max(time, state->read_until);
      if (state == latest) continue;
      if (is_v(source) && (!latest || state->ready > latest->ready)) std::swap(state, latest);
      if (state) time = std::max(time, state->ready);
    }
    if (!latest) return time;
    return may_chain(step) && time <= latest->chain_slot ? latest->chain_slot : std::max(time, latest->ready);
  }

  size_t pick() {
    struct Choice {
      int64_t time;
      int64_t height;
      size_t index;
    };
    std::vector<Choice> choices;
    int64_t next_slot = std::numeric_limits<int64_t>::max();
    for (size_t index = 0; index < steps_.size(); ++index) {
      if (nodes_[index].done || nodes_[index].unmet > 0 || (!choices.empty() && crowds(steps_[index]))) continue;
      choices.push_back({earliest(steps_[index]), nodes_[index].height, index});
      if (may_chain(steps_[index])) next_slot = std::min(next_slot, choices.back().time);
    }
    for (Choice& choice : choices) {
      const Step& step = steps_[choice.index];
      const int64_t held = step.kind() == Kind::Routine || step.kind() == Kind::VRoutine ? clocks_of_routine(step) : 0;
      // It must not be in the way at a chain slot.
      if (!may_chain(step) && choice.time + info(step.opcode).parcels + held > next_slot) {
        choice.time = std::max(choice.time, next_slot + 1);
      }
    }
    return std::min_element(choices.begin(), choices.end(), [](const Choice& a, const Choice& b) {
             return a.time != b.time ? a.time < b.time : a.height > b.height;
           })->index;
  }

  void issue(size_t index) {
    const Step& step = steps_[index];
    const OpcodeInfo& about = info(step.opcode);
    const int64_t time = earliest(step);
    const bool is_routine = about.kind == Kind::Routine || about.kind == Kind::VRoutine;
    const bool streams = is_vector(about.kind) && !is_routine;
    clock_ = time + (is_routine ? clocks_of_routine(step) : about.parcels);
    if (streams) unit_free_[static_cast<int>(about.unit)] = time + kVectorLength + timing::kUnitRecovery;
    for (const Register source : step.sources()) {
      if (streams && is_v(source)) states_[source].read_until = time + kVectorLength;
      if (--states_[source].uses_left == 0 && is_temporary(source)) set_live(source, false);
    }
    if (step.result != kNoRegister) {
      State& result = states_[step.result];
      result.chain_slot = streams ? time + chain_slot(step.opcode) : -1;
      result.ready = streams ? result.chain_slot + kVectorLength : time + about.time;
      if (is_temporary(step.result)) set_live(step.result, true);
    }
    nodes_[index].done = true;
    for (const size_t follower : nodes_[index].followers) --nodes_[follower].unmet;
  }

  const Code& code_;
  const std::vector<ir::MemoryObject>& objects_;
  const std::vector<bool>& is_global_;
  std::span<Step> steps_;
  std::vector<Node> nodes_;
  std::unordered_map<Register, State> states_;
  std::array<int64_t, kUnitCount> unit_free_{};
  std::array<int, 3> live_{};
  int64_t clock_ = 0;
};

}  // namespace

void schedule(Code& code, const std::vector<ir::MemoryObject>& objects) {
  const std::vector<bool> is_global = Liveness(code).is_global;
  for (const int index : code.layout) {
    Block& block = code.blocks[index];
    const Register tested = block.taken == kNoBlock ? kNoRegister : tested_by(block.exit);
    for (size_t first = 0; first < block.steps.size(); first += kWindow) {
      const size_t count = std::min(kWindow, block.steps.size() - first);
      Scheduler(code, objects, is_global, std::span(block.steps).subspan(first, count))
          .run(first + count == block.steps.size() ? tested : kNoRegister);
    }
  }
}

}  // namespace fortvec::simulator::codegen
