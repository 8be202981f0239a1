#pragma once

#include <vector>

#include "analysis/options.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis {

// Standard Fortran has no IDENTIFY. Turns the array syntax of each unit that uses it into loops, from which
// the translator then makes what the standard allows. A unit that is or calls an array-valued function
// is left alone. Needs units as they were parsed.
void expand_identified_arrays(const std::vector<Unit*>& units, const Options& options);

}  // namespace fortvec::analysis
