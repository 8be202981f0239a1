// The greatest subscript that a nest gives to an array of unknown length through an index array or a counter.
#pragma once

#include <optional>

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

struct Reach {
  // Reads only elements that the nest would read, and sets only new variables.
  Block scan;
  // INTEGER*8, after the scan. Without the scan it has some value, and cannot fault.
  ExprRef highest;
  Stmt start;  // comes before either
};

// Needs a normalized block. The answer holds so long as nothing changes the index arrays under another name.
std::optional<Reach> find_reach(const Block& block, const Symbol* array, Unit& unit);

}  // namespace fortvec::analysis::normalize
