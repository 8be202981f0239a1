#pragma once

#include "ir/dominators.hpp"
#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

enum class Numbering { Arithmetic, Everything };

// Simplifies each instruction, and replaces it by an equal one that dominates it. With Everything, also takes
// loads from earlier loads and stores, drops stores that change nothing, and folds branches that earlier ones
// decide; the dominators are then out of date, and blocks may be unreachable.
void number_values(Editor& editor, const Dominators& dominators, Numbering numbering);

}  // namespace fortvec::ir
