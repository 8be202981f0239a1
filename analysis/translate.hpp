// The translator: Allen and Kennedy's passes over a whole program.
#pragma once

#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "analysis/options.hpp"
#include "analysis/remarks.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis {

// What a unit, with all that it calls, may do outside itself.
struct UnitEffects {
  std::vector<const Storage*> written;  // its own dummies, and COMMON blocks
  bool calls_unknown = false;           // so any COMMON block may be written
  // Dummies that may overlap each other or a COMMON block. An INTEGER or LOGICAL scalar dummy is taken not to
  // overlap data of another type, unless a call in sight says that it does.
  std::vector<std::pair<const Storage*, const Storage*>> may_overlap;
};

// A call that passes overlapping storage to a procedure whose loops were rewritten as if it could not.
struct OverlappingCall {
  Location location;
  std::string callee;
  std::string first;   // a dummy's name
  std::string second;  // another's, or a COMMON block's between slashes
};

struct Translation {
  std::unordered_map<const Unit*, UnitEffects> effects;
  std::vector<UnitRemarks> remarks;                // in the order of the units; empty unless asked for
  std::vector<OverlappingCall> overlapping_calls;  // only for printing, where no guard covers them
};

// Rewrites `units` in place. Guarantees that loop nests worth transforming are Nests, that scalars which may
// be read before they are set are Remembered and, unless the result is for printing, that neither array
// syntax nor a statement function is left (see expand_array_syntax).
Translation translate(Program& program, const std::vector<Unit*>& units, const Options& options,
                      bool with_remarks);

}  // namespace fortvec::analysis
