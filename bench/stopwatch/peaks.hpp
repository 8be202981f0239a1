// What one core can do at best, with its widest vectors.
#pragma once

#include <cstddef>

#include "bench/stopwatch/race.hpp"

namespace fortvec::bench {

// Double-precision operations a second: fused where the processor can, or else products and sums apart.
double peak_flops(bool fused, const Sampling& sampling);
// Bytes a second, reading a buffer of that size over and over.
double peak_bandwidth(size_t bytes, const Sampling& sampling);

}  // namespace fortvec::bench
