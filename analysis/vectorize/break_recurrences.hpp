// Rewritings of a loop's body that may take statements off its cycles (section 5.3.2).
//
// Each gives a body with the same effect in any iteration, or nothing if it finds nothing to do. None moves a
// statement: that is left to the next analysis, which also tells whether anything was gained.
#pragma once

#include <optional>

#include "analysis/vectorize/candidate.hpp"

namespace fortvec::analysis::vectorize {

// Gives a new name to each separate use of one scalar.
std::optional<Block> rename_scalars(const Candidate& candidate, Workspace& workspace);

// Moves `k = k + 1` to the head of its block, ahead of the statements that use k, so that k can be a counter.
std::optional<Block> advance_counters(const Candidate& candidate, Workspace& workspace);

// Turns `IF (free .AND. x < least) least = x` into one If within another, so that it is a running extremum.
std::optional<Block> nest_extremum_tests(const Candidate& candidate, Workspace& workspace);

// Makes each statement under an If a node of its own.
std::optional<Block> split_ifs(const Candidate& candidate, Workspace& workspace);

// Node splitting: fetches an element into a temporary, so that it can be done before the store that kills it.
std::optional<Block> split_fetches(const Candidate& candidate, Workspace& workspace);

// Node splitting: computes a value into a temporary, so that its store can wait. Later fetches of the same
// element take the temporary.
std::optional<Block> split_stores(const Candidate& candidate, Workspace& workspace);

// Needs `block[store]` to assign an element. Holds its value in a temporary for the fetches that follow.
void forward_store(Block& block, size_t store, Workspace& workspace);

// Takes out of a true recurrence the arithmetic that does not depend on it.
std::optional<Block> split_independent_work(const Candidate& candidate, Workspace& workspace);

}  // namespace fortvec::analysis::vectorize
