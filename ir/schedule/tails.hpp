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
  // What is left of the wide strips goes by two halves, which a later load gets from the store sooner.
  bool splits_last_register = false;
};

Tail tail_of(const Do& loop, const ir::LowerOptions& options);

// Whether the strips leave nothing behind until their lanes are brought together.
bool can_start_again(const Do& loop, const ir::Target& target);

// Whether the strips that run only once jump over a store that has no active lane, for which the next run's
// load would wait. In the strips that repeat, such a jump would be mispredicted too often.
bool skips_idle_stores(const Do& loop, const ir::Target& target);

}  // namespace fortvec::schedule
