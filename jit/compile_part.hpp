// The back end's passes, in order, over a run of a module's functions.
#pragma once

#include <span>
#include <string>

#include "jit/emit/assemble.hpp"
#include "jit/machine/pool.hpp"
#include "jit/native_code.hpp"
#include "jit/select/select.hpp"

namespace fortvec::jit {

// Parts share nothing that changes, so that several can be compiled at once.
struct Part {
  std::span<const ir::Function> functions;
  Assembly assembly;
  Pool pool;
  std::vector<uint32_t> entries;  // of the functions, in the assembly
  std::string listing;
};

void compile_part(Part& part, const Surroundings& surroundings, const CodeOptions& options);

}  // namespace fortvec::jit
