#pragma once

#include <set>
#include <string>

#include "api/explanation.hpp"

namespace fortvec::cli {

// A π-block of the loop at `level`.
struct PiBlock {
  int level = 0;
  std::set<Location> lines;
};

// Those of the loop that hold a cycle.
std::vector<PiBlock> cyclic_blocks(const analysis::LoopRemark& loop);

// The dependence graph for Graphviz: a node for each statement in a loop, and a box round each π-block that
// holds a cycle.
std::string explanation_graph(const api::Explanation& explanation);

}  // namespace fortvec::cli
