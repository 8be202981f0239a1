#include "analysis/vectorize/candidate.hpp"

#include <algorithm>

#include "analysis/reasons.hpp"
#include "analysis/vectorize/pi_blocks.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Edge;
using dependence::LoopBody;
using dependence::Scalar;
using dependence::Site;

constexpr int kDivisionWork = 4;
constexpr int kFunctionWork = 10;

// Whether a carried dependence holds if the statements keep their order. The two iterations may share a
// strip, so the rest of the direction vector must suffice: `<` at a serial loop does, `<` at a vector loop
// need not.
bool survives_lockstep(const Edge& edge, const LoopBody& body) {
  for (const LoopRelation& inner : edge.inner) {
    if ((inner.directions & kAfter) != 0) return false;
    if (inner.directions == kBefore && !inner.loop->vector) return true;
  }
  const int from = body.accesses[edge.source].site;
  const int to = body.accesses[edge.sink].site;
  return from < to || (from == to && edge.kind != DependenceKind::True);
}

// IVDEP vouches for what cannot be proved. A constant distance, or one element used throughout, is proof.
bool is_vouched_for(const Edge& edge, const LoopBody& body) {
  const ExprRef& source = body.accesses[edge.source].expr;
  const ExprRef& sink = body.accesses[edge.sink].expr;
  if (!edge.carried || edge.distance || survives_lockstep(edge, body)) return false;
  if (source->op != Op::Element || sink->op != Op::Element) return false;
  const auto varies = [&](const ExprRef& subscript) {
    bool found = false;
    dependence::for_each_fetch(subscript, [&](const ExprRef& fetched) {
      const Scalar* scalar = body.find_scalar(fetched->symbol);
      found |= body.stores.changes(fetched->symbol) && (scalar == nullptr || !scalar->is_index);
    });
    return found;
  };
  return !same(source, sink) || std::any_of(source->operands.begin(), source->operands.end(), varies);
}

class Scheduler {
 public:
  Scheduler(const Candidate& candidate, std::vector<Edge> edges)
      : candidate_(candidate), body_(candidate.body), memory_arcs_(edges.size()) {
    schedule_.arcs = std::move(edges);
    for (const ScalarUse& use : candidate.uses) schedule_.roles.push_back(use.role);
  }

  Schedule run(const Workspace& workspace) {
    do {
      build_graph();
      order_blocks();
    } while (demote_idioms_on_cycles());
    find_obstacles();
    for (const Site& site : body_.sites) {
      if (schedule_.is_cyclic(site.node)) schedule_.serial_work += site_work(site, workspace);
    }
    const auto is_cyclic = [](const PiBlock& block) { return block.cyclic; };
    schedule_.serial_work += std::any_of(schedule_.blocks.begin(), schedule_.blocks.end(), is_cyclic) ? 1 : 0;
    return std::move(schedule_);
  }

 private:
  int node_of(int access) const { return candidate_.node_of(access); }
  bool is_store(int access) const { return body_.accesses[access].is_store; }

  void build_graph() {
    const size_t nodes = body_.loop->body.size();
    graph_.assign(nodes, {});
    is_serial_.assign(nodes, false);
    schedule_.arcs.resize(memory_arcs_);
    for (const Edge& edge : schedule_.arcs) {
      const bool is_aliased_scalar = body_.accesses[edge.source].expr->op == Op::Variable ||
                                     body_.accesses[edge.sink].expr->op == Op::Variable;
      if (is_aliased_scalar) tie({edge.source, edge.sink});
      if (edge.carried && node_of(edge.source) == node_of(edge.sink) && !survives_lockstep(edge, body_)) {
        is_serial_[node_of(edge.source)] = true;
      }
    }
    for (const Site& site : body_.sites) {
      const auto* inner = site.stmt->as<Do>();
      if (inner != nullptr ? has_serial_part(*inner) || has_varying_bounds(body_, site)
                           : uses_characters(*site.stmt)) {
        is_serial_[site.node] = true;
      }
    }
    for (size_t i = 0; i < body_.scalars.size(); ++i) add_scalar(body_.scalars[i], schedule_.roles[i]);
    for (const Edge& arc : schedule_.arcs) graph_[node_of(arc.source)].push_back(node_of(arc.sink));
  }

  void add_scalar(const Scalar& scalar, Role role) {
    switch (role) {
      case Role::Private:
      case Role::Counter:
      case Role::LiveIndex: keep_order(scalar); break;
      case Role::Carried: carry(scalar); break;
      case Role::Tied: tie(scalar.accesses); break;
      default: break;
    }
  }

  void add_arc(int source, int sink, bool carried) {
    const DependenceKind kind = kind_of(body_.accesses[source], body_.accesses[sink]);
    if (carried || node_of(source) != node_of(sink)) {
      schedule_.arcs.push_back({source, sink, kind, carried, carried ? 1 : 0});
    }
  }

  // Each iteration has its own copy, so only the order within an iteration matters.
  void keep_order(const Scalar& scalar) {
    int last_store = -1;
    for (size_t i = 0; i < scalar.accesses.size(); ++i) {
      const int access = scalar.accesses[i];
      if (last_store >= 0) add_arc(scalar.accesses[last_store], access, false);
      if (!is_store(access)) continue;
      for (size_t fetch = last_store + 1; fetch < i; ++fetch) add_arc(scalar.accesses[fetch], access, false);
      last_store = static_cast<int>(i);
    }
  }

  // The stores come first, and every fetch takes a copy of what it would have seen. One plain store can be a
  // vector statement, whose result is shifted for the fetches before it.
  void carry(const Scalar& scalar) {
    std::vector<int> stores;
    std::copy_if(scalar.accesses.begin(), scalar.accesses.end(), std::back_inserter(stores),
                 [&](int access) { return is_store(access); });
    if (stores.size() > 1 || !body_.site_of(stores[0]).guards.empty()) tie(stores);
    int latest = stores.back();
    for (const int access : scalar.accesses) {
      if (is_store(access)) {
        latest = access;
        continue;
      }
      add_arc(latest, access, access < latest);
      if (node_of(access) == node_of(latest)) is_serial_[node_of(access)] = true;
    }
  }

  void tie(const std::vector<int>& accesses) {
    for (size_t i = 0; i < accesses.size(); ++i) {
      graph_[node_of(accesses[i])].push_back(node_of(accesses[(i + 1) % accesses.size()]));
      is_serial_[node_of(accesses[i])] = true;
    }
  }

  void order_blocks() {
    schedule_.blocks.clear();
    schedule_.block_of.resize(graph_.size());
    for (std::vector<int>& nodes : find_pi_blocks(graph_)) {
      for (const int node : nodes) schedule_.block_of[node] = static_cast<int>(schedule_.blocks.size());
      const bool cyclic = nodes.size() > 1 || is_serial_[nodes[0]];
      schedule_.blocks.push_back({std::move(nodes), cyclic});
    }
  }

  bool demote_idioms_on_cycles() {
    bool demoted = false;
    for (size_t i = 0; i < body_.scalars.size(); ++i) {
      Role& role = schedule_.roles[i];
      if (role != Role::Reduction && role != Role::Extremum && role != Role::Counter &&
          role != Role::Companion)
        continue;
      const std::vector<int>& accesses = body_.scalars[i].accesses;
      if (std::any_of(accesses.begin(), accesses.end(),
                      [&](int access) { return schedule_.is_cyclic(node_of(access)); })) {
        role = role == Role::Companion ? Role::Private : Role::Carried;
        demoted = true;
      }
    }
    return demoted;
  }

  void find_obstacles() {
    for (size_t i = 0; i < schedule_.arcs.size(); ++i) {
      const Edge& arc = schedule_.arcs[i];
      const int from = node_of(arc.source);
      if (!arc.carried || !schedule_.is_cyclic(from)) continue;
      if (schedule_.block_of[from] == schedule_.block_of[node_of(arc.sink)] &&
          !survives_lockstep(arc, body_)) {
        schedule_.obstacles.push_back(static_cast<int>(i));
      }
    }
  }

  static int64_t site_work(const Site& site, const Workspace& workspace) {
    int64_t work = 0;
    if (const auto* assign = site.stmt->as<Assign>()) {
      work = work_of(assign->value) + (workspace.is_helper(assign->target->symbol) ? 0 : 1);
    } else if (const auto* test = site.stmt->as<If>()) {
      work = work_of(test->condition);
    }
    return work << (3 * std::min<size_t>(site.loops.size(), 8));
  }

  const Candidate& candidate_;
  const LoopBody& body_;
  size_t memory_arcs_;
  Schedule schedule_;
  Graph graph_;
  std::vector<bool> is_serial_;  // the node cannot run in lockstep, whatever the rest of the graph
};

}  // namespace

bool uses_characters(const Stmt& stmt) {
  const auto is_text = [](const Expr& node) { return node.type.is(Category::Character); };
  return any_expr(stmt, [&](const ExprRef& expr) { return any_node(expr, is_text); });
}

int work_of(const ExprRef& expr) {
  if (!expr || expr->operands.empty() || expr->op == Op::Element) return 0;
  int work = 1;
  if (expr->op == Op::Parentheses) work = 0;
  if (expr->op == Op::Divide || expr->op == Op::Sqrt || expr->op == Op::Mod) work = kDivisionWork;
  if ((expr->op >= Op::Exp && expr->op <= Op::Hypot) ||
      (expr->op == Op::Power && !expr->operands[1]->type.is(Category::Integer))) {
    work = kFunctionWork;
  }
  for (const ExprRef& operand : expr->operands) work += work_of(operand);
  return work;
}

bool has_varying_bounds(const LoopBody& body, const Site& site) {
  const Do& inner = *site.stmt->as<Do>();
  bool varies = false;
  for (const ExprRef& bound : {inner.first, inner.last, inner.step}) {
    dependence::for_each_fetch(bound, [&](const ExprRef& fetched) {
      const auto is_index = [&](const Do* loop) { return loop->index == fetched->symbol; };
      varies |= body.stores.changes(fetched->symbol) &&
                std::none_of(site.loops.begin(), site.loops.end(), is_index);
    });
  }
  return varies;
}

bool has_serial_part(const Do& loop) {
  return std::any_of(loop.body.begin(), loop.body.end(),
                     [](const Stmt& stmt) { return stmt.is<Recurrence>(); });
}

Schedule make_schedule(const Candidate& candidate, std::vector<Edge> edges, const Workspace& workspace) {
  return Scheduler(candidate, std::move(edges)).run(workspace);
}

std::unique_ptr<Candidate> analyse(Stmt loop, const Place& place) {
  auto candidate = std::make_unique<Candidate>();
  candidate->stmt = std::move(loop);
  std::optional<LoopBody> body = dependence::scan_loop(candidate->loop());
  if (!body) return nullptr;
  candidate->body = std::move(*body);
  std::optional<dependence::Edges> found = find_edges(candidate->body, place.around, {.may_assume = true});
  if (!found) return nullptr;
  candidate->edges = std::move(found->edges);
  candidate->assumptions = std::move(found->assumptions);
  if (candidate->loop().directive == LoopDirective::IgnoreDependences &&
      std::erase_if(candidate->edges,
                    [&](const Edge& edge) { return is_vouched_for(edge, candidate->body); }) > 0) {
    candidate->transforms.push_back(transform::kIgnoredDependences);
  }
  candidate->uses = find_roles(candidate->body, candidate->edges, place);
  candidate->schedule = make_schedule(*candidate, candidate->edges, place.workspace);
  return candidate;
}

}  // namespace fortvec::analysis::vectorize
