// The dependences that concern one loop: those it carries, and those within one of its iterations.
#pragma once

#include <optional>
#include <vector>

#include "analysis/dependence/addresses.hpp"
#include "analysis/dependence/dependence.hpp"
#include "analysis/dependence/loop_body.hpp"
#include "analysis/dependence/surroundings.hpp"

namespace fortvec::analysis::dependence {

struct Edge {
  int source = 0;  // accesses
  int sink = 0;
  DependenceKind kind = DependenceKind::True;
  bool carried = false;
  std::optional<int64_t> distance;  // in iterations, where constant
  std::vector<LoopRelation> inner;  // for a carried edge: the inner loops around both ends
};

struct EdgeOptions {
  // Without it, a scalar is tested only against other variables that share its storage.
  bool with_scalars = false;
  // Whether to rely on what can be tested on entry, such as an increment not being zero.
  bool may_assume = false;
};

struct Edges {
  std::vector<Edge> edges;
  std::vector<Assumption> assumptions;
};

// `around` is where the loop stands. Ends that share an inner loop get only carried edges: the rest are that
// loop's concern. Nothing if there are too many pairs to test.
std::optional<Edges> find_edges(const LoopBody& body, const Surroundings& around, EdgeOptions options);

DependenceKind kind_of(const Access& source, const Access& sink);

}  // namespace fortvec::analysis::dependence
