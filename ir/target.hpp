// What the IR needs to know of a machine. Each back end describes its own.
#pragma once

#include <cstdint>

namespace fortvec::ir {

// A back end accepts every operation on every type, by emulation if need be, but for those that a flag here
// rules out. The other flags say what is cheap.
struct Target {
  int vector_bytes = 16;
  int vector_registers = 16;
  // Above zero on a machine with a length register: every vector has this many lanes, whatever its element.
  // An operation covers the lanes below the last SetLength, and the others of its result are undefined. So
  // vector operations other than Constant and Splat are neither moved nor reused across a SetLength.
  int vector_length = 0;
  bool mask_registers = false;  // any operation can be masked at no cost
  bool masked_memory = false;
  bool slow_masked_stores = false;  // so slow that a branch round them pays
  bool narrow_memory = false;       // allows a vector Load or Store with Access::narrow_bytes
  bool compress = false;
  bool shuffles = false;
  bool fused_multiply_add = false;
  bool root_estimates = false;
  bool indexed_addressing = false;  // base + index * 1, 2, 4 or 8 + displacement is free
  bool cheap_split_stores = false;  // across two cache lines, a store costs less than a load
  int64_t level2_cache_bytes = 1 << 20;
};

}  // namespace fortvec::ir
