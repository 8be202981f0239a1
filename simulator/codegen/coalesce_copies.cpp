#include <algorithm>
#include <map>
#include <numeric>

#include "simulator/codegen/liveness.hpp"
#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator::codegen {
namespace {

// Where a register is live: the end of each stretch, by its start. A step reads at an even position and
// writes at the next.
using Ranges = std::map<int, int>;

class RangeFinder {
 public:
  explicit RangeFinder(const Code& code)
      : code_(code), ranges_(code.files.size()), open_(code.files.size(), kClosed) {}

  std::vector<Ranges> run() {
    const Liveness liveness(code_);
    int start = 0;
    for (const int block : code_.layout) {
      const std::vector<Step>& steps = code_.blocks[block].steps;
      const int end = start + 2 * static_cast<int>(steps.size()) + 2;
      for (const Register reg : liveness.out[block]) open_[reg] = end;
      for (int index = static_cast<int>(steps.size()) - 1; index >= 0; --index)
        pass_back(steps[index], start + 2 * index + 2);
      for (const Register reg : liveness.in[block]) close(reg, start);
      start = end;
    }
    return std::move(ranges_);
  }

 private:
  static constexpr int kClosed = -1;

  void close(Register reg, int start) {
    Ranges& ranges = ranges_[reg];
    const int end = open_[reg] == kClosed ? start + 1 : open_[reg];
    open_[reg] = kClosed;
    const auto after = ranges.lower_bound(start);
    if (after != ranges.begin() && std::prev(after)->second == start) {
      std::prev(after)->second = end;
    } else {
      ranges[start] = end;
    }
  }

  void pass_back(const Step& step, int position) {
    const std::array<Register, 4> sources = step.sources();
    const bool updates = std::find(sources.begin(), sources.end(), step.result) != sources.end();
    if (is_virtual(step.result) && !updates) close(step.result, position + 1);
    for (const Register source : sources) {
      if (!is_virtual(source) || open_[source] != kClosed) continue;
      const bool outlasts_result =
          source == step.result || (code_.files[source] == File::V && !step.is_copy());
      open_[source] = position + (outlasts_result ? 2 : 1);
    }
  }

  const Code& code_;
  std::vector<Ranges> ranges_;
  std::vector<int> open_;  // the end of the stretch that the backward walk is in
};

bool overlap(const Ranges& few, const Ranges& many) {
  return std::any_of(few.begin(), few.end(), [&](const auto& range) {
    const auto after = many.lower_bound(range.second);
    return after != many.begin() && std::prev(after)->second > range.first;
  });
}

}  // namespace

void coalesce_copies(Code& code) {
  std::vector<Ranges> ranges = RangeFinder(code).run();
  std::vector<Register> leaders(code.files.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto leader_of = [&](Register reg) {
    while (leaders[reg] != reg) reg = leaders[reg] = leaders[leaders[reg]];
    return reg;
  };
  // The copies that run most often get the first chance.
  std::vector<std::pair<int, int>> order;
  order.reserve(code.layout.size());
  for (const int block : code.layout)
    order.emplace_back(code.blocks[block].cold ? 1 : -code.blocks[block].depth, block);
  std::sort(order.begin(), order.end());
  for (const auto& [rank, block] : order) {
    for (const Step& step : code.blocks[block].steps) {
      if (!step.is_copy() || !is_virtual(step.result) || !is_virtual(step.j)) continue;
      Register few = leader_of(step.result);
      Register many = leader_of(step.j);
      if (ranges[few].size() > ranges[many].size()) std::swap(few, many);
      if (few == many || overlap(ranges[few], ranges[many])) continue;
      ranges[many].merge(ranges[few]);
      leaders[few] = many;
    }
  }
  for (const int block : code.layout) {
    std::vector<Step>& steps = code.blocks[block].steps;
    for (Step& step : steps) {
      for (Register* reg : step.registers()) *reg = leader_of(*reg);
    }
    std::erase_if(steps, [](const Step& step) { return step.is_copy() && step.result == step.j; });
  }
}

}  // namespace fortvec::simulator::codegen
