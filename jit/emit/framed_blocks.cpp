#include "jit/emit/framed_blocks.hpp"

#include <algorithm>

namespace fortvec::jit {
namespace {

// Each has a prologue or an epilogue of its own.
constexpr int kMostBorderEdges = 16;

using Edges = std::vector<std::vector<BlockId>>;

// Marks each neighbour of a marked block that `joins` accepts, and so on.
template <class Neighbours, class Joins>
void spread(std::vector<bool>& marked, Neighbours neighbours_of, Joins joins) {
  std::vector<BlockId> pending;
  for (BlockId id = 0; id < marked.size(); ++id) {
    if (marked[id]) pending.push_back(id);
  }
  while (!pending.empty()) {
    const BlockId id = pending.back();
    pending.pop_back();
    for (BlockId next : neighbours_of(id)) {
      if (marked[next] || !joins(next)) continue;
      marked[next] = true;
      pending.push_back(next);
    }
  }
}

bool has_short_border(const Function& function, const std::vector<bool>& framed) {
  int border = 0;
  for (BlockId id = 0; id < framed.size(); ++id) {
    for (BlockId successor : function.blocks[id].successors) border += framed[id] != framed[successor];
  }
  return border <= kMostBorderEdges;
}

}  // namespace

std::vector<bool> find_framed_blocks(const Function& function, const std::vector<bool>& needs_frame) {
  const size_t count = function.blocks.size();
  if (std::find(needs_frame.begin(), needs_frame.end(), true) == needs_frame.end()) return needs_frame;
  if (needs_frame[0]) return std::vector(count, true);
  Edges predecessors(count);
  for (BlockId id = 0; id < count; ++id) {
    for (BlockId successor : function.blocks[id].successors) predecessors[successor].push_back(id);
  }
  const auto after = [&](BlockId id) -> const auto& { return function.blocks[id].successors; };
  const auto before = [&](BlockId id) -> const auto& { return predecessors[id]; };

  std::vector<bool> reached = needs_frame;
  spread(reached, after, [](BlockId) { return true; });
  std::vector<bool> framed = needs_frame;
  spread(framed, before, [&](BlockId id) -> bool { return reached[id]; });

  // A block that has only framed ones on one side loses nothing by joining them, and may save edges.
  std::vector<uint32_t> seen(count);
  spread(framed, before, [&](BlockId id) { return ++seen[id] == after(id).size(); });
  seen.assign(count, 0);
  spread(framed, after, [&](BlockId id) { return ++seen[id] == before(id).size(); });

  if (has_short_border(function, framed)) return framed;

  // Then only the ways to a return that come before all need go without.
  std::vector<bool> bare(count);
  for (BlockId id = 0; id < count; ++id) bare[id] = !reached[id] && after(id).empty();
  spread(bare, before, [](BlockId) { return true; });
  framed = std::move(bare);
  framed.flip();
  return has_short_border(function, framed) ? framed : std::vector(count, true);
}

}  // namespace fortvec::jit
