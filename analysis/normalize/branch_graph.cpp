#include "analysis/normalize/branch_graph.hpp"

#include <algorithm>
#include <unordered_map>

#include "analysis/normalize/jumps.hpp"
#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr size_t kMostCases = 32;
constexpr int kMostExitNodes = 256;  // visited while copying out the ways of leaving

// While the graph is built, `taken` and `next` are labels. Negative ones are the builder's own.
class GraphBuilder {
 public:
  explicit GraphBuilder(Unit& unit) : unit_(unit), nodes_(1), leaves_(1) {}

  std::optional<std::vector<BranchNode>> build(Block body) {
    outward_ = outward_jumps(body);
    add_block(std::move(body));
    start_at(--own_label_);
    if (!possible_ || !resolve_labels() || !fold_exits()) return {};
    find_joins();
    return std::move(nodes_);
  }

 private:
  int last() const { return static_cast<int>(nodes_.size()) - 1; }

  void end_node(LabelId next) {
    nodes_.back().next = next;
    if (!nodes_.back().condition) nodes_.back().taken = next;
    nodes_.emplace_back();
    leaves_.push_back(false);
  }

  void start_at(LabelId label) {
    end_node(label);
    places_[label] = last();
  }

  void add_block(Block block) {
    for (size_t i = 0; i < block.size(); ++i) {
      const Label* following = i + 1 < block.size() ? block[i + 1].as<Label>() : nullptr;
      add_statement(std::move(block[i]), following != nullptr ? following->id : 0);
    }
  }

  void add_statement(Stmt stmt, LabelId following) {
    const auto* jump = stmt.as<GoTo>();
    if (!has_branches(stmt)) {
      nodes_.back().statements.push_back(std::move(stmt));
    } else if (const auto* label = stmt.as<Label>()) {
      start_at(label->id);
    } else if (jump != nullptr &&
               std::find(outward_.begin(), outward_.end(), jump->target) == outward_.end()) {
      end_node(jump->target);
    } else if (is_leave(stmt)) {
      nodes_.back().statements.push_back(std::move(stmt));
      leaves_.back() = true;
      start_at(--own_label_);
    } else if (auto* branch = stmt.as<If>()) {
      add_if(std::move(*branch), stmt.location);
    } else if (auto* arithmetic = stmt.as<ArithmeticIf>()) {
      if (branches_of(*arithmetic).size() > 2) evaluate_once(arithmetic->value, stmt.location);
      add_branches(branches_of(*arithmetic), stmt.location);
    } else if (auto* computed = stmt.as<ComputedGoTo>();
               computed != nullptr && computed->targets.size() <= kMostCases) {
      evaluate_once(computed->selector, stmt.location);
      add_branches(cases_of(*computed, following), stmt.location);
    } else {
      possible_ = false;
    }
  }

  void add_if(If branch, Location location) {
    const LabelId then_label = --own_label_;
    const LabelId else_label = --own_label_;
    const LabelId end_label = --own_label_;
    nodes_.back().condition = branch.condition;
    nodes_.back().location = location;
    nodes_.back().taken = then_label;
    end_node(else_label);
    places_[then_label] = last();
    add_block(std::move(branch.then_block));
    end_node(end_label);
    places_[else_label] = last();
    add_block(std::move(branch.else_block));
    start_at(end_label);
  }

  void evaluate_once(ExprRef& value, Location location) {
    const bool simple = value->op == Op::Variable || value->op == Op::Element || is_plain(value);
    if (simple && !has_call(value)) return;
    const Symbol* copy = unit_.new_variable("test", value->type);
    nodes_.back().statements.push_back(set_scalar(copy, value, location));
    value = variable(copy, location);
  }

  // One test for each target, other than the one to which control would fall anyway.
  static std::vector<Branch> cases_of(const ComputedGoTo& jump, LabelId following) {
    std::vector<Branch> cases;
    for (size_t i = 0; i < jump.targets.size(); ++i) {
      const LabelId target = jump.targets[i];
      if (target == following) continue;
      ExprRef test = binary(Op::Equal, jump.selector, integer_constant(i + 1));
      const auto known =
          std::find_if(cases.begin(), cases.end(), [&](const Branch& b) { return b.target == target; });
      if (known == cases.end()) {
        cases.push_back({std::move(test), target});
      } else {
        known->condition = binary(Op::Or, known->condition, std::move(test));
      }
    }
    return cases;
  }

  void add_branches(const std::vector<Branch>& branches, Location location) {
    for (const Branch& branch : branches) {
      Stmt jump{location, GoTo{branch.target}};
      if (branch.condition) {
        add_if({branch.condition, {std::move(jump)}, {}}, location);
      } else {
        add_statement(std::move(jump), 0);
      }
    }
  }

  // Also passes over empty nodes, so that an arm that only jumps is no arm.
  bool resolve_labels() {
    for (int n = last() - 1; n >= 0; --n) {
      for (int* edge : {&nodes_[n].taken, &nodes_[n].next}) {
        const auto place = places_.find(*edge);
        if (place == places_.end() || place->second <= n) return false;
        const BranchNode& target = nodes_[place->second];
        const bool idle = place->second != last() && target.statements.empty() && !target.condition;
        *edge = idle ? target.next : place->second;
      }
    }
    return true;
  }

  // All that runs from a node that cannot reach the end of the iteration.
  Block way_out(int n) {
    Block block;
    for (; --exit_budget_ >= 0; n = nodes_[n].next) {
      const BranchNode& node = nodes_[n];
      append(block, node.statements);
      if (leaves_[n]) break;
      if (node.condition) block.push_back({node.location, If{node.condition, way_out(node.taken), {}}});
    }
    return block;
  }

  // Turns each branch that can only lead out of the loop into an exit statement.
  bool fold_exits() {
    std::vector<bool> doomed(nodes_.size());
    for (int n = last() - 1; n >= 0; --n) {
      BranchNode& node = nodes_[n];
      doomed[n] = leaves_[n] || (doomed[node.taken] && doomed[node.next]);
      if (doomed[n] || doomed[node.taken] == doomed[node.next]) continue;
      if (doomed[node.next]) {
        node.condition = negation(node.condition);
        std::swap(node.taken, node.next);
      }
      node.statements.push_back({node.location, If{node.condition, way_out(node.taken), {}}});
      node.condition = nullptr;
      node.taken = node.next;
    }
    return !doomed.front() && exit_budget_ >= 0;
  }

  void find_joins() {
    for (int n = last() - 1; n >= 0; --n) {
      int one = nodes_[n].taken;
      int other = nodes_[n].next;
      while (one != other) {
        int& earlier = one < other ? one : other;
        earlier = nodes_[earlier].join;
      }
      nodes_[n].join = one;
    }
  }

  Unit& unit_;
  std::vector<BranchNode> nodes_;
  std::vector<bool> leaves_;  // the node's last statement leaves the loop
  std::vector<LabelId> outward_;
  std::unordered_map<LabelId, int> places_;
  LabelId own_label_ = 0;
  int exit_budget_ = kMostExitNodes;
  bool possible_ = true;
};

}  // namespace

std::optional<std::vector<BranchNode>> build_branch_graph(Block body, Unit& unit) {
  return GraphBuilder(unit).build(std::move(body));
}

bool has_branches(const Stmt& stmt) {
  return any_stmt({&stmt, 1}, [](const Stmt& inner) {
    if (inner.is<Assign>()) return false;
    bool jumps = inner.is<Label>() || is_leave(inner);
    for_each_jump(inner, [&](LabelId /*target*/) { jumps = true; });
    return jumps;
  });
}

}  // namespace fortvec::analysis::normalize
