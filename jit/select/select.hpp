#pragma once

#include <vector>

#include "jit/machine/function.hpp"
#include "jit/machine/pool.hpp"

namespace fortvec::jit {

// What the functions of a module share.
struct Surroundings {
  const ir::Module& module;
  Isa isa = Isa::Sse2;
  bool hardware_gather = false;
  bool slow_masked_stores = false;
  int64_t static_storage = 0;
  int64_t instance = 0;
  std::vector<const void*> externals;  // by procedure
};

// Needs a function as ir::optimise leaves it.
// Guarantees machine instructions in SSA form, none of them dead, in the same blocks, with frequencies.
Function select_instructions(const ir::Function& source, const Surroundings& surroundings, Pool& pool);

}  // namespace fortvec::jit
