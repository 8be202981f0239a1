// How a loop across lanes runs the iterations that do not fill a register.
#pragma once

#include "ir/lowering_options.hpp"

namespace fortvec::schedule {

struct Tail {
  enum class Kind : uint8_t {
    Masked,
    // Half a register, a quarter... and one iteration, as the count's bits say. A load that overlaps a masked
    // store waits for it, even in lanes that were off, which is ruinous when short vectors are updated in
    // place.
    Halving,
    // One more full strip, which ends at the last iteration and so repeats some. Only where that does no
    // harm.
    Overlapping,
    Serial,
  };
  Kind kind = Kind::Serial;
  int shortest = 1;          // a loop with fewer iterations runs serially altogether
  int shortest_aligned = 0;  // a loop this long also starts that way, to reach alignment; 0 for never
  int shortest_masked = 1;   // fewer iterations than this, left after the full strips, run serially
};

Tail tail_of(const Do& loop, const ir::LowerOptions& options);

}  // namespace fortvec::schedule
