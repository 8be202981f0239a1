// From the translated tree to the IR.
#pragma once

#include <functional>
#include <vector>

#include "analysis/translate.hpp"
#include "frontend/tree.hpp"
#include "ir/ir.hpp"
#include "ir/lowering_options.hpp"

namespace fortvec::ir {

// Needs units as analysis::translate leaves them. Guarantees a function for each of their entries, and room
// for every COMMON block with its initial values. Each function is given to `finish` as soon as it is made,
// so that few are held unoptimised; several threads may call it at once. `verdicts` may be null.
Module lower(const Program& program, const std::vector<Unit*>& units,
             const analysis::Translation& translation, const LowerOptions& options,
             const std::function<void(Function&)>& finish, LoopVerdicts* verdicts);

}  // namespace fortvec::ir
