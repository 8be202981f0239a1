#include "analysis/vectorize/masks.hpp"

#include <unordered_map>

#include "analysis/vectorize/idioms.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

class Splitter {
 public:
  Splitter(const dependence::Stores& body, Workspace& workspace, Block& out)
      : body_(body), workspace_(workspace), out_(out) {}

  void split(Stmt stmt) {
    auto* test = stmt.as<If>();
    if (test == nullptr || is_scalar_extremum(stmt)) {
      append(std::move(stmt));
      return;
    }
    guards_.push_back({steady_condition(test->condition, stmt.location), true, stmt.location});
    for (Stmt& inner : test->then_block) split(std::move(inner));
    guards_.back().truth = false;
    for (Stmt& inner : test->else_block) split(std::move(inner));
    guards_.pop_back();
  }

 private:
  struct Guard {
    ExprRef condition;
    bool truth = true;
    Location location;
  };

  static bool is_scalar_extremum(const Stmt& stmt) {
    const std::optional<RunningExtremum> extremum = as_extremum(stmt);
    return extremum && extremum->best->op == Op::Variable;
  }

  ExprRef steady_condition(const ExprRef& condition, Location location) {
    if (condition->op == Op::Variable && workspace_.is_helper(condition->symbol)) return condition;
    if (!body_.changes(condition) && dependence::cannot_fault(condition)) return condition;
    ExprRef mask = variable(workspace_.new_helper("mask", condition->type), location);
    append(assignment(mask, condition, location));
    return mask;
  }

  void append(Stmt stmt) {
    for (auto guard = guards_.rbegin(); guard != guards_.rend(); ++guard) {
      If test{guard->condition};
      (guard->truth ? test.then_block : test.else_block).push_back(std::move(stmt));
      stmt = {guard->location, std::move(test)};
    }
    out_.push_back(std::move(stmt));
  }

  const dependence::Stores& body_;
  Workspace& workspace_;
  Block& out_;
  std::vector<Guard> guards_;
};

bool absorb(If& first, If& second) {
  // The THEN block runs before the ELSE block, so nothing may pass from after the one to before the other.
  if (!same(first.condition, second.condition) || (!first.else_block.empty() && !second.then_block.empty()))
    return false;
  dependence::Stores stores(first.then_block);
  stores.add(first.else_block);
  if (stores.changes(first.condition)) return false;
  append(first.then_block, std::move(second.then_block));
  append(first.else_block, std::move(second.else_block));
  return true;
}

void join_neighbours(Block& block) {
  Block joined;
  for (Stmt& stmt : block) {
    auto* previous = joined.empty() ? nullptr : joined.back().as<If>();
    if (previous == nullptr || !stmt.is<If>() || !absorb(*previous, *stmt.as<If>()))
      joined.push_back(std::move(stmt));
  }
  block = std::move(joined);
  for (Stmt& stmt : block) {
    if (!stmt.is<Do>()) update_blocks(stmt, join_neighbours);
  }
}

using Mentions = std::unordered_map<const Symbol*, int>;

void tidy(Block& block, const Mentions& masks) {
  Block kept;
  for (Stmt& stmt : block) {
    if (auto* test = stmt.as<If>()) {
      const auto* before = kept.empty() ? nullptr : kept.back().as<Assign>();
      const auto mask = before != nullptr ? masks.find(before->target->symbol) : masks.end();
      if (mask != masks.end() && mask->second == 2 && same(test->condition, before->target)) {
        test->condition = before->value;
        kept.pop_back();
      }
      if (test->then_block.empty()) *test = {negation(test->condition), std::move(test->else_block), {}};
    }
    if (!stmt.is<Do>()) update_blocks(stmt, [&](Block& inner) { tidy(inner, masks); });
    kept.push_back(std::move(stmt));
  }
  block = std::move(kept);
}

}  // namespace

void split_branches(Stmt stmt, const dependence::Stores& body, Workspace& workspace, Block& out) {
  Splitter(body, workspace, out).split(std::move(stmt));
}

void join_branches(Block& body, const Workspace& workspace) {
  join_neighbours(body);
  Mentions masks;
  const auto count = [&](const ExprRef& node) {
    if (node->op == Op::Variable && node->type.is(Category::Logical) && workspace.is_helper(node->symbol)) {
      ++masks[node->symbol];
    }
  };
  for_each_stmt(body, [&](const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) { for_each_node(expr, count); });
  });
  tidy(body, masks);
}

}  // namespace fortvec::analysis::vectorize
