#pragma once

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Needs SSA form. Removes instructions whose result, or whose flags, nothing reads.
void remove_dead_code(Function& function);

}  // namespace fortvec::jit
