#pragma once

#include "ir/target.hpp"

namespace fortvec::simulator {

inline constexpr int kVectorLength = 64;

// The shortest vector worth making on the Cray-1, as `fortvec theta` measures it.
inline constexpr int kCray1Theta = 2;

inline constexpr ir::Target kCray1Target{
    .vector_bytes = kVectorLength * 8,
    .vector_registers = 8,
    .vector_length = kVectorLength,
    // There is no cache, so nothing is gained by blocking for one.
    .level2_cache_bytes = int64_t{1} << 40,
};

}  // namespace fortvec::simulator
