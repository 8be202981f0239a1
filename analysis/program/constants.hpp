// Scalars that have one value wherever they are read.
#pragma once

#include <unordered_map>

#include "analysis/options.hpp"
#include "analysis/program/accesses.hpp"
#include "analysis/program/call_graph.hpp"

namespace fortvec::analysis {

using Constants = std::unordered_map<const Symbol*, ExprRef>;

// Saved scalars that nothing writes, locals that are only ever given one constant and, in a whole program,
// dummies to which every call passes the same constant. Unless the result is for printing, their reads are
// replaced by the values.
Constants propagate_constants(const CallGraph& graph, const Summaries& summaries, const Options& options);

}  // namespace fortvec::analysis
