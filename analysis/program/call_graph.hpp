// Who calls whom.
#pragma once

#include <unordered_map>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::analysis {

// The entry that a call of `procedure` reaches; null if the program does not define it.
const Entry* entry_of(const Symbol& procedure);

struct CallSite {
  const Unit* caller = nullptr;
  Location location;
  const Entry* entry = nullptr;
  std::vector<ExprRef> arguments;
};

struct Callers {
  std::vector<CallSite> sites;
  bool unknown = false;  // the unit is passed as an argument, so there may be other calls
};

struct CallGraph {
  std::vector<Unit*> bottom_up;  // callees first, except round a cycle
  std::unordered_map<const Unit*, Callers> callers;
};

CallGraph build_call_graph(const std::vector<Unit*>& units);

}  // namespace fortvec::analysis
