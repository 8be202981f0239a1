// What makes a DO loop an array operation.
//
// A vector loop is a group of array statements that has not been pulled apart. It promises two things.
//  1. It is still a correct serial DO loop, exit value of the index included.
//  2. Its iterations may run in lockstep, in strips of any width up to `safe_length`: each statement of the
//     body runs for all iterations of the strip, fetching before it stores and storing in iteration order,
//     before the next statement starts. Inner loops are entered once a strip. This holds for any mix of
//     widths over nested vector loops.
// At full width, that is the Fortran 8x that `translate` prints; at the machine's width it is the fused
// strip loop that runs. Expanded scalars stay scalars here, with one value for each iteration.
//
// The body holds only: Assign to a numeric or logical scalar or element, with no Call in it; If, as a mask;
// Do with integer bounds that do not vary with this loop (its index is no LaneScalar); and Recurrence.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "frontend/expr.hpp"

namespace fortvec {

enum class ScalarRole : uint8_t {
  // Every read sees a value set earlier in the same iteration, or none reads it.
  Private,
  // Set once, outside any If, inner loop or Recurrence. The body opens with `previous = s`, and apart from
  // that reads s and `previous` only after s is set. In lockstep the opening statement is skipped: `previous`
  // is s shifted by one iteration.
  WrapAround,
  // Appears only in `s = s op x`, with s the first operand and the same op throughout: Add or Subtract,
  // Multiply, Min, Max, And, Or, BitAnd, BitOr or BitXor. May be reordered.
  Reduction,
  // Appears only in `IF (x relop s) THEN; s = x; companions; END IF`, where x does not use s, the Ifs around
  // it do not either, and relop is Less, LessEqual, Greater or GreaterEqual. Ties and NaN are as in serial.
  Extremum,
  // Assigned only beside the Extremum `leader`, and never read in the loop.
  Companion,
  // An integer set only by one `k = k + 1`, under an If, outside any inner loop: compress and expand.
  Counter,
};

// A WrapAround that the scheduler has made of a recurrence. One statement, which may be an IF, updates it
// between `previous = s` and `s = s`. It adds to it, or else sets it, from values that owe it nothing.
enum class Scan : uint8_t { None, Sum, Latest };

struct LaneScalar {
  const Symbol* symbol = nullptr;
  ScalarRole role = ScalarRole::Private;
  bool live_after = true;            // must hold its serial value after the loop
  const Symbol* leader = nullptr;    // of a Companion
  const Symbol* previous = nullptr;  // of a WrapAround; listed too, as a Private
  Scan scan = Scan::None;
};

// Other strips, for a run that is too long for the caches.
struct Streaming {
  int lanes = 1;
  ExprRef columns;              // INTEGER*8: how many runs follow one another through memory; null for one
  int64_t least_trips = 0;      // of all those runs together
  std::vector<ExprRef> filled;  // the stored elements that are written past the caches
  bool prefetches = false;
};

// How the machine runs a vector loop. The translator leaves it at width one; ir/schedule fills it in.
struct StripShape {
  int lanes = 1;            // iterations in one register
  int copies = 1;           // registers, or with one lane scalar iterations, in flight together
  bool descending = false;  // lane 0 holds the last iteration, so that a backward walk needs no reversal
  ExprRef aligned;          // an element whose accesses a short first strip brings into line; may be null

  bool is_inner = false;  // a loop around it soon comes back to what it stored
  bool is_alone = false;  // no other loop of its nest has lanes, so none loads its stores in wider strips
  int shortest = 0;       // if above zero, a loop with fewer iterations runs serially
  bool ends_serially = false;  // the last iterations, at least one, run serially
  // Of a jammed loop, if above zero: it runs serially when its lone inner loop is longer than this.
  int longest_jammed_run = 0;
  bool in_turn = false;           // each copy runs the whole body before the next does
  bool alternates_roots = false;  // every second copy finds its square roots without the divider
  std::optional<Streaming> streaming;

  bool is_serial() const { return lanes == 1 && copies == 1; }
};

struct VectorPlan {
  // Every scalar that the body assigns, but for inner DO indices and those used only inside one Recurrence.
  std::vector<LaneScalar> scalars;
  int64_t safe_length = 0;  // the threshold of a lagged recurrence; 0 for no limit
  // A search stores nothing: it assigns Private scalars, then ends with `IF (found) GO TO label`, the label
  // being just after the loop. Only the index is live afterwards. Elements past the find may not exist.
  bool search = false;
  StripShape shape;
};

}  // namespace fortvec
