#pragma once

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// Folds branches on constants, sends an edge on which a test is decided straight to its outcome, skips empty
// blocks and joins chains. Guarantees that all blocks are reachable and in reverse postorder. The entry block
// keeps to its parameters and leaves.
void simplify_control_flow(Editor& editor);

// Turns a Branch or Switch on a constant into a Jump. Blocks may become unreachable.
bool fold_terminator(Editor& editor, BlockId block);

}  // namespace fortvec::ir
