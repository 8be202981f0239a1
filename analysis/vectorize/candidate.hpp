// One way of writing a loop, with its dependence graph and the order in which it would run as a vector loop.
//
// The nodes of the graph are the statements of the body; an If or an inner loop is one node. The paper's
// recursion over levels is the driver's recursion over loops, innermost first.
#pragma once

#include <memory>
#include <vector>

#include "analysis/dependence/edges.hpp"
#include "analysis/vectorize/place.hpp"
#include "analysis/vectorize/roles.hpp"

namespace fortvec::analysis::vectorize {

struct PiBlock {
  std::vector<int> nodes;
  bool cyclic = false;
};

struct Schedule {
  std::vector<PiBlock> blocks;  // in the order in which they run
  std::vector<int> block_of;    // for each node
  // For each scalar. One whose idiom lies on a cycle is Carried here.
  std::vector<Role> roles;
  // The dependences through memory and scalars, but for the excused.
  std::vector<dependence::Edge> arcs;
  // Those carried arcs within a π-block that run against the order of lockstep.
  std::vector<int> obstacles;
  int64_t serial_work = 0;  // of the cyclic blocks; zero only if there is none

  bool is_cyclic(int node) const { return blocks[block_of[node]].cyclic; }
};

struct Candidate {
  Stmt stmt;
  dependence::LoopBody body;
  std::vector<dependence::Edge> edges;  // through memory
  std::vector<dependence::Assumption> assumptions;
  std::vector<ScalarUse> uses;
  Schedule schedule;

  std::vector<std::string_view> transforms;  // that made it
  int64_t safe_length = 0;
  ExprRef version;  // where the excused dependences do not arise; null for always

  const Do& loop() const { return *stmt.as<Do>(); }
  bool is_whole() const { return schedule.serial_work == 0; }
  int node_of(int access) const { return body.site_of(access).node; }
  int block_of(int access) const { return schedule.block_of[node_of(access)]; }
};

// Null if the loop is too large. The body points into `stmt`, so a Candidate stays where it is made.
std::unique_ptr<Candidate> analyse(Stmt loop, const Place& place);

// `edges` are the candidate's own, or some of them.
Schedule make_schedule(const Candidate& candidate, std::vector<dependence::Edge> edges,
                       const Workspace& workspace);

// Whether lockstep cannot enter the inner loop at this site: its bounds vary, or it has a serial part.
bool has_varying_bounds(const dependence::LoopBody& body, const dependence::Site& site);
bool has_serial_part(const Do& loop);

// In its own expressions.
bool uses_characters(const Stmt& stmt);

// A rough count of the arithmetic, where an addition is 1. Subscripts are free.
int work_of(const ExprRef& expr);

}  // namespace fortvec::analysis::vectorize
