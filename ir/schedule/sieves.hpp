// A serial loop often has work for only some iterations, by a test that the work cannot change. Making that
// test across lanes leaves no branch to mispredict, and no idle turn in a recurrence.
#pragma once

#include <optional>
#include <span>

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

// Whether the loop is long, has an IF, and runs to its end by steps of one.
bool may_be_tested_ahead(const Do& loop, const ir::LowerOptions& options);
// Assigns a local scalar that has no other name.
bool sets_own_scalar(const Stmt& stmt);
// A loop such as Sieve::test, as yet without lanes. `setup` is the start of the body, but not all of it.
Do test_loop(const Do& loop, std::span<const Stmt> setup, const ExprRef& condition);

}  // namespace fortvec::schedule
