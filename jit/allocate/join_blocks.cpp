// The moves on the edges between blocks.
#include "jit/allocate/allocation.hpp"

namespace fortvec::jit {
namespace {

void write_edge(Allocation& state, BlockId to, size_t edge) {
  const Block& block = state.function.blocks[to];
  const Contents& wanted = state.at_start[to];
  state.output.clear();
  state.adopt(state.at_end[block.predecessors[edge]]);

  std::vector<Move>& moves = state.moves;
  RegSet phi_registers = 0;
  for (const Phi& phi : block.phis) {
    Holder source = state.holder(phi.inputs[edge]);
    const Holder target{phi.result, state.births[phi.result].reg};
    phi_registers |= bit(target.reg);
    const bool same_memory =
        target.reg == kNoReg && state.webs.web[source.value] == state.webs.web[phi.result];
    if (same_memory && source.reg != kNoReg) state.make_clean(source.reg);
    if (!same_memory) moves.push_back({target, source});
  }
  RegSet staying = 0;
  for (Reg reg : Members{wanted.occupied & ~phi_registers}) {
    const Holder source = state.holder(wanted.value[reg]);
    if (source.reg != reg) moves.push_back({{source.value, reg}, source});
    if (!holds(wanted.clean, reg)) staying |= bit(source.reg);
  }
  for (Reg reg : Members{state.now.occupied & ~staying & ~state.now.clean}) {
    if (state.liveness.is_live_in(state.now.value[reg], to)) state.make_clean(reg);
  }
  state.emit_moves(wanted.occupied);
}

// A constant or two for free registers can as well be loaded before the test, which saves a block and a jump.
bool run_before_test(Allocation& state, BlockId from, BlockId to, const std::vector<Instruction>& code) {
  Block& source = state.function.blocks[from];
  if (code.size() > 2 || source.code.size() < 2 ||
      state.function.edge_frequency(from, to) < source.frequency / 2)
    return false;
  const Instruction& test = source.code.end()[-2];
  if (source.code.back().mnemonic != Mnemonic::branch || !has_trait(test.mnemonic, kTests)) return false;
  RegSet busy = state.at_end[from].occupied;
  for (Reg reg : test.regs) busy |= bit(reg);
  for (const Instruction& instruction : code) {
    if (!instruction.defines || holds(busy | kCalleeSaved, instruction.regs[0]) ||
        instruction.place.area == Area::Spill)
      return false;
  }
  source.code.insert(source.code.end() - 2, code.begin(), code.end());
  return true;
}

// It stands just before its target: the one from the block above first, and those of backward edges last.
Block block_for_edge(const Function& function, BlockId from, BlockId to) {
  const Block& target = function.blocks[to];
  Block block;
  block.successors = {to};
  block.cold = target.cold || function.blocks[from].cold;
  const Loop& loop = function.loops[target.loop];
  block.loop = loop.contains(from) ? target.loop : loop.parent;
  block.frequency = function.edge_frequency(from, to);
  block.rank = target.rank - (from + 1 == to ? 6 : from < to ? 4 : 2);
  return block;
}

}  // namespace

void join_blocks(Allocation& allocation) {
  Function& function = allocation.function;
  const auto count = static_cast<BlockId>(function.blocks.size());
  std::vector<std::pair<BlockId, Block>> added;
  std::vector<bool> ran_early(count);
  for (BlockId to = 1; to < count; ++to) {
    const std::vector<BlockId>& predecessors = function.blocks[to].predecessors;
    if (predecessors.size() == 1 && function.blocks[to].phis.empty()) continue;
    for (size_t edge = 0; edge < predecessors.size(); ++edge) {
      write_edge(allocation, to, edge);
      std::vector<Instruction>& code = allocation.output;
      if (code.empty()) continue;
      Block& source = function.blocks[predecessors[edge]];
      if (source.successors.size() == 1) {
        source.code.insert(source.code.end() - 1, code.begin(), code.end());
        continue;
      }
      if (!ran_early[predecessors[edge]] && run_before_test(allocation, predecessors[edge], to, code)) {
        ran_early[predecessors[edge]] = true;
        continue;
      }
      added.emplace_back(predecessors[edge], block_for_edge(function, predecessors[edge], to));
      code.emplace_back(Mnemonic::jump);
      added.back().second.code = code;
    }
  }
  for (auto& [from, block] : added) {
    std::vector<BlockId>& successors = function.blocks[from].successors;
    *std::find(successors.begin(), successors.end(), block.successors[0]) = function.blocks.size();
    function.blocks.push_back(std::move(block));
  }
}

}  // namespace fortvec::jit
