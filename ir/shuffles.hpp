#pragma once

#include <algorithm>

#include "ir/ir.hpp"
#include "ir/target.hpp"

namespace fortvec::ir {

// The immediate of a Shuffle with this pattern. Equal patterns share one, so that equal Shuffles merge.
inline int64_t shuffle_index(Function& function, const std::vector<uint8_t>& pattern) {
  std::vector<std::vector<uint8_t>>& patterns = function.shuffles;
  const int64_t index = std::find(patterns.begin(), patterns.end(), pattern) - patterns.begin();
  if (index == std::ssize(patterns)) patterns.push_back(pattern);
  return index;
}

inline int least_factor(int number) {
  int factor = 2;
  while (number % factor != 0) ++factor;
  return factor;
}

// To part so many interleaved components, or to interleave them.
inline int shuffles_per_component(int components) {
  if (components == 1) return 0;
  const int factor = least_factor(components);
  return factor - 1 + shuffles_per_component(components / factor);
}

inline constexpr int kLargestGroup = 9;

// The longest stride, in elements, that group_strides serves with whole vectors.
inline int largest_group(const Target& target, int lanes, bool masked) {
  if (!target.shuffles || (masked && !target.mask_registers)) return 0;
  return target.mask_registers && lanes >= 8 ? kLargestGroup : 4;
}

// Whether scalar complex arithmetic is done on vectors of two lanes.
inline bool pairs_complex_parts(const Target& target) { return target.shuffles && target.fused_multiply_add; }

inline bool transposes_squares(const Target& target) { return target.shuffles && target.vector_bytes >= 32; }

// Under a mask, it serves strides this short even if some components are missing.
inline constexpr int kLargestPartialGroup = 4;

}  // namespace fortvec::ir
