#pragma once

#include "analysis/normalize/normalization.hpp"
#include "analysis/normalize/obstacles.hpp"
#include "analysis/normalize/ragged_loops.hpp"

namespace fortvec::analysis::normalize {

// Needs one loop: a Do, a While or a regular JumpLoop. Makes it a normalized block, by converting its
// branches and recovering DO loops. `epilogue` gets what must follow the block: the labels of its exits, and
// the statements on their way out that cannot be normalized. Gives the obstacle, leaving a useless block, if
// it fails. With `ragged`, inner loops that exit are handed to it.
std::optional<Obstacle> normalize_control(Block& block, Block& epilogue, Normalization& normalization,
                                          RaggedLoops* ragged);

}  // namespace fortvec::analysis::normalize
