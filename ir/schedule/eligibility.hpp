// Which vector loops lowering can run in which kind of strip.
#pragma once

#include <string_view>

#include "ir/schedule/loop_facts.hpp"
#include "ir/target.hpp"

namespace fortvec::schedule {

// Why the loop cannot run across the lanes of a register; empty if it can.
std::string_view obstacle_to_lanes(const Do& loop, const ir::Target& target, bool fast_math);
// As many as its widest type allows.
int lanes_for(const Do& loop, const ir::Target& target);
// Whether several of its iterations can be unrolled and run together through the loops inside it.
bool can_jam(const Do& loop);

}  // namespace fortvec::schedule
