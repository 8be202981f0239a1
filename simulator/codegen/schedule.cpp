// List scheduling. The order of the vector steps is settled first. Then, of the steps whose predecessors have
// gone, the one that can issue first goes next, and among equals the one with the longest path ahead of it.
// Scalar steps thus fill the time before a chain slot, but may not come close to it.
#include <algorithm>

#include "simulator/codegen/liveness.hpp"
#include "simulator/codegen/order_vectors.hpp"
#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator::codegen {
namespace {

bool reads(const Step& step, Register reg) {
  if (reg == kVL) return is_vector(step.kind());
  if (reg == kVM && step.masked) return true;
  return reg != kNoRegister && (step.j == reg || step.k == reg || step.v == reg || step.offset == reg);
}

bool may_overlap(const Step& a, const Step& b, const std::vector<ir::MemoryObject>& objects) {
  const bool scalars = !is_vector(a.kind()) && !is_vector(b.kind());
  // Were j written between the two, that would order them already.
  if (scalars && a.j == b.j && a.base == b.base && a.scale == b.scale) {
    return a.immediate < b.immediate + (1 << size_shift(b.format)) &&
           b.immediate < a.immediate + (1 << size_shift(a.format));
  }
  const ir::ObjectId x = a.access.object;
  const ir::ObjectId y = b.access.object;
  if (x == y) return true;
  if (x == kPrivate.object || y == kPrivate.object) return false;
  if (x == 0 || y == 0) return true;
  if (a.access.scope != 0 && a.access.scope == b.access.scope) return false;
  return std::find(objects[x].overlaps.begin(), objects[x].overlaps.end(), y) != objects[x].overlaps.end();
}

int64_t latency(const Step& producer, const Step& consumer) {
  if (!reads(consumer, producer.result) || info(producer.opcode).unit == Unit::Library)
    return issue_clocks(producer);
  if (!is_vector(producer.kind())) return info(producer.opcode).time;
  return chain_slot(producer.opcode) + (may_chain(consumer) && producer.result != kVM ? 0 : kVectorLength);
}

class Scheduler {
 public:
  Scheduler(const Code& code, const std::vector<ir::MemoryObject>& objects,
            const std::vector<bool>& is_global, std::span<Step> steps)
      : code_(code),
        objects_(objects),
        steps_(steps),
        nodes_(steps.size()),
        ancestors_(steps.size()),
        sketch_(code, steps, is_global) {}

  // `tested` is what the block's branch reads, if these are its last steps.
  void run(Register tested) {
    link();
    if (vectors_.any()) link_vectors();
    find_heights(tested);
    std::vector<Step> order;
    while (order.size() < steps_.size()) {
      const size_t next = pick();
      sketch_.issue(next);
      nodes_[next].done = true;
      for (const size_t follower : nodes_[next].followers) --nodes_[follower].unmet;
      order.push_back(steps_[next]);
    }
    std::copy(order.begin(), order.end(), steps_.begin());
  }

 private:
  struct Node {
    std::vector<size_t> followers;
    int unmet = 0;
    int64_t height = -1;
    bool done = false;
  };

  // Before allocation, real A and S registers appear only at the ends of a block, and must stay there.
  bool is_barrier(const Step& step) const {
    const Kind kind = step.kind();
    if (kind == Kind::Call || kind == Kind::Service || kind == Kind::BlockLoad || kind == Kind::BlockStore)
      return true;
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
      vectors_[later] = is_vector(steps_[later].kind()) || steps_[later].kind() == Kind::Element;
      for (size_t earlier = 0; earlier < later; ++earlier) {
        if (!must_precede(steps_[earlier], steps_[later])) continue;
        add_edge(earlier, later);
        ancestors_[later] |= ancestors_[earlier];
        ancestors_[later].set(earlier);
      }
    }
  }

  void link_vectors() {
    if (!code_.allocated) {
      const std::vector<size_t> order = order_vectors(sketch_, vectors_, ancestors_);
      for (size_t place = 1; place < order.size(); ++place) add_edge(order[place - 1], order[place]);
    }
    // A scalar step that can go before the vectors does, where one of them would keep it from its unit.
    for (size_t scalar = 0; scalar < steps_.size(); ++scalar) {
      if (vectors_[scalar] || (ancestors_[scalar] & vectors_).any() || steps_[scalar].stores()) continue;
      for (size_t vector = 0; vector < steps_.size(); ++vector) {
        const OpcodeInfo& about = info(steps_[vector].opcode);
        if (is_vector(about.kind) && about.unit == info(steps_[scalar].opcode).unit) add_edge(scalar, vector);
      }
    }
  }

  int64_t height_of(size_t index) {
    Node& node = nodes_[index];
    if (node.height >= 0) return node.height;
    node.height = info(steps_[index].opcode).time + (index == condition_ ? timing::kBranchCondition : 0);
    for (const size_t follower : node.followers) {
      node.height = std::max(node.height, latency(steps_[index], steps_[follower]) + height_of(follower));
    }
    return node.height;
  }

  void find_heights(Register tested) {
    for (size_t index = 0; index < steps_.size(); ++index) {
      if (tested != kNoRegister && steps_[index].result == tested) condition_ = index;
    }
    for (size_t index = steps_.size(); index-- > 0;) height_of(index);
  }

  size_t pick() const {
    struct Choice {
      int64_t time;
      int64_t height;
      size_t index;
    };
    std::vector<Choice> choices;
    int64_t slot = std::numeric_limits<int64_t>::max();
    for (size_t index = 0; index < steps_.size(); ++index) {
      if (nodes_[index].done || nodes_[index].unmet > 0) continue;
      // The first that is ready keeps to the source's order, which needs few registers.
      if (!choices.empty() && !vectors_[index] && sketch_.crowds(index)) continue;
      choices.push_back({sketch_.earliest(index), nodes_[index].height, index});
      if (may_chain(steps_[index])) slot = choices.back().time;
    }
    // The margin lets a chain survive a change of instruction buffer.
    for (Choice& choice : choices) {
      if (!vectors_[choice.index] &&
          choice.time + issue_clocks(steps_[choice.index]) + timing::kBufferChange > slot) {
        choice.time = std::max(choice.time, slot + 1);
      }
    }
    const auto sooner = [](const Choice& a, const Choice& b) {
      return a.time != b.time ? a.time < b.time : a.height > b.height;
    };
    return std::min_element(choices.begin(), choices.end(), sooner)->index;
  }

  const Code& code_;
  const std::vector<ir::MemoryObject>& objects_;
  std::span<Step> steps_;
  std::vector<Node> nodes_;
  std::vector<StepSet> ancestors_;
  StepSet vectors_;  // the steps that touch V registers
  size_t condition_ = kWindow;
  Sketch sketch_;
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
