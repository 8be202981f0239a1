// From the translated tree to the IR.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "analysis/translate.hpp"
#include "frontend/tree.hpp"
#include "ir/ir.hpp"
#include "ir/target.hpp"

namespace fortvec::ir {

struct LowerOptions {
  Target target;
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

// Needs units as analysis::translate leaves them. Guarantees a function for each of their entries, and room
// for every COMMON block with its initial values. Each function is given to `finish` as soon as it is made,
// so that few are held unoptimised; several threads may call it at once. `verdicts` may be null.
Module lower(const Program& program, const std::vector<Unit*>& units,
             const analysis::Translation& translation, const LowerOptions& options,
             const std::function<void(Function&)>& finish, LoopVerdicts* verdicts);

}  // namespace fortvec::ir
