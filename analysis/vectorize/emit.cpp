#include "analysis/vectorize/emit.hpp"

#include <algorithm>
#include <unordered_map>

#include "analysis/reasons.hpp"
#include "analysis/vectorize/idioms.hpp"
#include "analysis/vectorize/masks.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Scalar;

class Emitter {
 public:
  Emitter(const Candidate& candidate, const Place& place, std::vector<std::string_view>& transforms)
      : candidate_(candidate),
        schedule_(candidate.schedule),
        place_(place),
        transforms_(transforms),
        nodes_(candidate.loop().body),
        copies_before_(nodes_.size()),
        copies_after_(nodes_.size()) {}

  Stmt emit() {
    spell_idioms();
    for (size_t i = 0; i < candidate_.body.scalars.size(); ++i) plan_scalar(i);
    Stmt stmt = with_body(candidate_.stmt, ordered_body());
    Do& loop = *stmt.as<Do>();
    const auto is_test = [](const dependence::Site& site) { return site.stmt->is<If>(); };
    if (std::any_of(candidate_.body.sites.begin(), candidate_.body.sites.end(), is_test)) {
      join_branches(loop.body, place_.workspace);
      transforms_.push_back(transform::kIfConversion);
    }
    loop.vector = VectorPlan{listed_scalars(loop.body), candidate_.safe_length};
    return stmt;
  }

 private:
  // Rewrites each update into the one form that its role promises.
  void spell_idioms() {
    for (size_t i = 0; i < schedule_.roles.size(); ++i) {
      const Role role = schedule_.roles[i];
      if (role != Role::Reduction && role != Role::Extremum) continue;
      transforms_.push_back(transform::kReduction);
      for (const int site : candidate_.uses[i].updates) {
        const Stmt& stmt = *candidate_.body.sites[site].stmt;
        const Location assigned = candidate_.body.sites[stmt.is<If>() ? site + 1 : site].stmt->location;
        respelt_[&stmt] = role == Role::Reduction ? as_accumulation(stmt)->to_stmt(assigned)
                                                  : as_extremum(stmt)->to_stmt(stmt.location);
      }
    }
    if (!respelt_.empty()) respell(candidate_.loop().body, nodes_);
  }

  void respell(const Block& original, Block& copy) {
    for (size_t i = 0; i < original.size(); ++i) {
      if (const auto found = respelt_.find(&original[i]); found != respelt_.end()) {
        copy[i] = found->second;
      } else if (const auto* test = original[i].as<If>()) {
        respell(test->then_block, copy[i].as<If>()->then_block);
        respell(test->else_block, copy[i].as<If>()->else_block);
      } else if (const auto* loop = original[i].as<Do>()) {
        respell(loop->body, copy[i].as<Do>()->body);
      }
    }
  }

  void list(const Symbol* symbol, ScalarRole role) {
    lanes_.push_back({symbol, role, place_.is_live(symbol)});
  }

  void plan_scalar(size_t number) {
    const Scalar& scalar = candidate_.body.scalars[number];
    switch (schedule_.roles[number]) {
      case Role::Private: list(scalar.symbol, ScalarRole::Private); break;
      case Role::Reduction: list(scalar.symbol, ScalarRole::Reduction); break;
      case Role::Extremum: list(scalar.symbol, ScalarRole::Extremum); break;
      case Role::Companion:
        list(scalar.symbol, ScalarRole::Companion);
        lanes_.back().leader = candidate_.uses[number].leader;
        break;
      case Role::Counter:
        list(scalar.symbol, ScalarRole::Counter);
        transforms_.push_back(transform::kCompress);
        break;
      case Role::Carried: plan_carried(scalar); break;
      default: break;
    }
  }

  const Symbol* new_copy(const Symbol* scalar) {
    const Symbol* copy = place_.workspace.new_helper(scalar->name, scalar->type);
    lanes_.push_back({copy, ScalarRole::Private, false});
    return copy;
  }

  Stmt copying(const Symbol* from, const Symbol* to) const {
    return assignment(variable(to), variable(from), candidate_.stmt.location);
  }

  void redirect(int node, const Symbol* from, const Symbol* to) {
    Block one{std::move(nodes_[node])};
    substitute(one, from, variable(to));
    nodes_[node] = std::move(one[0]);
  }

  void plan_carried(const Scalar& scalar) {
    const auto is_store = [&](int access) { return candidate_.body.accesses[access].is_store; };
    const int first_setter =
        candidate_.node_of(*std::find_if(scalar.accesses.begin(), scalar.accesses.end(), is_store));
    const bool wraps = !schedule_.is_cyclic(first_setter);
    int setter = -1;  // the latest so far
    const Symbol* copy = nullptr;
    for (const int access : scalar.accesses) {
      const int node = candidate_.node_of(access);
      if (is_store(access)) {
        if (wraps) {
          list(scalar.symbol, ScalarRole::WrapAround);
          lanes_.back().previous = copy;
          transforms_.push_back(transform::kWrapAround);
          return;
        }
        setter = node;
        copy = nullptr;
      } else if (schedule_.block_of[node] != schedule_.block_of[first_setter]) {
        if (copy == nullptr) {
          copy = new_copy(scalar.symbol);
          Block& where = wraps ? opening_ : setter < 0 ? copies_before_[first_setter] : copies_after_[setter];
          where.push_back(copying(scalar.symbol, copy));
        }
        redirect(node, scalar.symbol, copy);
      }
    }
  }

  Block ordered_body() {
    Block body = std::move(opening_);
    int previous = -1;
    for (const PiBlock& block : schedule_.blocks) {
      if (block.cyclic && (body.empty() || !body.back().is<Recurrence>())) {
        body.push_back({nodes_[block.nodes[0]].location, Recurrence{}});
        transforms_.push_back(transform::kDistribution);
      }
      if (block.nodes[0] < previous) transforms_.push_back(transform::kReordering);
      previous = block.nodes[0];
      Block& into = block.cyclic ? body.back().as<Recurrence>()->body : body;
      for (const int node : block.nodes) {
        into.insert(into.end(), copies_before_[node].begin(), copies_before_[node].end());
        into.push_back(std::move(nodes_[node]));
        into.insert(into.end(), copies_after_[node].begin(), copies_after_[node].end());
      }
    }
    return body;
  }

  // Leaves out the scalars that are gone, or that one Recurrence keeps to itself.
  std::vector<LaneScalar> listed_scalars(const Block& body) {
    if (lanes_.empty()) return {};
    constexpr int kShared = -1;
    std::unordered_map<const Symbol*, int> owner;
    for (size_t i = 0; i < body.size(); ++i) {
      const int user = body[i].is<Recurrence>() ? static_cast<int>(i) : kShared;
      for_each_scalar(body[i], [&](const ExprRef& fetched) {
        int& current = owner.try_emplace(fetched->symbol, user).first->second;
        if (current != user) current = kShared;
      });
    }
    std::erase_if(lanes_, [&](const LaneScalar& lane) {
      const auto found = owner.find(lane.symbol);
      return found == owner.end() || found->second != kShared;
    });
    for (const LaneScalar& lane : lanes_) {
      if (lane.role == ScalarRole::Private && !place_.workspace.is_helper(lane.symbol)) {
        transforms_.push_back(transform::kScalarExpansion);
      }
    }
    return std::move(lanes_);
  }

  static void for_each_scalar(const Stmt& stmt, const std::function<void(const ExprRef&)>& visit) {
    for_each_expr(stmt, [&](const ExprRef& expr) {
      for_each_node(expr, [&](const ExprRef& node) {
        if (node->op == Op::Variable) visit(node);
      });
    });
    for_each_block(stmt, [&](const Block& block) {
      for (const Stmt& inner : block) for_each_scalar(inner, visit);
    });
  }

  const Candidate& candidate_;
  const Schedule& schedule_;
  const Place& place_;
  std::vector<std::string_view>& transforms_;
  std::unordered_map<const Stmt*, Stmt> respelt_;
  Block nodes_;
  // Copies of carried scalars, for the statements outside the cycles that set them.
  Block opening_;
  std::vector<Block> copies_before_;
  std::vector<Block> copies_after_;
  std::vector<LaneScalar> lanes_;
};

}  // namespace

Stmt emit_vector_loop(const Candidate& candidate, const Place& place,
                      std::vector<std::string_view>& transforms) {
  return Emitter(candidate, place, transforms).emit();
}

}  // namespace fortvec::analysis::vectorize
