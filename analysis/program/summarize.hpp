#pragma once

#include "analysis/options.hpp"
#include "analysis/program/accesses.hpp"
#include "analysis/program/call_graph.hpp"

namespace fortvec::analysis {

// Summarizes each unit, callees first; a call round a cycle counts as a call of something unknown.
// Guarantees that a local scalar which may be read before it is set keeps its value between calls and, unless
// the result is for printing, that a saved one which never is has become Local.
Summaries summarize(const Program& program, const CallGraph& graph, const Options& options);

}  // namespace fortvec::analysis
