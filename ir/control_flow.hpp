// Walking and editing the graph of blocks.
#pragma once

#include <span>
#include <vector>

#include "ir/ir.hpp"

namespace fortvec::ir {

inline constexpr BlockId kNoBlock = UINT32_MAX;

// The blocks that the entry reaches, each before its successors but for the edges that close cycles.
// A first successor comes before a second where there is a choice.
std::vector<BlockId> reverse_postorder(const Function& function);

// Valid until the block's instructions change.
std::span<const Value> phis_of(const Function& function, BlockId block);
// Which operand of the phis of `to` comes from `from`.
size_t predecessor_index(const Function& function, BlockId from, BlockId to);

BlockId add_block(Function& function, bool cold);
// Makes a block that holds only a Jump, and has no edges yet.
BlockId add_jump_block(Function& function, bool cold, Location location);
// The caller extends the phis of `to`.
void add_edge(Function& function, BlockId from, BlockId to);
// Takes `from` out of the predecessors and the phis of `to`. The caller mends the successors of `from`.
void remove_predecessor(Function& function, BlockId from, BlockId to);

// Puts a new last block on the edge, and returns it.
BlockId split_edge(Function& function, BlockId from, BlockId to);
// Renumbers the blocks in the given order. Those left out must be unreachable, and go.
void reorder_blocks(Function& function, const std::vector<BlockId>& order);

}  // namespace fortvec::ir
