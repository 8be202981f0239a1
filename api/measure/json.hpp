// Measurements as JSON documents, each ended by a newline. See docs/measuring.md and docs/compare.md.
#pragma once

#include "api/measure/comparison.hpp"
#include "api/measure/theta.hpp"

namespace fortvec::api {

std::string to_json(const SimulationReport& report);
std::string to_json(const Sweep& sweep);
std::string to_json(const Comparison& comparison);
// The first study's fields, and all of the studies under `isas` if they are the host's.
std::string to_json(const std::vector<ThetaStudy>& studies);

}  // namespace fortvec::api
