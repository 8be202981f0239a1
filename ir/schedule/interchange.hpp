// Taking vector loops apart and moving them inwards. A vector loop may be run at full width, one statement
// after another, so both are legal wherever no scalar passes from one piece to the next.
#pragma once

#include <optional>

#include "ir/schedule/scheduling.hpp"

namespace fortvec::schedule {

// Whether the vector loop may be cut wherever no scalar passes.
bool may_be_cut(const Do& loop);
// Whether `to` may read a value that `from` leaves in a scalar, other than a Reduction of the plan.
bool passes_scalar(const Block& from, const Block& to, const VectorPlan& plan);

// The vector loop as several, cut between statements that share no scalar and of which one holds a loop.
// Nothing if it cannot be cut.
std::optional<Block> distribute(const Stmt& loop);

// Takes out of each vector loop a Recurrence that is one loop, into a serial nest of its own, which can then
// be turned.
void split_off_serial_nests(Block& block);

// The vector loop moved inside the one loop that is its body; nothing if it may not be.
std::optional<Stmt> sink(const Scheduling& scheduling, const Stmt& loop);

// Moves each loop that has lanes as far in as it will go, so that memory is walked in order.
void sink_lanes(Scheduling& scheduling, Block& block);

}  // namespace fortvec::schedule
