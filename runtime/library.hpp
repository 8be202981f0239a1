// Procedures in gfortran's convention that stand in for an external which the program does not define: timers
// declared EXTERNAL, and specific intrinsics passed as arguments. They run under a guard. Direct calls of
// intrinsics do not come here; they are lowered to services.
#pragma once

#include <string_view>

#include "runtime/services.hpp"

namespace fortvec::runtime {

struct LibraryProcedure {
  std::string_view name;  // lower case
  const void* address = nullptr;
  // COMPLEX comes back as the bits of one F64, and COMPLEX*16 as two F64.
  ValueKind result = ValueKind::Void;
};

// Null if there is none of that name.
const LibraryProcedure* find_library_procedure(std::string_view name);

}  // namespace fortvec::runtime
