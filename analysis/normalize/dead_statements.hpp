// Liveness within a normalized block, and dead-statement removal (Allen and Kennedy, section 3).
#pragma once

#include <unordered_map>

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Removes assignments to scalars that only dead statements read, then the IFs and loops that this empties.
void remove_dead_statements(Block& block, const Normalization& normalization);

// For each Do, those of the scalars that the block assigns which may be read after it is left, by any way.
std::unordered_map<const Stmt*, SymbolSet> find_live_after_loops(Block& block,
                                                                 const Normalization& normalization);

}  // namespace fortvec::analysis::normalize
