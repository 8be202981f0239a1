#include "ir/optimise/loop_nest.hpp"

#include <algorithm>

namespace fortvec::ir {
namespace {

// Leads the edges from `sources` to the header through one new block.
void funnel(Function& function, BlockId header, const std::vector<BlockId>& sources) {
  const Location location = function[function.blocks[sources[0]].instructions.back()].location;
  const BlockId middle = add_jump_block(function, function.blocks[header].cold, location);
  for (Value phi : phis_of(function, header)) {
    Instruction merged{.op = Op::Phi, .type = function[phi].type, .block = middle, .location = location};
    for (BlockId source : sources) {
      merged.operands.push_back(function[phi].operands[predecessor_index(function, source, header)]);
    }
    Value incoming = merged.operands[0];
    if (std::count(merged.operands.begin(), merged.operands.end(), incoming) != std::ssize(sources)) {
      incoming = function.instructions.size();
      function.instructions.push_back(std::move(merged));
      std::vector<Value>& listed = function.blocks[middle].instructions;
      listed.insert(listed.end() - 1, incoming);
    }
    function[phi].operands.push_back(incoming);
  }
  add_edge(function, middle, header);
  for (BlockId source : sources) {
    remove_predecessor(function, source, header);
    std::vector<BlockId>& successors = function.blocks[source].successors;
    *std::find(successors.begin(), successors.end(), header) = middle;
  }
  function.blocks[middle].predecessors = sources;
}

// The added blocks lie outside `forest`.
void add_loop_blocks(Function& function, const LoopForest& forest) {
  const size_t known = function.blocks.size();
  std::vector<BlockId> entries;
  std::vector<BlockId> latches;
  for (BlockId block = 0; block < known; ++block) {
    const int loop = forest.loop_of(block);
    for (size_t index = 0; loop != kNoLoop && index < function.blocks[block].successors.size(); ++index) {
      const BlockId successor = function.blocks[block].successors[index];
      if (!forest.contains(loop, successor) && function.blocks[successor].predecessors.size() > 1) {
        split_edge(function, block, successor);
      }
    }
  }
  for (int loop = 0; loop < std::ssize(forest.loops()); ++loop) {
    const BlockId header = forest.loops()[loop].header;
    entries.clear();
    latches.clear();
    for (BlockId source : function.blocks[header].predecessors) {
      const BlockId origin = source < known ? source : function.blocks[source].predecessors[0];
      (forest.contains(loop, origin) ? latches : entries).push_back(source);
    }
    if (entries.size() > 1 || entries[0] == 0 || function.blocks[entries[0]].successors.size() > 1) {
      funnel(function, header, entries);
    }
    if (latches.size() > 1) funnel(function, header, latches);
  }
}

bool has_cycle(const Function& function) {
  for (BlockId block = 0; block < function.blocks.size(); ++block) {
    for (BlockId successor : function.blocks[block].successors) {
      if (successor <= block) return true;
    }
  }
  return false;
}

Function& with_simple_loops(Function& function) {
  if (!has_cycle(function)) return function;
  add_loop_blocks(function, LoopForest(function, Dominators(function)));
  reorder_blocks(function, reverse_postorder(function));
  return function;
}

}  // namespace

SimpleLoop::SimpleLoop(const Function& function, const Dominators& dominators, const LoopForest& forest,
                       int index)
    : header(forest.loops()[index].header),
      cold(function.blocks[header].cold),
      function_(function),
      dominators_(dominators),
      forest_(forest),
      index_(index) {
  for (BlockId source : function.blocks[header].predecessors) {
    (forest.contains(index, source) ? latch : preheader) = source;
  }
  last_sure_ = latch;
  for (BlockId block : blocks()) {
    for (BlockId successor : function.blocks[block].successors) {
      if (forest.contains(index, successor)) continue;
      exits.push_back(successor);
      while (!dominators.dominates(last_sure_, block)) last_sure_ = dominators.immediate(last_sure_);
    }
    for (Value value : function.blocks[block].instructions) {
      calls |= is_call(function[value].op);
      sets_length |= function[value].op == Op::SetLength;
    }
  }
  sets_length |= calls;
}

std::vector<Value> SimpleLoop::memory_operations() const {
  std::vector<Value> operations;
  operations.reserve(16);
  for (BlockId block : blocks()) {
    for (Value value : function_.blocks[block].instructions) {
      if (has_trait(function_[value].op, kReads | kWrites)) operations.push_back(value);
    }
  }
  return operations;
}

LoopNest::LoopNest(Function& function)
    : dominators(with_simple_loops(function)), forest(function, dominators) {
  loops.reserve(forest.loops().size());
  for (int index = 0; index < std::ssize(forest.loops()); ++index) {
    loops.emplace_back(function, dominators, forest, index);
  }
}

void close_phi(Editor& editor, const SimpleLoop& loop, Value phi, Value on_entry, Value from_latch) {
  editor.function[phi].operands =
      loop.entry_index() == 0 ? Operands{on_entry, from_latch} : Operands{from_latch, on_entry};
}

}  // namespace fortvec::ir
