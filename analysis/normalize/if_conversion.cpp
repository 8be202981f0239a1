#include "analysis/normalize/if_conversion.hpp"

#include <array>
#include <bit>

#include "analysis/dependence/stores.hpp"
#include "analysis/normalize/branch_graph.hpp"
#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"

namespace fortvec::analysis::normalize {
namespace {

using Graph = std::vector<BranchNode>;

constexpr int kMostBranchVariables = 64;

// A function of up to six branch variables: bit m is its value where the bits of m are theirs.
using TruthTable = uint64_t;
constexpr TruthTable kAlways = ~TruthTable{0};
constexpr std::array<TruthTable, 6> kVariableTables = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC,
                                                       0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00,
                                                       0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

bool has_bit(unsigned bits, size_t position) { return ((bits >> position) & 1) != 0; }

// Where the variables in `fixed` have the values that they have in `minterm`.
TruthTable cube(unsigned minterm, unsigned fixed) {
  TruthTable table = kAlways;
  for (size_t v = 0; v < kVariableTables.size(); ++v) {
    if (has_bit(fixed, v)) table &= has_bit(minterm, v) ? kVariableTables[v] : ~kVariableTables[v];
  }
  return table;
}

// A sum of prime implicants: each uncovered minterm sheds literals for as long as it still implies the
// function.
ExprRef simplest_guard(TruthTable function, const std::vector<ExprRef>& variables) {
  ExprRef sum = logical_constant(false);
  for (TruthTable uncovered = function; uncovered != 0;) {
    const unsigned minterm = std::countr_zero(uncovered);
    unsigned fixed = (1U << variables.size()) - 1;
    ExprRef product = logical_constant(true);
    for (size_t v = 0; v < variables.size(); ++v) {
      if ((cube(minterm, fixed & ~(1U << v)) & ~function) == 0) {
        fixed &= ~(1U << v);
      } else {
        product = binary(Op::And, product, has_bit(minterm, v) ? variables[v] : negation(variables[v]));
      }
    }
    sum = binary(Op::Or, sum, product);
    uncovered &= ~cube(minterm, fixed);
  }
  return sum;
}

// Lays out the nodes between a branch and its join one after another, each under its guard.
class GuardedRegion {
 public:
  GuardedRegion(const Graph& graph, Unit& unit, Block& out) : graph_(graph), unit_(unit), out_(out) {}

  bool emit(int start) {
    const int join = graph_[start].join;
    const int branches = count_branches(start);
    if (branches > kMostBranchVariables) return false;
    minimise_ = branches <= static_cast<int>(kVariableTables.size());
    guards_.resize(join + 1);
    branch(graph_[start], {kAlways, logical_constant(true)});
    for (int n = start + 1; n < join; ++n) {
      if (!guards_[n].condition) continue;
      const BranchNode& node = graph_[n];
      const Guard guard{guards_[n].table, settle(guards_[n], graph_[start].location)};
      for (const Stmt& stmt : node.statements) is_exit(stmt) ? add_exit(stmt, guard) : add(stmt, guard);
      node.condition ? branch(node, guard) : reach(node.next, guard);
    }
    return true;
  }

 private:
  struct Guard {
    TruthTable table = 0;
    ExprRef condition;  // null until some edge leads to the node
  };

  int count_branches(int start) const {
    std::vector<bool> reached(graph_.size());
    reached[start] = true;
    int count = 0;
    for (int n = start; n < graph_[start].join; ++n) {
      if (!reached[n]) continue;
      reached[graph_[n].taken] = reached[graph_[n].next] = true;
      count += graph_[n].condition ? 1 : 0;
    }
    return count;
  }

  // With too many variables to minimise, each guard gets a variable of its own, so the cost stays linear.
  ExprRef settle(const Guard& guard, Location location) {
    if (minimise_) return simplest_guard(guard.table, variables_);
    if (guard.condition->operands.empty()) return guard.condition;
    const Symbol* flag = unit_.new_variable("guard", kLogical);
    out_.push_back(set_scalar(flag, guard.condition, location));
    return variable(flag);
  }

  void reach(int n, const Guard& edge) {
    Guard& guard = guards_[n];
    guard.table |= edge.table;
    guard.condition = guard.condition ? binary(Op::Or, guard.condition, edge.condition) : edge.condition;
  }

  void add(Stmt stmt, const Guard& guard) {
    if (logical_value(guard.condition) == true) return out_.push_back(std::move(stmt));
    const If* open = out_.empty() ? nullptr : out_.back().as<If>();
    if (open == nullptr || open->condition != guard.condition || is_exit(out_.back()))
      out_.push_back({stmt.location, If{guard.condition}});
    out_.back().as<If>()->then_block.push_back(std::move(stmt));
  }

  // A variable that is true where the guard and the condition both are. The condition is not evaluated
  // elsewhere.
  ExprRef evaluate(const ExprRef& condition, const Guard& guard, Location location) {
    const Symbol* flag = unit_.new_variable("br", kLogical);
    if (logical_value(guard.condition) != true)
      out_.push_back(set_scalar(flag, logical_constant(false), location));
    add(set_scalar(flag, condition, location), guard);
    return variable(flag, location);
  }

  void add_exit(Stmt exit, const Guard& guard) {
    ExprRef& condition = exit.as<If>()->condition;
    condition = dependence::cannot_fault(condition) ? binary(Op::And, guard.condition, condition)
                                                    : evaluate(condition, guard, exit.location);
    out_.push_back(std::move(exit));
  }

  void branch(const BranchNode& node, const Guard& guard) {
    const ExprRef flag = evaluate(node.condition, guard, node.location);
    const TruthTable holds = minimise_ ? kVariableTables[variables_.size()] : 0;
    variables_.push_back(flag);
    reach(node.taken, {guard.table & holds, flag});
    reach(node.next, {guard.table & ~holds, binary(Op::And, guard.condition, negation(flag))});
  }

  const Graph& graph_;
  Unit& unit_;
  Block& out_;
  std::vector<Guard> guards_;
  std::vector<ExprRef> variables_;
  bool minimise_ = false;
};

// The block IF for the branch that ends node `n`. Nothing if its arms share a node or hold an exit.
std::optional<Stmt> nested_if(const Graph& graph, int n, std::vector<bool>& placed) {
  const BranchNode& node = graph[n];
  const auto fill = [&](int at, Block& arm) {
    for (; at != node.join; at = graph[at].join) {
      if (placed[at] || has_exit(graph[at].statements)) return false;
      placed[at] = true;
      append(arm, graph[at].statements);
      if (!graph[at].condition) continue;
      std::optional<Stmt> inner = nested_if(graph, at, placed);
      if (!inner) return false;
      arm.push_back(std::move(*inner));
    }
    return true;
  };
  If branch{node.taken <= node.next ? node.condition : negation(node.condition)};
  if (!fill(std::min(node.taken, node.next), branch.then_block)) return {};
  if (!fill(std::max(node.taken, node.next), branch.else_block)) return {};
  return Stmt{node.location, std::move(branch)};
}

}  // namespace

bool convert_branches(Block& body, Unit& unit) {
  std::optional<Graph> graph = build_branch_graph(std::move(body), unit);
  if (!graph) return false;
  body = {};
  std::vector<bool> placed(graph->size());
  for (size_t n = 0; n + 1 < graph->size(); n = (*graph)[n].join) {
    append(body, std::move((*graph)[n].statements));
    if (!(*graph)[n].condition) continue;
    if (std::optional<Stmt> branch = nested_if(*graph, n, placed)) {
      body.push_back(std::move(*branch));
    } else if (!GuardedRegion(*graph, unit, body).emit(n)) {
      return false;
    }
  }
  return true;
}

}  // namespace fortvec::analysis::normalize
