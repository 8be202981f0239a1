#include <algorithm>

#include "jit/machine/function.hpp"

namespace fortvec::jit {
namespace {

constexpr double kTripsOfALoop = 8;
constexpr double kColdShare = 1.0 / 512;
// These keep long chains of tests and deep nests within the precision of a sum.
constexpr double kLeastFrequency = 1e-4;
constexpr double kGreatestFrequency = 1e9;

void find_loops(Function& function) {
  const auto count = static_cast<BlockId>(function.blocks.size());
  function.loops = {{.first = 0, .last = count - 1}};
  LoopId open = 0;
  for (BlockId id = 0; id < count; ++id) {
    Block& block = function.blocks[id];
    while (!function.loops[open].contains(id)) open = function.loops[open].parent;
    const auto latest = std::max_element(block.predecessors.begin(), block.predecessors.end());
    if (latest != block.predecessors.end() && *latest >= id) {
      // Only in an irreducible graph does a loop outlast the one in which it starts.
      for (LoopId outer = open; function.loops[outer].last < *latest; outer = function.loops[outer].parent) {
        function.loops[outer].last = *latest;
      }
      function.loops[open].innermost = false;
      function.loops.push_back({.first = id, .last = *latest, .parent = open});
      open = function.loops.size() - 1;
    }
    block.loop = open;
  }
}

void count_exits(Function& function) {
  for (const Block& block : function.blocks) {
    for (BlockId successor : block.successors) {
      if (function.blocks[successor].cold && !block.cold) continue;
      for (LoopId loop = block.loop; !function.loops[loop].contains(successor);
           loop = function.loops[loop].parent) {
        ++function.loops[loop].exits;
      }
    }
  }
}

}  // namespace

double Function::edge_frequency(BlockId from, BlockId to) const {
  const Block& source = blocks[from];
  if (source.successors.size() == 1) return source.frequency;
  const auto turns_cold = [&](BlockId target) { return blocks[target].cold && !source.cold; };
  if (turns_cold(to)) return source.frequency * kColdShare;
  const Loop& loop = loops[source.loop];
  if (!loop.contains(to)) return std::min(source.frequency, loop.entries / loop.exits);
  if (source.successors.size() > 2) return source.frequency / source.successors.size();
  const BlockId other = source.successors[source.successors[0] == to ? 1 : 0];
  return turns_cold(other) || !loop.contains(other) ? source.frequency : source.frequency / 2;
}

void estimate_frequencies(Function& function) {
  find_loops(function);
  count_exits(function);
  function.blocks[0].frequency = 1;
  for (BlockId id = 1; id < function.blocks.size(); ++id) {
    Block& block = function.blocks[id];
    for (BlockId predecessor : block.predecessors) {
      if (predecessor < id) block.frequency += function.edge_frequency(predecessor, id);
    }
    block.frequency = std::clamp(block.frequency, kLeastFrequency, kGreatestFrequency);
    if (!function.is_header(id)) continue;
    function.loops[block.loop].entries = block.frequency;
    block.frequency *= kTripsOfALoop;
  }
}

}  // namespace fortvec::jit
