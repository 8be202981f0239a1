#pragma once

#include <functional>
#include <vector>

#include "ir/ir.hpp"

namespace fortvec::ir {

// The passes slow down once a function outgrows the caches. Past so many instructions, a new piece begins.
inline constexpr size_t kInstructionsInPiece = 1 << 16;

// Cuts a huge function into functions that it calls. `seams` are the blocks at which pieces begin, in source
// order, and last the epilogue. `add_piece` takes each piece and gives its index in Module::procedures.
//
// Needs a function as lowering leaves it, with variables and no phis. Guarantees a function with the same
// effect. A piece that a jump enters in the middle stays in it, and all do if a loop runs through a seam.
Function cut_into_pieces(Function whole, const std::vector<BlockId>& seams,
                         const std::function<int(Function)>& add_piece);

}  // namespace fortvec::ir
