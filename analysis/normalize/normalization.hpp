// What the passes over one nest share.
//
// A block is *normalized* when it holds only Assign, If and Do with an integer index, on numeric and logical
// data and without calls. Its outermost loops and the block itself may also hold exits (see is_exit), and it
// may end by leaving. In it, different storages are taken not to overlap.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "analysis/normalize/facts.hpp"
#include "analysis/options.hpp"

namespace fortvec::analysis::normalize {

struct Normalization {
  Unit& unit;
  const Options& options;
  Facts facts;                                                 // on entry to the block
  std::function<bool(const Symbol*)> live_after;               // on leaving it, by any way
  std::vector<std::pair<Location, std::string_view>> applied;  // to be reported if the result is kept
  std::vector<Location> unrolled;                              // likewise

  void note(Location loop, std::string_view transform) { applied.emplace_back(loop, transform); }
};

// Gives the statements to put in place of a Do, or nothing to leave it. The facts hold just before it.
using LoopRewrite = std::function<std::optional<Block>(Stmt& loop, const Facts& facts)>;

// Offers every Do of a normalized block, inner ones first. True if any was replaced.
bool rewrite_loops(Block& block, const Facts& facts, const LoopRewrite& rewrite);

// Moves into new variables each bound that is not plain, or that the loop changes. Gives their assignments.
Block freeze_bounds(Stmt& loop, Unit& unit);

}  // namespace fortvec::analysis::normalize
