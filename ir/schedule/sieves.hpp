// A serial loop often has work for only some iterations, by a test that the work cannot change. Making that
// test across lanes leaves no branch to mispredict, and no idle turn in a recurrence.
#pragma once

#include <optional>

#include "frontend/tree.hpp"
#include "ir/lowering_options.hpp"

namespace fortvec::schedule {

struct Sieve {
  // A vector loop over the same iterations that sets some Private scalars, and ends with an empty IF. Where
  // its condition is false, an iteration only sets scalars that the next sets again.
  Do test;
  Block work;  // what an iteration does where the condition is true
};

// Nothing if the loop has no such test, or a jump leaves it, or it would gain nothing. `variables_are_apart`
// says that variables of different storage do not overlap.
std::optional<Sieve> sieve_for(const Do& loop, const ir::LowerOptions& options, bool variables_are_apart);

}  // namespace fortvec::schedule
