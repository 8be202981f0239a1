// What the registers hold as a block starts: at the head of a loop what the loop uses most, and elsewhere
// what the likeliest way in left there.
#include "jit/allocate/allocation.hpp"

namespace fortvec::jit {
namespace {

// A loop with so many calls to a trip keeps nothing in the registers that they clobber.
constexpr double kCallsOnMostTrips = 0.75;
// An edge with less than this share of the likeliest's frequency pays for whatever it lacks.
constexpr double kMinorEdge = 0.25;

struct Candidate {
  Reg value;
  Reg current;  // on the likeliest way in
  double weight;
  bool is_phi;
};

class EntryChooser {
 public:
  EntryChooser(Allocation& allocation, BlockId id)
      : state_(allocation), function_(allocation.function), id_(id), block_(function_.blocks[id]) {}

  void choose() {
    find_likeliest_edge();
    state_.adopt(state_.at_end[block_.predecessors[likeliest_]]);
    if (function_.is_header(id_)) {
      enter_loop();
    } else {
      state_.reserved = block_.loop == 0 ? 0 : state_.at_start[function_.loops[block_.loop].first].occupied;
      continue_from_likeliest();
    }
  }

 private:
  void find_likeliest_edge() {
    double best = -1;
    for (size_t edge = 0; edge < block_.predecessors.size(); ++edge) {
      const BlockId from = block_.predecessors[edge];
      if (from >= id_) continue;
      // Between equals, the one that has not just lost its registers to a call.
      const double score =
          function_.edge_frequency(from, id_) * (1 + 0.01 * std::popcount(state_.at_end[from].occupied));
      if (score <= best) continue;
      best = score;
      likeliest_ = edge;
    }
  }

  std::vector<Candidate> phi_candidates() const {
    std::vector<Candidate> phis;
    phis.reserve(block_.phis.size());
    for (const Phi& phi : block_.phis)
      phis.push_back({phi.result, state_.where(phi.inputs[likeliest_]), 0, true});
    return phis;
  }

  void continue_from_likeliest() {
    const std::vector<Candidate> phis = phi_candidates();
    for (Reg reg : Members{state_.now.occupied}) {
      if (!state_.liveness.is_live_in(state_.now.value[reg], id_)) state_.forget(state_.now.value[reg]);
    }
    if (block_.predecessors.size() > 1) {
      for (Reg reg : Members{compare_with_other_edges()}) {
        if (!is_worth_reloading(state_.now.value[reg])) state_.forget(state_.now.value[reg]);
      }
    }
    for (const Candidate& phi : phis) {
      if (phi.current != kNoReg && !holds(state_.now.occupied, phi.current))
        place_phi(phi.value, phi.current);
    }
    for (size_t index = 0; index < phis.size(); ++index) {
      const Reg value = phis[index].value;
      if (state_.where(value) != kNoReg) continue;
      const bool arrives_in_memory =
          phis[index].current == kNoReg && !state_.has_recipe(block_.phis[index].inputs[likeliest_]);
      const RegSet free = state_.registers_for(value) & ~state_.now.occupied;
      if (free != 0 && (!arrives_in_memory || is_worth_reloading(value))) {
        place_phi(value, state_.choose(value, free));
      }
    }
  }

  // Goes to where the rest of its web is, if that is free.
  void place_phi(Reg value, Reg reg) {
    uint8_t& home = state_.home[state_.webs.leader[value]];
    if (holds(state_.reserved & ~state_.now.occupied & state_.registers_for(value), home)) reg = home;
    if (home == kNoReg) home = reg;
    state_.put(value, reg, false);
    state_.births[value] = {0, reg};
  }

  // Notes which values are not in memory on every way in. Returns the registers that a major one lacks.
  RegSet compare_with_other_edges() {
    const double minor = kMinorEdge * function_.edge_frequency(block_.predecessors[likeliest_], id_);
    RegSet lacking = 0;
    for (BlockId from : block_.predecessors) {
      if (from >= id_) continue;
      const Contents& other = state_.at_end[from];
      RegSet present = 0;
      for (Reg reg : Members{other.occupied}) {
        const RegSet here = bit(state_.where(other.value[reg]));
        present |= here;
        if (!holds(other.clean, reg)) state_.now.clean &= ~here;
      }
      if (function_.edge_frequency(from, id_) >= minor) lacking |= state_.now.occupied & ~present;
    }
    return lacking;
  }

  bool is_worth_reloading(Reg value) const {
    if (block_.loop == 0) return false;
    const Contents& head = state_.at_start[function_.loops[block_.loop].first];
    const Reg home = state_.home[state_.webs.leader[value]];
    return holds(head.occupied, home) && state_.webs.web[head.value[home]] == state_.webs.web[value] &&
           !calls_on_most_trips();
  }

  bool calls_on_most_trips() const {
    const double trips = function_.blocks[function_.loops[block_.loop].first].frequency;
    return state_.liveness.demand(block_.loop).calls >= kCallsOnMostTrips * trips;
  }

  void enter_loop() {
    const Loop& loop = function_.loops[block_.loop];
    std::vector<Candidate> candidates = phi_candidates();
    for (Reg value : state_.liveness.live_in(id_))
      candidates.push_back({value, state_.where(value), 0, false});
    for (Candidate& candidate : candidates) {
      // A phi in memory costs a store on each trip as well as its loads.
      candidate.weight = state_.liveness.weight(candidate.value, loop.first, loop.last) +
                         (candidate.is_phi ? block_.frequency : 0);
    }
    std::erase_if(candidates, [&](const Candidate& candidate) {
      return candidate.current == kNoReg && candidate.weight < loop.entries;
    });
    std::sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
      return std::pair(a.weight, a.value) > std::pair(b.weight, b.value);
    });
    state_.adopt({});
    state_.reserved = 0;
    for (File file : kFiles) place(those_that_fit(candidates, file));
    compare_with_other_edges();
    for (const Phi& phi : block_.phis) state_.now.clean &= ~bit(state_.where(phi.result));
    state_.reserved = state_.now.occupied;
  }

  std::vector<Candidate> those_that_fit(const std::vector<Candidate>& candidates, File file) const {
    std::vector<Candidate> chosen;
    int phis = 0;
    int used = 0;
    for (const Candidate& candidate : candidates) {
      if (function_.virtuals[candidate.value].file != file) continue;
      chosen.push_back(candidate);
      phis += candidate.is_phi;
      used += !candidate.is_phi && candidate.weight > 0;
    }
    const Liveness::Demand& demand = state_.liveness.demand(block_.loop);
    const int registers = std::popcount(allocatable(file, function_.isa));
    int room = registers - std::max(phis, demand.most_live[static_cast<int>(file)]);
    int phi_room = std::clamp(phis + room, registers / 3, registers);
    if (used > room) --room;  // one to reload the others into
    if (calls_on_most_trips()) {
      const int kept = file == File::General ? std::popcount(kCalleeSaved) : 0;
      room = std::min(room, kept - std::max(0, demand.most_across_call));
    }
    size_t count = 0;
    for (const Candidate& candidate : chosen) {
      if ((candidate.is_phi ? phi_room : room)-- > 0) chosen[count++] = candidate;
    }
    chosen.resize(count);
    return chosen;
  }

  // The heaviest choose first, but leave the others where they are if they can.
  void place(const std::vector<Candidate>& chosen) {
    RegSet held = 0;
    RegSet held_by_invariants = 0;
    for (const Candidate& candidate : chosen) {
      held |= bit(candidate.current);
      if (!candidate.is_phi) held_by_invariants |= bit(candidate.current);
    }
    const RegSet clobbers = state_.liveness.demand(block_.loop).clobbers;
    for (const Candidate& candidate : chosen) {
      const Reg value = candidate.value;
      RegSet offered = state_.registers_for(value) & ~state_.now.occupied;
      const RegSet unsafe = clobbers & (candidate.is_phi ? state_.unsafe_for(value) : ~RegSet{0});
      if ((offered & ~unsafe) != 0) offered &= ~unsafe;
      const RegSet own = offered & (candidate.is_phi ? ~held_by_invariants : ~RegSet{0});
      if ((offered & ~held) != 0) offered &= ~held;
      const Reg reg = holds(own, candidate.current) ? candidate.current : state_.choose(value, offered);
      state_.put(value, reg, true);
      state_.home[state_.webs.leader[value]] = reg;
      if (candidate.is_phi) state_.births[value] = {0, reg};
    }
  }

  Allocation& state_;
  const Function& function_;
  const BlockId id_;
  const Block& block_;
  size_t likeliest_ = 0;
};

}  // namespace

void choose_entry(Allocation& allocation, BlockId block) {
  if (block != 0) EntryChooser(allocation, block).choose();
}

}  // namespace fortvec::jit
