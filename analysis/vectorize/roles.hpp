// What each scalar of a loop would be in vector form, judged by how it is used.
#pragma once

#include <vector>

#include "analysis/dependence/edges.hpp"
#include "analysis/vectorize/place.hpp"

namespace fortvec::analysis::vectorize {

enum class Role : uint8_t {
  Private,
  Reduction,
  Extremum,
  Companion,
  Counter,
  Carried,    // its value passes from one iteration to the next in any other way
  DeadIndex,  // of inner loops, and never read outside them
  LiveIndex,  // the same, but for being read after the loop
  Tied,       // every statement that uses it must run serially
};

struct ScalarUse {
  Role role = Role::Private;
  std::vector<int> updates;        // the sites of a Reduction's or an Extremum's statements
  const Symbol* leader = nullptr;  // of a Companion
};

// The site of `k = k + 1`, if that is the scalar's only store and lies under an If, in no inner loop.
std::optional<int> increment_site(const dependence::LoopBody& body, const dependence::Scalar& scalar);

// In the order of `body.scalars`.
std::vector<ScalarUse> find_roles(const dependence::LoopBody& body,
                                  const std::vector<dependence::Edge>& edges, const Place& place);

}  // namespace fortvec::analysis::vectorize
