#include "jit/allocate/liveness.hpp"

namespace fortvec::jit {
namespace {

constexpr uint64_t kLeavingALoop = uint64_t{1} << 32;
constexpr uint64_t kNever = uint64_t{1} << 56;
// What a register saves a use, against one that would need a reload.
constexpr double kFoldableUse = 0.5;
constexpr double kPassingUse = 0.25;

int index_of(File file) { return static_cast<int>(file); }

}  // namespace

int foldable_position(const Instruction& instruction) {
  if (!has_trait(instruction.mnemonic, kFolds) || instruction.memory_position() >= 0) return -1;
  for (int position = 2; position >= instruction.first_use(); --position) {
    if (instruction.kinds[position] != Kind::Register) continue;
    const auto& regs = instruction.regs;
    return std::count(regs.begin(), regs.end(), regs[position]) == 1 ? position : -1;
  }
  return -1;
}

// Walks each block backwards with the set of live values.
class Liveness::BlockScan {
 public:
  explicit BlockScan(Liveness& liveness)
      : liveness_(liveness), function_(liveness.function_), open_(function_.virtuals.size()) {}

  void scan(BlockId id) {
    id_ = id;
    Block& block = function_.blocks[id];
    live_ = {};
    calls_ = divisions_ = 0;
    Position position = liveness_.starts_[id + 1] - 2;
    for (BlockId successor : block.successors) open_edge_to(successor, position);
    for (auto instruction = block.code.rbegin(); instruction != block.code.rend(); ++instruction) {
      position -= 2;
      instruction->convention != 0 ? step_over(function_.conventions[instruction->convention], position)
                                   : step_over(*instruction, position);
    }
    for (const Phi& phi : block.phis) close(phi.result, position - 2);
    for (Reg value : liveness_.live_in_[id]) close(value, position - 2);
  }

 private:
  struct Open {
    Position to = 0;  // 0 if it is not live
    uint32_t calls = 0;
    uint32_t divisions = 0;
  };

  void open_edge_to(BlockId successor, Position position) {
    for (Reg value : liveness_.live_in_[successor]) {
      if (function_.loops[function_.virtuals[value].scope].contains(id_)) open(value, position + 1);
    }
    const Block& target = function_.blocks[successor];
    if (target.phis.empty()) return;
    const auto edge =
        std::find(target.predecessors.begin(), target.predecessors.end(), id_) - target.predecessors.begin();
    for (const Phi& phi : target.phis) {
      if (function_.virtuals[phi.inputs[edge]].recipe == 0) open(phi.inputs[edge], position + 1);
      // The move on this edge may write the phi's place in memory.
      widen(liveness_.lives_[phi.result].hull, {position, position + 2});
    }
  }

  void step_over(Instruction& instruction, Position position) {
    note_pressure();
    if (instruction.defines && !close(instruction.regs[0], position + 1)) instruction.dying |= 1;
    for (int slot = instruction.first_use(); slot < Instruction::kRegCount; ++slot) {
      const Reg value = instruction.regs[slot];
      if (value >= kFirstVirtual && open(value, position)) instruction.dying |= 1 << slot;
    }
    note_pressure();
    for (int slot = instruction.first_use(); slot < Instruction::kRegCount; ++slot) {
      close_if_made_here(instruction.regs[slot], position);
    }
  }

  void step_over(Convention& convention, Position position) {
    for (auto& output : convention.outputs) output.dies = !close(output.value, position + 1);
    if (!liveness_.is_aside(id_) && convention.clobbers != 0) note_clobbers(convention.clobbers);
    for (auto& input : convention.inputs) input.dies = open(input.value, position);
    for (const auto& input : convention.inputs) close_if_made_here(input.value, position);
  }

  void note_clobbers(RegSet clobbers) {
    const Block& block = function_.blocks[id_];
    Demand& demand = liveness_.demands_[block.loop];
    demand.clobbers |= clobbers;
    const int general = live_[index_of(File::General)];
    if (clobbers == kCallClobbers) {
      ++calls_;
      demand.calls += block.frequency;
      demand.most_across_call = std::max(demand.most_across_call, general);
    } else {
      ++divisions_;
      int& most = demand.most_live[index_of(File::General)];
      most = std::max(most, general + std::popcount(clobbers));
    }
  }

  void note_pressure() {
    if (liveness_.is_aside(id_)) return;
    auto& most = liveness_.demands_[function_.blocks[id_].loop].most_live;
    for (size_t file = 0; file < most.size(); ++file) most[file] = std::max(most[file], live_[file]);
  }

  // Whether this is the value's last use.
  bool open(Reg value, Position position) {
    if (open_[value].to != 0) return open_[value].to == position + 1;
    open_[value] = {position + 1, calls_, divisions_};
    ++live_[index_of(function_.virtuals[value].file)];
    return true;
  }

  void close_if_made_here(Reg value, Position position) {
    if (value >= kFirstVirtual && liveness_.lives_[value].defined == position) close(value, position);
  }

  // Whether anything reads the value.
  bool close(Reg value, Position from) {
    Life& life = liveness_.lives_[value];
    Open& open = open_[value];
    const Range range{from, std::max(open.to, from + 1)};
    widen(life.hull, range);
    if (life.in_phi) append(life.ranges, range);
    if (open.to == 0) return false;
    life.calls_crossed += (calls_ - open.calls) * function_.blocks[id_].frequency;
    life.crosses_division |= divisions_ != open.divisions;
    --live_[index_of(function_.virtuals[value].file)];
    open.to = 0;
    return true;
  }

  static void widen(Range& hull, Range range) {
    hull = {std::min(hull.from, range.from), std::max(hull.to, range.to)};
  }

  static void append(std::vector<Range>& ranges, Range range) {
    if (!ranges.empty() && ranges.back().to == range.from) {
      ranges.back().to = range.to;
    } else {
      ranges.push_back(range);
    }
  }

  Liveness& liveness_;
  Function& function_;
  std::vector<Open> open_;
  BlockId id_ = 0;
  std::array<int, 3> live_{};
  uint32_t calls_ = 0;
  uint32_t divisions_ = 0;
};

Liveness::Liveness(Function& function)
    : function_(function),
      lives_(function.virtuals.size()),
      live_in_(function.blocks.size()),
      demands_(function.loops.size()) {
  find_definitions();
  collect_uses();
  for (Reg value = kFirstVirtual; value < lives_.size(); ++value) extend_to_uses(value);
  sum_weights();
  BlockScan scan(*this);
  for (BlockId id = 0; id < function.blocks.size(); ++id) scan.scan(id);
  finish_demands();
}

void Liveness::find_definitions() {
  Position position = 2;
  for (BlockId id = 0; id < function_.blocks.size(); ++id) {
    const auto define = [&](Reg value) {
      lives_[value].block = id;
      lives_[value].defined = position + 1;
    };
    starts_.push_back(position);
    for (const Phi& phi : function_.blocks[id].phis) {
      define(phi.result);
      lives_[phi.result].in_phi = true;
      for (Reg input : phi.inputs) lives_[input].in_phi = function_.virtuals[input].recipe == 0;
    }
    for (const Instruction& instruction : function_.blocks[id].code) {
      position += 2;
      if (instruction.defines) define(instruction.regs[0]);
      for (const auto& output : function_.conventions[instruction.convention].outputs) define(output.value);
    }
    position += 4;
  }
  starts_.push_back(position);
}

template <class Visit>
void Liveness::visit_uses(Visit visit) const {
  for (BlockId id = 0; id < function_.blocks.size(); ++id) {
    const Block& block = function_.blocks[id];
    Position position = starts_[id];
    for (const Instruction& instruction : block.code) {
      position += 2;
      const int foldable = foldable_position(instruction);
      for (int slot = instruction.first_use(); slot < Instruction::kRegCount; ++slot) {
        const Reg value = instruction.regs[slot];
        const double share = slot == foldable ? kFoldableUse : 1;
        if (value >= kFirstVirtual) visit(value, Use{position, id, share * block.frequency});
      }
      for (const auto& input : function_.conventions[instruction.convention].inputs) {
        visit(input.value, Use{position, id, kPassingUse * block.frequency});
      }
    }
    for (BlockId successor : block.successors) {
      const Block& target = function_.blocks[successor];
      if (target.phis.empty()) continue;
      const auto edge =
          std::find(target.predecessors.begin(), target.predecessors.end(), id) - target.predecessors.begin();
      const Use use{position + 2, id, kPassingUse * function_.edge_frequency(id, successor)};
      for (const Phi& phi : target.phis) {
        if (function_.virtuals[phi.inputs[edge]].recipe == 0) visit(phi.inputs[edge], use);
      }
    }
  }
}

void Liveness::collect_uses() {
  // Shifted by two, so that filling in the uses moves each start into its place.
  first_use_.assign(lives_.size() + 2, 0);
  visit_uses([&](Reg value, const Use&) { ++first_use_[value + 2]; });
  for (size_t value = 2; value < first_use_.size(); ++value) first_use_[value] += first_use_[value - 1];
  uses_.resize(first_use_.back());
  visit_uses([&](Reg value, const Use& use) { uses_[first_use_[value + 1]++] = use; });
}

void Liveness::extend_to_uses(Reg value) {
  if (first_use_[value] == first_use_[value + 1]) return;
  Life& life = lives_[value];
  const Virtual& shape = function_.virtuals[value];
  if (shape.recipe != 0 && shape.scope == 0) {
    life.block = uses_[first_use_[value]].block;
    life.defined = uses_[first_use_[value]].position;
    return;
  }
  const Loop& scope = function_.loops[shape.scope];
  const auto reach = [&](BlockId block) {
    std::vector<Reg>& live = live_in_[block];
    if (block == life.block || !scope.contains(block) || (!live.empty() && live.back() == value)) return;
    live.push_back(value);
    pending_.push_back(block);
  };
  for (uint32_t use = first_use_[value]; use < first_use_[value + 1]; ++use) reach(uses_[use].block);
  while (!pending_.empty()) {
    const BlockId block = pending_.back();
    pending_.pop_back();
    for (BlockId predecessor : function_.blocks[block].predecessors) reach(predecessor);
  }
}

// A cold block beside hot code, whose needs should not shape that code.
bool Liveness::is_aside(BlockId block) const {
  const Block& here = function_.blocks[block];
  return here.cold && !function_.blocks[function_.loops[here.loop].first].cold;
}

void Liveness::sum_weights() {
  uint32_t kept = 0;
  for (Reg value = 0; value < lives_.size(); ++value) {
    const uint32_t first = first_use_[value];
    first_use_[value] = kept;
    double sum = 0;
    for (uint32_t index = first; index < first_use_[value + 1]; ++index) {
      Use use = uses_[index];
      if (is_aside(use.block)) continue;
      use.weight = sum += use.weight;
      uses_[kept++] = use;
    }
  }
  first_use_[lives_.size()] = kept;
}

void Liveness::finish_demands() {
  for (LoopId loop = demands_.size() - 1; loop > 0; --loop) {
    Demand& demand = demands_[loop];
    const Loop& blocks = function_.loops[loop];
    if (function_.blocks[blocks.first].cold == function_.blocks[function_.loops[blocks.parent].first].cold) {
      Demand& outer = demands_[blocks.parent];
      for (size_t file = 0; file < demand.most_live.size(); ++file) {
        outer.most_live[file] = std::max(outer.most_live[file], demand.most_live[file]);
      }
      outer.most_across_call = std::max(outer.most_across_call, demand.most_across_call);
      outer.calls += demand.calls;
      outer.clobbers |= demand.clobbers;
    }
    for (Reg value : live_in_[blocks.first]) {
      const File file = function_.virtuals[value].file;
      --demand.most_live[index_of(file)];
      if (file == File::General) --demand.most_across_call;
    }
  }
}

const Liveness::Use* Liveness::first_use_from(Reg value, Position position) const {
  return std::partition_point(uses_.data() + first_use_[value], uses_.data() + first_use_[value + 1],
                              [&](const Use& use) { return use.position < position; });
}

uint64_t Liveness::distance_to_use(Reg value, Position position, LoopId loop) const {
  const Use* const end = uses_.data() + first_use_[value + 1];
  const Use* const next = first_use_from(value, position);
  uint64_t penalty = 0;
  for (; loop != 0; loop = function_.loops[loop].parent, penalty += kLeavingALoop) {
    const Position head = starts_[function_.loops[loop].first];
    const Position tail = starts_[function_.loops[loop].last + 1];
    if (next != end && next->position < tail) break;
    if (lives_[value].defined >= head) continue;
    const Use* const again = first_use_from(value, head);
    if (again != next) return penalty + (tail - position) + (again->position - head);
  }
  return next == end ? kNever : penalty + next->position - position;
}

double Liveness::weight(Reg value, BlockId first, BlockId last) const {
  const auto sum_before = [&](Position position) {
    const Use* const use = first_use_from(value, position);
    return use == uses_.data() + first_use_[value] ? 0 : use[-1].weight;
  };
  return sum_before(starts_[last + 1]) - sum_before(starts_[first]);
}

}  // namespace fortvec::jit
