#pragma once

#include "api/measure/comparison.hpp"

namespace fortvec::api {

// What is known of one side's lines.
struct LineProfile {
  Samples samples;
  Samples cray_cycles;
  double seconds = 0;  // which the samples share
};

// Needs the vector side's compilation, with remarks.
std::vector<NestTiming> nest_timings(Compilation& compilation, const LineProfile& scalar,
                                     const LineProfile& vector);

}  // namespace fortvec::api
