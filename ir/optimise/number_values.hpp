#pragma once

#include "ir/dominators.hpp"
#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// What becomes of a branch that is found to be constant. Folding leaves the dominators out of date, and may
// leave blocks unreachable.
enum class Branches { Keep, Fold };

// Simplifies each instruction, using what the branches above it prove, and replaces it by an equal one that
// dominates it. Takes loads from earlier loads and stores, and drops stores that change nothing.
void number_values(Editor& editor, const Dominators& dominators, Branches branches);

}  // namespace fortvec::ir
