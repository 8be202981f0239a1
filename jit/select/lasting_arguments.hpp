// Finds the stack arguments that a loop can store once, before it starts. Generated procedures never write
// the arguments that they receive, so these last until another call passes its own.
#pragma once

#include <unordered_map>
#include <vector>

#include "jit/machine/function.hpp"

namespace fortvec::jit {

struct LastingArguments {
  ir::Value call = ir::kNoValue;
  uint64_t positions = 0;  // a bit for each of its operands
};

// By the block that leads into the loop. Needs `machine` to have its loops.
std::unordered_map<BlockId, LastingArguments> find_lasting_arguments(const ir::Function& function,
                                                                     const Function& machine,
                                                                     const ir::Module& module);

}  // namespace fortvec::jit
