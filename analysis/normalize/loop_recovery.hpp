#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// A subscript that runs until an exit is taken is counted up to this, which stands for "no bound".
inline constexpr int64_t kUnboundedCount = INT32_MAX - 1;

// Needs the normalized body of an endless loop. Finds an exit that compares an induction variable with a
// bound. Guarantees a Do of the same effect, followed by the statements of that exit; nothing if there is no
// such exit.
std::optional<Block> recover_do_loop(const Block& body, Location location, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
