#pragma once

#include <vector>

#include "api/pipeline.hpp"

namespace fortvec::api {

// The units that Options::callers may reach, in the order of the source. Throws SourceError if the main
// program or the entry that they start from is missing.
std::vector<Unit*> reachable_units(const Program& program, const Options& options);

}  // namespace fortvec::api
