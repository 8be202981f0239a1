// What scheduling and lowering are told, and what they report back.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "frontend/tree.hpp"
#include "ir/target.hpp"

namespace fortvec::ir {

struct LowerOptions {
  Target target;
  bool vectorize = true;
  bool fast_math = false;
  bool check_bounds = false;
  // Procedures may be called from several threads at once, so large local arrays cannot be static.
  bool reentrant = false;
  // Every vector loop runs in vector form, whatever its length and whatever the cost model says.
  bool force_vector = false;
  int theta = 2;  // shorter loops take a scalar path
};

// What became of one source loop on the target.
struct LoopVerdict {
  bool simd = false;                    // some of it uses vector instructions
  std::vector<std::string> transforms;  // what the scheduler did to it
  std::string note;                     // why a vector loop runs as scalar code
};

using LoopVerdicts = std::map<Location, LoopVerdict>;

}  // namespace fortvec::ir
