// A *ragged* loop is an inner loop that runs until its own data tell it to stop, as Newton's method does. It
// becomes a DO round one IF, whose flag an exit clears. The loop around it may then run across lanes, which
// go on until the last of them has stopped.
#pragma once

#include "analysis/normalize/normalization.hpp"

namespace fortvec::analysis::normalize {

// A quick test of a loop as it was written.
bool may_hold_ragged_loop(const Stmt& outer, const Unit& unit);

// Of an endless loop with this body, which may also have been recovered as a DO.
bool is_better_ragged(const Block& body, const std::optional<Block>& recovered);

class RaggedLoops {
 public:
  RaggedLoops(const Stmt& outer, Unit& unit) : outer_(outer), unit_(unit) {}

  // Each needs a body whose branches are converted, and gives statements of the same effect.
  Block flatten_endless(const Block& body, Location location);
  // Nothing if the loop is better left as a search, or its bounds are awkward.
  std::optional<Block> flatten_counted(const Stmt& loop);

  // Needs the vectorized nest. True if it is worth keeping: the flattened loops have kept their form, and the
  // loop around them, and no other, is vector. They are then marked as ragged.
  bool mark(Block& nest) const;

  std::vector<Location> locations;
  ExprRef provided;  // must hold on entry to the nest; may be null

 private:
  Block flatten(Do loop, Location location, const Symbol* old_index);

  const Stmt& outer_;
  Unit& unit_;
  SymbolSet indices_;
};

}  // namespace fortvec::analysis::normalize
