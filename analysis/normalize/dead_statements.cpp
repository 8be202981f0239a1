#include "analysis/normalize/dead_statements.hpp"

#include "analysis/normalize/queries.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

// Walks backwards. Each loop starts with nothing live at its top, and the walk is repeated until no more is.
class Sweep {
 public:
  Sweep(Block& block, const Normalization& normalization) : block_(block) {
    for_each_stmt(block, [&](const Stmt& stmt) {
      const Symbol* scalar = stmt.is<Do>() ? stmt.as<Do>()->index : assigned_scalar(stmt);
      if (scalar == nullptr || !assigned_.insert(scalar)) return;
      if (scalar->storage->shared || normalization.live_after(scalar)) live_on_leaving_.insert(scalar);
    });
    do {
      changed_ = false;
      walk();
    } while (changed_);
  }

  void remove() {
    removing_ = true;
    walk();
  }

  std::unordered_map<const Stmt*, SymbolSet> live_after_loops;

 private:
  void walk() {
    SymbolSet live = live_on_leaving_;
    visit(block_, live);
  }

  void read(const ExprRef& expr, SymbolSet& live) const {
    if (!expr) return;
    if (expr->op == Op::Variable && assigned_.contains(expr->symbol)) live.insert(expr->symbol);
    for (const ExprRef& operand : expr->operands) read(operand, live);
  }

  void visit(Block& block, SymbolSet& live) {
    std::vector<size_t> dead;
    for (size_t i = block.size(); i-- > 0;) {
      if (!is_needed(block[i], live) && removing_) dead.push_back(i);
    }
    for (const size_t i : dead) block.erase(block.begin() + i);
  }

  bool is_needed(Stmt& stmt, SymbolSet& live) {
    if (const auto* assign = stmt.as<Assign>()) {
      const Symbol* scalar = assigned_scalar(stmt);
      if (scalar == nullptr) {
        read(assign->target, live);
      } else if (!scalar->storage->shared) {
        if (!live.contains(scalar) || same(assign->target, assign->value)) return false;
        live.erase(scalar);
      }
      read(assign->value, live);
      return true;
    }
    if (auto* branch = stmt.as<If>()) {
      SymbolSet taken = live;
      visit(branch->then_block, taken);
      visit(branch->else_block, live);
      live.insert(taken);
      read(branch->condition, live);
      return !branch->then_block.empty() || !branch->else_block.empty();
    }
    if (stmt.is<Do>()) return is_loop_needed(stmt, live);
    live = live_on_leaving_;
    for_each_expr(stmt, [&](const ExprRef& expr) { read(expr, live); });
    return true;
  }

  bool is_loop_needed(Stmt& stmt, SymbolSet& live) {
    Do& loop = *stmt.as<Do>();
    const bool index_live = live.contains(loop.index) || loop.index->storage->shared;
    live_after_loops[&stmt] = live;
    if (has_exit(loop.body)) live_after_loops[&stmt].insert(live_on_leaving_);
    SymbolSet& at_top = live_at_top_[&stmt];
    at_top.insert(live);
    const size_t known = at_top.size();
    live = at_top;
    visit(loop.body, live);
    at_top.insert(live);
    changed_ = changed_ || at_top.size() > known;
    live = at_top;
    live.erase(loop.index);
    for (const ExprRef& bound : {loop.first, loop.last, loop.step}) read(bound, live);
    return index_live || !loop.body.empty();
  }

  Block& block_;
  SymbolSet assigned_;
  SymbolSet live_on_leaving_;
  std::unordered_map<const Stmt*, SymbolSet> live_at_top_;
  bool changed_ = false;
  bool removing_ = false;
};

}  // namespace

void remove_dead_statements(Block& block, const Normalization& normalization) {
  if (any_stmt(block, [](const Stmt& stmt) { return assigned_scalar(stmt) != nullptr; })) {
    Sweep(block, normalization).remove();
  }
}

std::unordered_map<const Stmt*, SymbolSet> find_live_after_loops(Block& block,
                                                                 const Normalization& normalization) {
  return Sweep(block, normalization).live_after_loops;
}

}  // namespace fortvec::analysis::normalize
