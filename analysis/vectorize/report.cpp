#include "analysis/vectorize/report.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <tuple>

#include "analysis/reasons.hpp"
#include "analysis/vectorize/idioms.hpp"
#include "frontend/print.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Edge;
using dependence::LoopBody;
using dependence::Site;

DependenceRemark describe(const Reference& source, const Reference& sink, DependenceKind kind, int level,
                          std::optional<int64_t> distance) {
  return {source.stmt->location,
          sink.stmt->location,
          source.expr->symbol->name,
          to_text(source.expr),
          to_text(sink.expr),
          kind,
          level,
          level == 0 ? std::nullopt : distance};
}

DependenceRemark describe(const Edge& arc, const LoopBody& body, int depth) {
  const auto end = [&](int access) {
    return Reference{body.site_of(access).stmt, body.accesses[access].expr};
  };
  return describe(end(arc.source), end(arc.sink), arc.kind, arc.carried ? depth : 0, arc.distance);
}

// The obstacle that is hardest to get round: a true dependence if there is one, and the shortest.
const Edge& worst_obstacle(const Schedule& schedule) {
  const auto rank = [&](int number) {
    const Edge& arc = schedule.arcs[number];
    return std::tuple(arc.kind != DependenceKind::True, !arc.distance, arc.distance.value_or(0));
  };
  return schedule.arcs[*std::min_element(schedule.obstacles.begin(), schedule.obstacles.end(),
                                         [&](int left, int right) { return rank(left) < rank(right); })];
}

// A scalar that is set only now and then is a recurrence, even if no fetch comes before its store.
std::optional<Edge> conditional_carry(const Candidate& candidate) {
  for (size_t i = 0; i < candidate.uses.size(); ++i) {
    const std::vector<int>& accesses = candidate.body.scalars[i].accesses;
    const auto is_store = [&](int access) { return candidate.body.accesses[access].is_store; };
    const auto store = std::find_if(accesses.begin(), accesses.end(), is_store);
    const auto fetch = std::find_if_not(accesses.begin(), accesses.end(), is_store);
    if (candidate.uses[i].role == Role::Carried && candidate.schedule.is_cyclic(candidate.node_of(*store))) {
      return Edge{*store, *fetch, DependenceKind::True, true, 1};
    }
  }
  return std::nullopt;
}

// The obstacle, then the shortest way from its sink back to its source.
std::vector<const Edge*> cycle_through(const Edge& obstacle, const Candidate& candidate) {
  const int start = candidate.node_of(obstacle.sink);
  std::vector<std::vector<const Edge*>> leaving(candidate.loop().body.size());
  for (const Edge& arc : candidate.schedule.arcs) leaving[candidate.node_of(arc.source)].push_back(&arc);
  std::vector<const Edge*> reached_by(leaving.size());
  for (std::deque<int> queue{start}; !queue.empty(); queue.pop_front()) {
    for (const Edge* arc : leaving[queue.front()]) {
      const int next = candidate.node_of(arc->sink);
      if (next == start || reached_by[next] != nullptr) continue;
      reached_by[next] = arc;
      queue.push_back(next);
    }
  }
  std::vector<const Edge*> cycle{&obstacle};
  for (const Edge* arc = reached_by[candidate.node_of(obstacle.source)]; arc != nullptr;
       arc = reached_by[candidate.node_of(arc->source)]) {
    cycle.insert(cycle.begin() + 1, arc);
  }
  return cycle;
}

bool is_indirect(const Expr& element, const LoopBody& body) {
  bool indirect = false;
  for (const ExprRef& subscript : element.operands) {
    dependence::for_each_fetch(subscript, [&](const ExprRef& fetched) {
      const dependence::Scalar* scalar = body.find_scalar(fetched->symbol);
      indirect |=
          fetched->op == Op::Element ? body.stores.changes(fetched) : scalar != nullptr && !scalar->is_index;
    });
  }
  return indirect;
}

const Reason& reason_for(const Edge& obstacle, const LoopBody& body, const Options& options) {
  const ExprRef& source = body.accesses[obstacle.source].expr;
  const ExprRef& sink = body.accesses[obstacle.sink].expr;
  if (source->symbol != sink->symbol && (source->op == Op::Variable || sink->op == Op::Variable))
    return reason::kSharedStorage;
  if (!obstacle.distance && (is_indirect(*source, body) || is_indirect(*sink, body)))
    return reason::kIndirectSubscript;
  // References that ignore the index meet in every iteration if in any, so no directive can help.
  const bool moves = mentions(source, body.loop->index) || mentions(sink, body.loop->index);
  if (!obstacle.distance && !same(source, sink) && moves) return reason::kUnknownDistance;
  if (obstacle.kind != DependenceKind::True) return reason::kOverwritten;
  const std::optional<Accumulation> sum = as_accumulation(*body.site_of(obstacle.source).stmt);
  const dependence::Scalar* scalar = body.find_scalar(source->symbol);
  const auto is_in_sum = [&](int access) {
    const std::optional<Accumulation> update = as_accumulation(*body.site_of(access).stmt);
    return update && same(update->target, source);
  };
  const bool is_only_summed = scalar != nullptr
                                  ? std::all_of(scalar->accesses.begin(), scalar->accesses.end(), is_in_sum)
                                  : body.site_of(obstacle.source).loops.empty();
  return sum && !sum->is_exact() && !options.fast_math && same(source, sink) && is_only_summed
             ? reason::kOrderedArithmetic
             : reason::kRecurrence;
}

void blame_structure(const Candidate& candidate, UnitRemarks* remarks) {
  const Location location = candidate.stmt.location;
  for (const Site& site : candidate.body.sites) {
    const auto* inner = site.stmt->as<Do>();
    if (inner != nullptr && has_varying_bounds(candidate.body, site))
      blame(remarks, location, reason::kVaryingBounds, inner->index->name);
    if (inner != nullptr && has_serial_part(*inner))
      blame(remarks, location, reason::kInnerRecurrence, inner->index->name);
    if (uses_characters(*site.stmt)) blame(remarks, location, reason::kCharacterData);
  }
  for (size_t i = 0; i < candidate.uses.size(); ++i) {
    const dependence::Scalar& scalar = candidate.body.scalars[i];
    if (candidate.uses[i].role != Role::Tied) continue;
    blame(remarks, location, scalar.is_index ? reason::kInnerIndexUsed : reason::kSharedStorage,
          scalar.symbol->name);
  }
}

std::vector<std::vector<Location>> pi_blocks_of(const Candidate& candidate) {
  std::vector<std::vector<Location>> blocks(candidate.schedule.blocks.size());
  for (const Site& site : candidate.body.sites) {
    if (site.stmt->is<Assign>())
      blocks[candidate.schedule.block_of[site.node]].push_back(site.stmt->location);
  }
  std::erase_if(blocks, [](const std::vector<Location>& block) { return block.empty(); });
  return blocks;
}

// `dims` is the number of vector loops around the block.
void count_dimensions(const Block& block, int dims, const Workspace& workspace) {
  UnitRemarks& remarks = *workspace.context().remarks;
  for (const Stmt& stmt : block) {
    int inner_dims = stmt.is<Recurrence>() ? dims - 1 : dims;
    if (const auto* assign = stmt.as<Assign>()) {
      const auto found = remarks.statements.find(stmt.location);
      if (found != remarks.statements.end() && !workspace.is_helper(assign->target->symbol)) {
        found->second.vector_dims = std::max(found->second.vector_dims, std::min(dims, found->second.depth));
      }
    } else if (const auto* loop = stmt.as<Do>(); loop != nullptr && loop->vector) {
      ++inner_dims;
      if (const auto found = remarks.loops.find(stmt.location); found != remarks.loops.end()) {
        const LoopStatus status = has_serial_part(*loop) ? LoopStatus::Partial : LoopStatus::Vector;
        found->second.status = found->second.status == LoopStatus::Partial ? LoopStatus::Partial : status;
      }
    }
    for_each_block(stmt, [&](const Block& inner) { count_dimensions(inner, inner_dims, workspace); });
  }
}

}  // namespace

void report_dependences(const Stmt& nest, const NestContext& context) {
  if (context.remarks == nullptr) return;
  const auto found = find_dependences(nest, context.known, PrivateScalars::All);
  if (!found) return;
  std::set<std::tuple<Location, Location, std::string, std::string, DependenceKind, int>> seen;
  for (const Dependence& each : *found) {
    if (each.source.expr->symbol->generated) continue;
    const std::optional<int64_t> distance =
        each.level == 0 ? std::nullopt : each.loops[each.level - 1].distance;
    DependenceRemark remark = describe(each.source, each.sink, each.kind,
                                       each.level == 0 ? 0 : each.level + context.outer_depth, distance);
    if (seen.emplace(remark.from, remark.to, remark.from_reference, remark.to_reference, remark.kind,
                     remark.level)
            .second) {
      context.remarks->dependences.push_back(std::move(remark));
    }
  }
}

void report_analysis(const Candidate& candidate, const Place& place) {
  UnitRemarks* remarks = place.workspace.context().remarks;
  if (remarks == nullptr) return;
  const auto found = remarks->loops.find(candidate.stmt.location);
  if (found == remarks->loops.end() || !found->second.pi_blocks.empty()) return;
  LoopRemark& remark = found->second;
  remark.pi_blocks = pi_blocks_of(candidate);
  const std::optional<Edge> worst = candidate.schedule.obstacles.empty() ? conditional_carry(candidate)
                                                                         : worst_obstacle(candidate.schedule);
  if (worst) {
    const Edge& obstacle = *worst;
    for (const Edge* arc : cycle_through(obstacle, candidate))
      remark.cycle.push_back(describe(*arc, candidate.body, remark.depth));
    blame(remarks, candidate.stmt.location, reason_for(obstacle, candidate.body, place.options()),
          remark.cycle[0].variable);
  }
  blame_structure(candidate, remarks);
}

void report_result(const Block& code, const std::vector<Note>& notes, const Workspace& workspace) {
  UnitRemarks* remarks = workspace.context().remarks;
  if (remarks == nullptr) return;
  count_dimensions(code, 0, workspace);
  for (const Note& each : notes) {
    const auto found = remarks->loops.find(each.loop);
    if (found != remarks->loops.end() && found->second.status != LoopStatus::Scalar)
      note(remarks, each.loop, each.transform);
  }
  for_each_stmt(code, [&](const Stmt& stmt) {
    const auto found = stmt.is<Do>() ? remarks->loops.find(stmt.location) : remarks->loops.end();
    if (found == remarks->loops.end()) return;
    LoopRemark& remark = found->second;
    if (remark.status != LoopStatus::Vector) {
      blame(remarks, stmt.location, reason::kOuterInstead);
      return;
    }
    remark.reason.clear();
    remark.advice.clear();
    remark.cycle.clear();
  });
}

}  // namespace fortvec::analysis::vectorize
