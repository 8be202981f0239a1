#include "analysis/vectorize/break_recurrences.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "analysis/conditions.hpp"
#include "analysis/vectorize/idioms.hpp"
#include "analysis/vectorize/masks.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Edge;
using dependence::LoopBody;
using dependence::Scalar;
using dependence::Site;

// Less than this is hidden by the recurrence's own latency.
constexpr int kLeastWorkToSplit = 2;
constexpr int kTallestRegrouped = 64;

void rename(Stmt& stmt, const Symbol* from, const Symbol* to) {
  update_exprs(stmt, [&](ExprRef& expr) { expr = substitute(expr, from, variable(to)); });
  if (auto* loop = stmt.as<Do>(); loop != nullptr && loop->vector) {
    for (LaneScalar& lane : loop->vector->scalars) {
      for (const Symbol** name : {&lane.symbol, &lane.leader}) *name = *name == from ? to : *name;
    }
  }
  update_blocks(stmt, [&](Block& block) {
    for (Stmt& inner : block) rename(inner, from, to);
  });
}

// The nodes that give the scalar a value which owes nothing to its old one.
std::vector<int> fresh_starts(const Scalar& scalar, const LoopBody& body) {
  std::vector<int> nodes;
  for (const int access : scalar.accesses) {
    const Site& site = body.site_of(access);
    if (body.accesses[access].is_store && site.guards.empty() && site.stmt->is<Assign>() &&
        !mentions(site.stmt->as<Assign>()->value, scalar.symbol)) {
      nodes.push_back(site.node);
    }
  }
  return nodes;
}

void advance(Block& block, const Symbol* counter) {
  const auto increment = std::find_if(block.begin(), block.end(), [&](const Stmt& stmt) {
    return stmt.is<Assign>() && stmt.as<Assign>()->target->symbol == counter;
  });
  if (increment == block.end()) {
    for (Stmt& stmt : block) update_blocks(stmt, [&](Block& inner) { advance(inner, counter); });
    return;
  }
  Block before(block.begin(), increment);
  substitute(before, counter, binary(Op::Subtract, variable(counter), integer_constant(1, counter->type)));
  std::rotate(block.begin(), increment, increment + 1);
  std::move(before.begin(), before.end(), block.begin() + 1);
}

// Replaces the fetches of an element that follow its store in the same block, while nothing may change it.
void forward(Block& block, size_t store) {
  const Assign stored = *block[store].as<Assign>();
  const auto replace = [&](const ExprRef& node) {
    return same(node, stored.target) ? stored.value : nullptr;
  };
  for (size_t i = store + 1; i < block.size() && block[i].is<Assign>(); ++i) {
    Assign& next = *block[i].as<Assign>();
    next.value = rewrite(next.value, replace);
    dependence::Stores stores;
    stores.add(block[i]);
    if (stores.changes(stored.target)) return;
  }
}

void forward_held_values(Block& block, const Workspace& workspace) {
  for (size_t i = 0; i < block.size(); ++i) {
    const auto* assign = block[i].as<Assign>();
    if (assign == nullptr || assign->target->op != Op::Element || assign->value->op != Op::Variable) continue;
    const std::vector<ExprRef>& subscripts = assign->target->operands;
    dependence::Stores stores;
    stores.add(block[i]);
    const auto is_changed = [&](const ExprRef& subscript) { return stores.changes(subscript); };
    if (workspace.is_helper(assign->value->symbol) &&
        std::none_of(subscripts.begin(), subscripts.end(), is_changed)) {
      forward(block, i);
    }
  }
}

void add_conjuncts(const ExprRef& condition, std::vector<ExprRef>& terms) {
  const ExprRef bare = without_parentheses(condition);
  if (bare->op != Op::And) return terms.push_back(bare);
  for (const ExprRef& operand : bare->operands) add_conjuncts(operand, terms);
}

// What to take out of one statement, into temporaries just before it.
struct Cut {
  std::vector<ExprRef> parts;
  bool value = false;
  ExprRef regrouped;  // stands for the assigned value, if not null
};
using Cuts = std::map<const Stmt*, Cut>;

class Cutter {
 public:
  Cutter(const Candidate& candidate, const Cuts& cuts, Workspace& workspace)
      : candidate_(candidate), cuts_(cuts), workspace_(workspace) {}

  std::optional<Block> cut_body() {
    if (cuts_.empty()) return std::nullopt;
    Block out;
    const Block& body = candidate_.loop().body;
    for (size_t node = 0; node < body.size(); ++node) {
      Block pieces;
      cut(body[node], pieces);
      for (Stmt& piece : pieces) {
        if (candidate_.schedule.is_cyclic(static_cast<int>(node))) {
          split_branches(std::move(piece), candidate_.body.stores, workspace_, out);
        } else {
          out.push_back(std::move(piece));
        }
      }
    }
    return out;
  }

 private:
  void cut(const Stmt& stmt, Block& out) {
    const auto found = cuts_.find(&stmt);
    const Cut& here = found == cuts_.end() ? nothing_ : found->second;
    const auto without_parts = [&](const ExprRef& expr) {
      return take_parts(expr, here, stmt.location, out);
    };
    if (const auto* test = stmt.as<If>()) {
      If copy{without_parts(test->condition)};
      for (const Stmt& inner : test->then_block) cut(inner, copy.then_block);
      for (const Stmt& inner : test->else_block) cut(inner, copy.else_block);
      forward_held_values(copy.then_block, workspace_);
      forward_held_values(copy.else_block, workspace_);
      out.push_back({stmt.location, std::move(copy)});
    } else if (const auto* assign = stmt.as<Assign>(); assign != nullptr && found != cuts_.end()) {
      ExprRef value = without_parts(here.regrouped ? here.regrouped : assign->value);
      if (here.value) value = hold(value, stmt.location, out);
      out.push_back(assignment(assign->target, value, stmt.location));
    } else {
      out.push_back(stmt);
    }
  }

  ExprRef take_parts(const ExprRef& expr, const Cut& cut, Location location, Block& out) {
    std::vector<ExprRef> held(cut.parts.size());
    return rewrite(expr, [&](const ExprRef& node) -> ExprRef {
      for (size_t i = 0; i < held.size(); ++i) {
        if (!same(node, cut.parts[i])) continue;
        if (!held[i]) held[i] = hold(without_parentheses(node), location, out);
        return held[i];
      }
      return nullptr;
    });
  }

  ExprRef hold(const ExprRef& value, Location location, Block& out) {
    ExprRef temporary = variable(workspace_.new_helper("t", value->type), location);
    out.push_back(assignment(temporary, value, location));
    return temporary;
  }

  const Candidate& candidate_;
  const Cuts& cuts_;
  Workspace& workspace_;
  const Cut nothing_;
};

// For each access: whether its value may come from its own π-block.
std::vector<bool> fed_by_own_block(const Candidate& candidate) {
  std::vector<bool> fed(candidate.body.accesses.size());
  for (const Edge& edge : candidate.edges) {
    if (edge.kind == DependenceKind::True &&
        candidate.block_of(edge.source) == candidate.block_of(edge.sink)) {
      fed[edge.sink] = true;
    }
  }
  for (const Scalar& scalar : candidate.body.scalars) {
    std::vector<int> storing;
    for (const int access : scalar.accesses) {
      if (candidate.body.accesses[access].is_store) storing.push_back(candidate.block_of(access));
    }
    for (const int access : scalar.accesses) {
      if (std::find(storing.begin(), storing.end(), candidate.block_of(access)) != storing.end())
        fed[access] = true;
    }
  }
  return fed;
}

// Finds the largest parts of an expression that use none of `bound` and are worth a temporary.
struct PartFinder {
  const std::vector<const Expr*>& bound;
  const dependence::Stores& varying;
  int least_work = 0;
  std::vector<ExprRef> parts;

  bool is_bound(const ExprRef& expr) const {
    return any_node(
        expr, [&](const Expr& node) { return std::find(bound.begin(), bound.end(), &node) != bound.end(); });
  }

  // Adds up the free terms of each sum first, so that the recurrence waits for one addition only.
  ExprRef regroup(const ExprRef& expr) const {
    return rewrite(expr, [&](const ExprRef& node) -> ExprRef {
      if (node->op == Op::Element || !is_bound(node)) return node;
      if (node->op != Op::Add && node->op != Op::Subtract) return nullptr;
      std::vector<std::pair<ExprRef, bool>> terms[2];
      collect_terms(node, false, terms);
      if (terms[0].size() < 2) return nullptr;
      ExprRef sum;
      for (const auto& group : terms) {
        for (const auto& [term, negative] : group) {
          sum = sum        ? binary(negative ? Op::Subtract : Op::Add, sum, term)
                : negative ? unary(Op::Negate, term)
                           : term;
        }
      }
      return sum;
    });
  }

  // Into the free terms and the bound ones, each with whether it is subtracted.
  void collect_terms(const ExprRef& expr, bool negative, std::vector<std::pair<ExprRef, bool>>* terms) const {
    if (!is_bound(expr)) {
      terms[0].emplace_back(expr, negative);
    } else if (expr->op == Op::Add || expr->op == Op::Subtract) {
      collect_terms(expr->operands[0], negative, terms);
      collect_terms(expr->operands[1], negative != (expr->op == Op::Subtract), terms);
    } else {
      terms[1].emplace_back(expr, negative);
    }
  }

  // True if the whole is free, in which case the caller decides.
  bool search(const ExprRef& expr) {
    if (!expr) return true;
    std::vector<const ExprRef*> free;
    for (const ExprRef& operand : expr->operands) {
      if (search(operand)) free.push_back(&operand);
    }
    const bool is_fed = std::find(bound.begin(), bound.end(), expr.get()) != bound.end();
    if (!is_fed && free.size() == expr->operands.size()) return true;
    if (expr->op == Op::Element) return false;
    for (const ExprRef* operand : free) offer(*operand);
    return false;
  }

  void offer(const ExprRef& part) {
    if (part && work_of(part) >= least_work && !part->type.is(Category::Character) && varying.changes(part)) {
      parts.push_back(part);
    }
  }
};

}  // namespace

std::optional<Block> rename_scalars(const Candidate& candidate, Workspace& workspace) {
  std::optional<Block> renamed;
  for (size_t i = 0; i < candidate.body.scalars.size(); ++i) {
    const Scalar& scalar = candidate.body.scalars[i];
    const Role role = candidate.uses[i].role;
    const auto is_on_cycle = [&](int access) {
      return candidate.schedule.is_cyclic(candidate.node_of(access));
    };
    if (role != Role::Private && role != Role::Carried) continue;
    if (std::none_of(scalar.accesses.begin(), scalar.accesses.end(), is_on_cycle)) continue;
    const std::vector<int> starts = fresh_starts(scalar, candidate.body);
    for (size_t use = 0; use + 1 < starts.size(); ++use) {
      if (!renamed) renamed = candidate.loop().body;
      const Symbol* name = workspace.new_stand_in(scalar.symbol->name, scalar.symbol->type);
      for (int node = starts[use]; node < starts[use + 1]; ++node)
        rename((*renamed)[node], scalar.symbol, name);
    }
  }
  return renamed;
}

std::optional<Block> advance_counters(const Candidate& candidate, Workspace& /*workspace*/) {
  const LoopBody& body = candidate.body;
  std::optional<Block> advanced;
  for (size_t i = 0; i < body.scalars.size(); ++i) {
    const Scalar& scalar = body.scalars[i];
    const std::optional<int> site =
        candidate.uses[i].role == Role::Carried ? increment_site(body, scalar) : std::nullopt;
    if (!site) continue;
    const Site& first_use = body.site_of(scalar.accesses[0]);
    if (first_use.node != body.sites[*site].node || first_use.guards.size() < body.sites[*site].guards.size())
      continue;
    if (!advanced) advanced = candidate.loop().body;
    update_blocks((*advanced)[first_use.node], [&](Block& block) { advance(block, scalar.symbol); });
  }
  return advanced;
}

std::optional<Block> nest_extremum_tests(const Candidate& candidate, Workspace& /*workspace*/) {
  Block body = candidate.loop().body;
  bool changed = false;
  update_stmts(body, [&](Stmt& stmt) {
    If* branch = stmt.as<If>();
    if (branch == nullptr || !branch->else_block.empty()) return;
    std::vector<ExprRef> terms;
    add_conjuncts(branch->condition, terms);
    for (size_t at = 0; at < terms.size() && terms.size() > 1; ++at) {
      Stmt inner{stmt.location, If{terms[at], branch->then_block}};
      if (!as_extremum(inner)) continue;
      terms.erase(terms.begin() + static_cast<ptrdiff_t>(at));
      branch->condition = nullptr;
      for (const ExprRef& term : terms) branch->condition = both(branch->condition, term);
      branch->then_block = {std::move(inner)};
      changed = true;
      break;
    }
  });
  return changed ? std::optional(std::move(body)) : std::nullopt;
}

std::optional<Block> split_ifs(const Candidate& candidate, Workspace& workspace) {
  Cuts cuts;
  for (const Site& site : candidate.body.sites) {
    if (site.stmt->is<If>() && site.guards.empty() && candidate.schedule.is_cyclic(site.node))
      cuts[site.stmt];
  }
  return Cutter(candidate, cuts, workspace).cut_body();
}

std::optional<Block> split_fetches(const Candidate& candidate, Workspace& workspace) {
  const std::vector<bool> fed = fed_by_own_block(candidate);
  const Schedule& schedule = candidate.schedule;
  Cuts cuts;
  const auto cut = [&](const Edge& arc) {
    const ExprRef& fetched = candidate.body.accesses[arc.source].expr;
    const Site& site = candidate.body.site_of(arc.source);
    if (arc.kind == DependenceKind::Anti && !fed[arc.source] && site.loops.empty() &&
        fetched->op == Op::Element) {
      cuts[site.stmt].parts.push_back(fetched);
    }
  };
  // A statement whose store is needed by an earlier one must be freed to move up.
  std::vector<bool> must_rise(candidate.body.sites.size());
  for (const int obstacle : schedule.obstacles) {
    const Edge& arc = schedule.arcs[obstacle];
    const int site = candidate.body.accesses[arc.source].site;
    cut(arc);
    if (arc.kind != DependenceKind::Anti && site != candidate.body.accesses[arc.sink].site)
      must_rise[site] = true;
  }
  for (const Edge& edge : candidate.edges) {
    const int site = candidate.body.accesses[edge.sink].site;
    if (must_rise[site] && candidate.body.accesses[edge.source].site < site &&
        candidate.block_of(edge.source) == candidate.block_of(edge.sink)) {
      cut(edge);
    }
  }
  return Cutter(candidate, cuts, workspace).cut_body();
}

std::optional<Block> split_stores(const Candidate& candidate, Workspace& workspace) {
  Cuts cuts;
  for (const int obstacle : candidate.schedule.obstacles) {
    const Edge& arc = candidate.schedule.arcs[obstacle];
    const Site& site = candidate.body.site_of(arc.sink);
    const auto* assign = site.stmt->as<Assign>();
    if (arc.kind == DependenceKind::True || !site.loops.empty() || assign == nullptr) continue;
    if (assign->target->op == Op::Element && !assign->value->operands.empty()) cuts[site.stmt].value = true;
  }
  std::optional<Block> body = Cutter(candidate, cuts, workspace).cut_body();
  if (body) forward_held_values(*body, workspace);
  return body;
}

void forward_store(Block& block, size_t store, Workspace& workspace) {
  Assign& assign = *block[store].as<Assign>();
  const ExprRef held = variable(workspace.new_helper("t", assign.value->type));
  Stmt computing = assignment(held, std::exchange(assign.value, held), block[store].location);
  block.insert(block.begin() + static_cast<std::ptrdiff_t>(store), std::move(computing));
  forward_held_values(block, workspace);
}

std::optional<Block> split_independent_work(const Candidate& candidate, Workspace& workspace) {
  const LoopBody& body = candidate.body;
  const std::vector<bool> fed = fed_by_own_block(candidate);
  std::vector<std::vector<const Expr*>> bound(body.sites.size());
  for (size_t access = 0; access < fed.size(); ++access) {
    if (fed[access]) bound[body.accesses[access].site].push_back(body.accesses[access].expr.get());
  }
  Cuts cuts;
  for (size_t i = 0; i < body.sites.size(); ++i) {
    const Stmt& stmt = *body.sites[i].stmt;
    if (!candidate.schedule.is_cyclic(body.sites[i].node) || stmt.is<Do>()) continue;
    const auto* assign = stmt.as<Assign>();
    const bool is_sum = assign != nullptr && assign->target->op == Op::Variable && as_accumulation(stmt);
    PartFinder finder{bound[i], body.stores, is_sum ? 1 : kLeastWorkToSplit};
    ExprRef expr = assign != nullptr ? assign->value : stmt.as<If>()->condition;
    if (assign != nullptr && workspace.options().fast_math && expr->height <= kTallestRegrouped)
      expr = finder.regroup(expr);
    if (finder.search(expr)) finder.offer(expr);
    if (!finder.parts.empty()) cuts[&stmt] = {std::move(finder.parts), false, expr};
  }
  return Cutter(candidate, cuts, workspace).cut_body();
}

}  // namespace fortvec::analysis::vectorize
