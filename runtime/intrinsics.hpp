// The intrinsic procedures that need the outside world: clocks, the calendar, the command line, random
// numbers. Generated code describes the arguments in a block, so that one function serves every kind and both
// the function and the subroutine form.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/instance.hpp"

namespace fortvec::runtime {

struct IntrinsicArgument {
  char* address = nullptr;  // null if it is absent
  int64_t bytes = 0;        // of one element
  int64_t count = 0;        // of contiguous elements
  int64_t is_real = 0;
};

// By lower-case name.
std::optional<int32_t> find_intrinsic(std::string_view name);

// The block holds the function's result, absent for a subroutine, and then the arguments in gfortran's order.
void call_intrinsic(Instance* instance, Site site, int32_t intrinsic, const IntrinsicArgument* block,
                    int64_t block_size);

}  // namespace fortvec::runtime
