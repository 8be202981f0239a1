#pragma once

#include "ir/lower/context.hpp"
#include "ir/schedule/sieves.hpp"

namespace fortvec::ir {

// Runs the loop serially, but passes over the iterations that its sieve finds idle.
// The sieve takes up to 64 iterations at a time, and leaves a bit for each.
void lower_sifted_loop(Context& cx, const Do& loop, const schedule::Sieve& sieve);
// Runs the loop serially, but for the strips in which `test` finds nothing; see schedule/quiet_strips.hpp.
void lower_past_quiet_strips(Context& cx, const Do& loop, const Do& test);

}  // namespace fortvec::ir
