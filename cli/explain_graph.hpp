#pragma once

#include <string>

#include "api/explanation.hpp"

namespace fortvec::cli {

// The dependence graph for Graphviz: a node for each statement in a loop, and a box round each π-block that
// holds a cycle.
std::string explanation_graph(const api::Explanation& explanation);

}  // namespace fortvec::cli
