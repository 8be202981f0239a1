// Which stores stay, and where in the frame they go.
#include <queue>

#include "jit/allocate/allocation.hpp"

namespace fortvec::jit {
namespace {

// The values that are better stored once, as they are made; by block, and in order within each.
std::vector<Reg> stored_at_birth(const Allocation& state) {
  const Function& function = state.function;
  std::vector<double> cost(state.births.size());
  for (const Block& block : function.blocks) {
    for (const Instruction& instruction : block.code) cost[instruction.spilled] += block.frequency;
  }
  std::vector<Reg> values;
  for (Reg value = kFirstVirtual; value < cost.size(); ++value) {
    if (cost[value] > function.blocks[state.liveness[value].block].frequency) values.push_back(value);
  }
  const auto birth = [&](Reg value) {
    return std::pair(state.liveness[value].block, state.births[value].index);
  };
  std::sort(values.begin(), values.end(), [&](Reg a, Reg b) { return birth(a) < birth(b); });
  return values;
}

void move_stores_to_births(Allocation& state) {
  const std::vector<Reg> values = stored_at_birth(state);
  if (values.empty()) return;
  std::vector<bool> early(state.births.size());
  for (Reg value : values) early[value] = true;
  auto next = values.begin();
  std::vector<Instruction>& code = state.output;
  for (BlockId id = 0; id < state.function.blocks.size(); ++id) {
    std::vector<Instruction>& old = state.function.blocks[id].code;
    const auto next_is_here = [&] { return next != values.end() && state.liveness[*next].block == id; };
    if (next_is_here()) {
      code.clear();
      for (size_t index = 0; index < old.size(); ++index) {
        for (; next_is_here() && state.births[*next].index == index; ++next) {
          state.emit_move({*next, kNoReg}, {*next, state.births[*next].reg});
        }
        code.push_back(old[index]);
      }
      old = code;
    }
    std::erase_if(old, [&](const Instruction& instruction) { return early[instruction.spilled]; });
  }
}

template <class Visit>
void visit_spill_places(Function& function, Visit visit) {
  for (Block& block : function.blocks) {
    for (Instruction& instruction : block.code) {
      if (instruction.place.area == Area::Spill) visit(instruction.place);
    }
  }
}

// Webs of one size share a slot where one ends before the other starts.
void assign_slots(Allocation& state) {
  Function& function = state.function;
  constexpr uint32_t kUnseen = UINT32_MAX;
  std::vector<uint32_t> slot_of(function.virtuals.size(), kUnseen);
  std::vector<Reg> webs;
  visit_spill_places(function, [&](const Place& place) {
    if (slot_of[place.item] == kUnseen) webs.push_back(place.item);
    slot_of[place.item] = 0;
  });
  const std::vector<Range>& hull = state.webs.hull;
  std::sort(webs.begin(), webs.end(), [&](Reg a, Reg b) { return hull[a].from < hull[b].from; });

  using Tenancy = std::pair<Position, uint32_t>;  // its end, and the slot
  std::array<std::priority_queue<Tenancy, std::vector<Tenancy>, std::greater<>>, 4> by_size;
  for (Reg web : webs) {
    const int size = std::max<int>(8, function.virtuals[web].size);
    auto& tenancies = by_size[std::countr_zero(static_cast<unsigned>(size / 8))];
    if (!tenancies.empty() && tenancies.top().first < hull[web].from) {
      slot_of[web] = tenancies.top().second;
      tenancies.pop();
    } else {
      slot_of[web] = function.slots.size();
      function.slots.push_back({size, size});
    }
    tenancies.emplace(hull[web].to, slot_of[web]);
  }
  visit_spill_places(function, [&](Place& place) {
    place.area = Area::Slot;
    place.item = slot_of[place.item];
  });
}

}  // namespace

void place_spills(Allocation& allocation) {
  move_stores_to_births(allocation);
  assign_slots(allocation);
}

}  // namespace fortvec::jit
