#include <algorithm>
#include <set>

#include "simulator/codegen/liveness.hpp"
#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator::codegen {
namespace {

bool is_vector_copy(const Step& step) { return step.is_copy() && step.opcode == Opcode::VMove; }

bool has(const std::vector<Register>& sorted, Register reg) {
  return std::binary_search(sorted.begin(), sorted.end(), reg);
}

// A loop of one block, and a block of copies on its back edge.
struct Loop {
  int body;
  int edge;
  int exit;
};

// Whether the edge only hands new values to accumulators whose old values are then dead.
bool can_alternate(const Code& code, const Liveness& liveness, const Loop& loop) {
  const Block& edge = code.blocks[loop.edge];
  if (loop.edge == loop.body || edge.exit != Opcode::Jump || edge.next != loop.body) return false;
  std::set<Register> seen;
  for (const Step& step : edge.steps) {
    if (is_vector(step.kind()) != is_vector_copy(step) || !step.is_copy()) return false;
    if (!is_vector_copy(step)) continue;
    if (!seen.insert(step.result).second || !seen.insert(step.j).second) return false;
    if (has(liveness.in[loop.body], step.j) || has(liveness.in[loop.exit], step.result)) return false;
  }
  return !seen.empty();
}

int add_block(Code& code, Block block, std::vector<int>& layout) {
  code.blocks.push_back(std::move(block));
  layout.push_back(static_cast<int>(code.blocks.size()) - 1);
  return layout.back();
}

void alternate(Code& code, const Loop& loop, std::vector<int>& layout) {
  Block twin = code.blocks[loop.body];
  Block scalar_copies = code.blocks[loop.edge];
  Block restore{.exit = Opcode::Jump,
                .next = loop.exit,
                .depth = twin.depth - 1,
                .cold = twin.cold,
                .location = twin.location};
  for (Step copy : scalar_copies.steps) {
    if (!is_vector_copy(copy)) continue;
    for (Step& step : twin.steps) {
      for (Register* reg : step.registers()) {
        if (*reg == copy.result || *reg == copy.j) *reg ^= copy.result ^ copy.j;
      }
    }
    std::swap(copy.result, copy.j);
    restore.steps.push_back(copy);
  }
  std::erase_if(scalar_copies.steps, is_vector_copy);
  const bool taken_stays = twin.taken == loop.edge;
  const auto connect = [&](int from, int stay, int leave) {
    code.blocks[from].taken = taken_stays ? stay : leave;
    code.blocks[from].next = taken_stays ? leave : stay;
  };
  const int first_edge = add_block(code, scalar_copies, layout);
  const int second = add_block(code, twin, layout);
  const int second_edge = add_block(code, scalar_copies, layout);
  code.blocks[first_edge].next = second;
  connect(loop.body, first_edge, loop.exit);
  connect(second, second_edge, add_block(code, restore, layout));
}

}  // namespace

void alternate_accumulators(Code& code) {
  const Liveness liveness(code);
  std::vector<int> layout;
  for (const int body : code.layout) {
    layout.push_back(body);
    const auto [taken, next] = code.blocks[body].successors();
    if (taken == kNoBlock) continue;
    for (const Loop loop : {Loop{body, taken, next}, Loop{body, next, taken}}) {
      if (!can_alternate(code, liveness, loop)) continue;
      alternate(code, loop, layout);
      break;
    }
  }
  code.layout = std::move(layout);
  tidy_blocks(code);
}

}  // namespace fortvec::simulator::codegen
