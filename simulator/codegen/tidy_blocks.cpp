#include "simulator/codegen/liveness.hpp"
#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator::codegen {
namespace {

int past_empty_blocks(const Code& code, int block) {
  // The bound stops an empty infinite loop.
  constexpr int kMostHops = 16;
  for (int hop = 0; hop < kMostHops && block != kNoBlock; ++hop) {
    const Block& it = code.blocks[block];
    if (!it.steps.empty() || it.exit != Opcode::Jump) break;
    block = it.next;
  }
  return block;
}

void drop_unreached(Code& code) {
  std::vector<bool> reached(code.blocks.size());
  std::vector<int> work{code.layout[0]};
  while (!work.empty()) {
    const int block = work.back();
    work.pop_back();
    if (block == kNoBlock || reached[block]) continue;
    reached[block] = true;
    for (const int successor : code.blocks[block].successors()) work.push_back(successor);
  }
  std::vector<int> layout;
  for (const bool cold : {false, true}) {
    for (const int block : code.layout) {
      if (reached[block] && cold == (code.blocks[block].cold && block != code.layout[0]))
        layout.push_back(block);
    }
  }
  code.layout = std::move(layout);
}

void join_followers(Code& code, Block& block, const std::vector<std::vector<int>>& predecessors) {
  while (block.exit == Opcode::Jump && !block.ends_in_call() && predecessors[block.next].size() == 1) {
    Block& follower = code.blocks[block.next];
    const bool sets_results = !follower.steps.empty() && is_in(File::S, follower.steps.back().result);
    if (&follower == &block || (follower.exit == Opcode::Return && sets_results)) return;
    block.steps.insert(block.steps.end(), follower.steps.begin(), follower.steps.end());
    block.exit = follower.exit;
    block.taken = follower.taken;
    block.next = follower.next;
    block.location = follower.location;
    follower = {};
  }
}

}  // namespace

void tidy_blocks(Code& code) {
  for (const int index : code.layout) {
    Block& block = code.blocks[index];
    block.taken = past_empty_blocks(code, block.taken);
    block.next = past_empty_blocks(code, block.next);
  }
  drop_unreached(code);
  const std::vector<std::vector<int>> predecessors = predecessors_of(code);
  for (const int block : code.layout) join_followers(code, code.blocks[block], predecessors);
  drop_unreached(code);
}

}  // namespace fortvec::simulator::codegen
