#include "analysis/arrays/expand/forall.hpp"

#include <algorithm>
#include <utility>

#include "analysis/arrays/expand/assignments.hpp"
#include "analysis/arrays/expand/operands.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

// A FORALL heading whose indices run from 1.
struct Level {
  Position position;
  Shape shape;
  ExprRef mask;
};

class ForallExpander {
 public:
  ForallExpander(Expansion& x, const std::function<void(Block&)>& expand_block, Scope& scope)
      : x_(x), expand_block_(expand_block), scope_(scope) {}

  void expand(const Stmt& stmt) {
    Forall forall = *stmt.as<Forall>();
    const std::vector<const Symbol*> targets = targets_of(stmt);
    if (levels_.empty()) scope_.stored = targets;
    levels_.push_back(normalize(forall));
    if (targets.size() > 1) settle_heading(targets);
    for (const Stmt& inner : forall.body) {
      x_.location = inner.location;
      if (inner.is<Forall>()) {
        expand(inner);
      } else if (!expand_plain(inner)) {
        expand_nested(inner);
      }
    }
    levels_.pop_back();
  }

 private:
  Level normalize(Forall& forall) {
    Level level{.mask = forall.mask};
    for (IndexRange range : forall.ranges) {
      for (ExprRef* bound : {&range.first, &range.last, &range.step}) {
        if (levels_.empty()) *bound = prepare(x_, *bound, scope_);
      }
      level.position.push_back(variable(x_.unit.new_variable(range.index->name, kInteger)));
      level.shape.push_back(extent_of(range.first, range.last, range.step));
      const ExprRef value = convert(nth(range.first, range.step, level.position.back()), range.index->type);
      substitute(forall.body, range.index, value);
      level.mask = substitute(level.mask, range.index, value);
    }
    return level;
  }

  static bool reads_any(const ExprRef& expr, const std::vector<const Symbol*>& targets) {
    return std::any_of(targets.begin(), targets.end(),
                       [&](const Symbol* target) { return reads(expr, target); });
  }

  // The heading is evaluated again for each statement, so it must not see what the earlier ones stored.
  void settle_heading(const std::vector<const Symbol*>& targets) {
    Level& level = levels_.back();
    const bool bounds_change = std::any_of(level.shape.begin(), level.shape.end(),
                                           [&](const ExprRef& extent) { return reads_any(extent, targets); });
    if (!bounds_change && !reads_any(level.mask, targets)) return;
    if (levels_.size() > 1) x_.refuse("an inner FORALL of several statements that change its own heading");
    const ExprRef condition = std::exchange(level.mask, nullptr);
    const ExprRef saved = x_.at(x_.temporary(condition, level.shape, scope_), level.position);
    append(scope_.before, expanded(nest_around(x_.assign(saved, condition))));
    level.mask = saved;
  }

  Block nest_around(Stmt stmt) const {
    Block nest = block_of(std::move(stmt));
    for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
      if (level->mask) nest = block_of(if_then(level->mask, std::move(nest), x_.location));
      Block outer;
      emit({level->position, level->shape, std::move(nest), x_.location}, outer);
      nest = std::move(outer);
    }
    return nest;
  }

  Block expanded(Block block) const {
    expand_block_(block);
    return block;
  }

  // One element at a time over a rectangle: the same as an array assignment.
  bool expand_plain(const Stmt& stmt) {
    const auto* assign = stmt.as<Assign>();
    const Level& level = levels_.back();
    if (assign == nullptr || levels_.size() > 1 || assign->target->rank > 0 ||
        has_array_syntax(assign->target) || has_array_syntax(assign->value) || has_array_syntax(level.mask)) {
      return false;
    }
    ElementStore store{.target = assign->target, .value = assign->value};
    if (level.mask) store.conditions.push_back(level.mask);
    ElementLoop loop{.position = level.position, .shape = level.shape, .location = x_.location};
    if (auto forward = store_elements(x_, loop, store, scope_)) emit(std::move(*forward), scope_.before);
    return true;
  }

  void expand_nested(Stmt stmt) {
    ElementLoop indices;
    for (const Level& level : levels_) {
      indices.position.insert(indices.position.end(), level.position.begin(), level.position.end());
    }
    const Block nest = nest_around(stmt);
    if (meet_only_in_step(indices, nest, nest)) return append(scope_.before, expanded(nest));

    const std::vector<const Symbol*> targets = targets_of(stmt);
    if (targets.size() > 1) x_.refuse("a WHERE of several statements that reads across the FORALL around it");
    // The parentheses keep MATMUL from accumulating in the target.
    if (auto* assign = stmt.as<Assign>()) assign->value = unary(Op::Parentheses, assign->value);
    defer_stores(expanded(nest_around(std::move(stmt))), targets.front());
  }

  // Runs the nest once to count its stores and once to list them, then carries out the list.
  void defer_stores(Block nest, const Symbol* array) {
    const ExprRef count = x_.hold(integer_constant(0), scope_.before, "stores");
    Block counting = copy_with_new_labels(nest, x_.unit);
    replace_stores(counting, array, [&](const Assign&) { return block_of(x_.increment(count)); });
    append(scope_.before, std::move(counting));

    const ExprRef next = x_.hold(integer_constant(0), scope_.before, "k");
    Block storing;
    replace_stores(nest, array, [&](const Assign& assign) {
      Block listing = block_of(x_.increment(next));
      const auto list_like = [&](const ExprRef& value, const ExprRef& model) {
        ExprRef entry = x_.at(x_.temporary(model, {count}, scope_), {next});
        listing.push_back(x_.assign(entry, value));
        return entry;
      };
      const ExprRef value = list_like(assign.value, widest_value(assign.target));
      const auto list = [&](const ExprRef& subscript) { return list_like(subscript, subscript); };
      storing.push_back(x_.assign(with_subscripts(assign.target, list), value));
      return listing;
    });
    append(scope_.before, std::move(nest));
    emit({{next}, {count}, std::move(storing), x_.location}, scope_.before);
  }

  static void replace_stores(Block& block, const Symbol* array,
                             const std::function<Block(const Assign&)>& replace) {
    Block out;
    for (Stmt& stmt : block) {
      update_blocks(stmt, [&](Block& inner) { replace_stores(inner, array, replace); });
      const auto* assign = stmt.as<Assign>();
      if (assign != nullptr && may_overlap(designated(assign->target), array)) {
        append(out, replace(*assign));
      } else {
        out.push_back(std::move(stmt));
      }
    }
    block = std::move(out);
  }

  Expansion& x_;
  const std::function<void(Block&)>& expand_block_;
  Scope& scope_;
  std::vector<Level> levels_;
};

}  // namespace

void expand_forall(Expansion& x, const Stmt& stmt, const std::function<void(Block&)>& expand_block,
                   Scope& scope) {
  ForallExpander(x, expand_block, scope).expand(stmt);
}

}  // namespace fortvec::analysis::expand
