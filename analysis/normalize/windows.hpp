// A sum over a window, as in a filter or a row of a band matrix, is cut short at the ends of the data by a
// MIN or MAX in its bounds. Away from the ends every window is as long, so the loop around can be vector.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// Needs a normalized block. Cuts each loop around such a sum into its ends, which stay as they are, and a
// middle whose inner loop has invariant bounds. True if it cut any.
bool split_off_window_ends(Block& block, Normalization& normalization);

}  // namespace fortvec::analysis::normalize
