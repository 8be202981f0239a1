#pragma once

#include <string>

#include "analysis/remarks.hpp"
#include "cli/source_lines.hpp"

namespace fortvec::cli::html {

// The dependence graph of the nest whose outermost DO is at `nest`, beside a list of its edges in words.
// Statements stand in the order of their π-blocks, so only the edges of a cycle point upwards. Empty if there
// are no edges.
std::string dependence_figure(const analysis::UnitRemarks& unit, Location nest, const SourceLines& source);

}  // namespace fortvec::cli::html
