#include "ir/schedule/register_reuse.hpp"

#include <span>

#include "analysis/dependence/stores.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

using analysis::Polynomial;

constexpr int kLongestForwardedLag = 4;

ExprRef new_private(Scheduling& scheduling, Do& loop, std::string_view stem, Type type) {
  const Symbol* symbol = scheduling.new_temporary(stem, type);
  if (loop.vector) loop.vector->scalars.push_back({.symbol = symbol, .live_after = false});
  return variable(symbol);
}

bool on_every_path(const Block& block, const ExprRef& element, bool only_stores) {
  const auto holds_it = [&](const ExprRef& expr) {
    bool found = false;
    for_each_node(expr, [&](const ExprRef& node) { found = found || same(node, element); });
    return found && !only_stores;
  };
  return std::any_of(block.begin(), block.end(), [&](const Stmt& stmt) {
    if (const If* branch = stmt.as<If>()) {
      return holds_it(branch->condition) || (on_every_path(branch->then_block, element, only_stores) &&
                                             on_every_path(branch->else_block, element, only_stores));
    }
    const Assign* assign = stmt.as<Assign>();
    return assign != nullptr && (same(assign->target, element) || holds_it(assign->value));
  });
}

// Makes the element's stores assignments to `held`, each noted in `changed` if that is given.
// Reads that may follow one on the same path become `afterwards`.
bool redirect_stores(Block& block, const ExprRef& element, const ExprRef& held, const ExprRef& changed,
                     const ExprRef& afterwards, bool stored) {
  for (size_t at = 0; at < block.size(); ++at) {
    Assign* assign = block[at].as<Assign>();
    const bool is_store = assign != nullptr && same(assign->target, element);
    if (is_store) assign->target = held;
    if (stored) update_exprs(block[at], [&](ExprRef& expr) { expr = replaced(expr, element, afterwards); });
    bool stored_inside = false;
    update_blocks(block[at], [&](Block& arm) {
      stored_inside |= redirect_stores(arm, element, held, changed, afterwards, stored);
    });
    stored = stored || is_store || stored_inside;
    if (!is_store || !changed) continue;
    insert_before(block, at + 1, assignment(changed, logical_constant(true), block[at].location));
    ++at;
  }
  return stored;
}

// The openings of WrapArounds must stay first.
void insert_at_head(Do& loop, Stmt stmt) {
  const auto after_openings = std::find_if(loop.body.begin(), loop.body.end(), [&](const Stmt& opening) {
    return !opening.is<Assign>() || !is_previous(loop, opening.as<Assign>()->target->symbol);
  });
  loop.body.insert(after_openings, std::move(stmt));
}

void hold_stored_element(Scheduling& scheduling, Do& loop, const ExprRef& element, bool is_loaded) {
  const Location location = loop.body.back().location;
  const bool always_touched = on_every_path(loop.body, element, false);
  const bool always_stored = on_every_path(loop.body, element, true);
  const ExprRef held = new_private(scheduling, loop, "held", element->type);
  const ExprRef changed = always_stored ? nullptr : new_private(scheduling, loop, "changed", kLogical);
  const ExprRef afterwards =
      always_touched ? held : operation(Op::Merge, element->type, {held, element, changed});
  redirect_stores(loop.body, element, held, changed, afterwards, always_touched);
  if (always_touched && is_loaded) insert_at_head(loop, assignment(held, element, location));
  Stmt write_back = assignment(element, held, location);
  if (changed) {
    insert_at_head(loop, assignment(changed, logical_constant(false), location));
    write_back = Stmt{location, If{changed, {write_back}}};
  }
  loop.body.push_back(std::move(write_back));
}

// Other references to the array may name other components, as F(2,I) does beside F(1,I).
bool is_apart_from_others(const ExprRef& element, const std::vector<ElementUse>& uses) {
  const auto is_apart = [&](const Expr& other) {
    bool differs = false;
    for (size_t at = 0; at + 1 < other.operands.size(); ++at) {
      const Dimension& declared = other.symbol->dimensions[at];
      const auto ours = integer_value(element->operands[at]);
      const auto theirs = integer_value(other.operands[at]);
      const auto lower = integer_value(declared.lower);
      const auto upper = integer_value(declared.upper);
      if (!ours || !theirs || !lower || !upper || std::min(ours, theirs) < lower ||
          std::max(ours, theirs) > upper)
        return false;
      differs = differs || ours != theirs;
    }
    return differs;
  };
  return std::ranges::all_of(uses, [&](const ElementUse& use) {
    return use.element->symbol != element->symbol || same(use.element, element) || is_apart(*use.element);
  });
}

// Whether one arm has the element's only store, and all its loads that follow the store.
bool is_confined_to_arm(const Block& body, const ExprRef& element, std::span<const ElementUse> later) {
  const auto is_it = [&](const ElementUse& use) { return same(use.element, element); };
  bool confined = false;
  for_each_stmt(body, [&](const Stmt& stmt) {
    for_each_block(stmt, [&](const Block& arm) {
      const auto store = std::ranges::find_if(arm, [&](const Stmt& inner) {
        return inner.is<Assign>() && same(inner.as<Assign>()->target, element);
      });
      if (store == arm.end()) return;
      confined = std::ranges::count_if(element_uses(Block(store + 1, arm.end())), is_it) ==
                 std::ranges::count_if(later, is_it);
    });
  });
  return confined &&
         std::ranges::none_of(later, [&](const ElementUse& use) { return use.is_store && is_it(use); });
}

// The element as it was `lag` iterations before the one with the given index.
ExprRef lagged(const ExprRef& element, const Do& loop, const ExprRef& index, int lag) {
  const ExprRef back = binary(Op::Multiply, integer_constant(lag, loop.index->type), loop.step);
  return substitute(element, loop.index, binary(Op::Subtract, index, back));
}

struct LaggedLoad {
  ExprRef element;
  int lag = 0;
};

// The loads in `block` of what `stored` wrote a few iterations before. The first iterations' values will be
// loaded beforehand, so no lag is longer than one that is always read.
std::vector<LaggedLoad> lagged_loads(const Block& block, const ExprRef& stored, const Do& loop) {
  std::vector<LaggedLoad> loads;
  int longest = 0;
  for (const ElementUse& use : element_uses(block)) {
    if (use.element->symbol != stored->symbol || same(use.element, stored)) continue;
    for (int lag = 1; lag <= kLongestForwardedLag; ++lag) {
      const ExprRef earlier = lagged(stored, loop, variable(loop.index), lag);
      if (std::equal(earlier->operands.begin(), earlier->operands.end(), use.element->operands.begin(),
                     [](const ExprRef& left, const ExprRef& right) {
                       return Polynomial(left) == Polynomial(right);
                     })) {
        loads.push_back({use.element, lag});
        if (!use.conditional) longest = std::max(longest, lag);
      }
    }
  }
  std::erase_if(loads, [&](const LaggedLoad& load) { return load.lag > longest; });
  std::sort(loads.begin(), loads.end(),
            [](const auto& left, const auto& right) { return left.lag < right.lag; });
  return loads;
}

// The target of the statement, if it is the loop's only store to its array and moves steadily with the index.
ExprRef sole_moving_target(const Stmt& stmt, const Do& loop) {
  const Assign* assign = stmt.as<Assign>();
  if (assign == nullptr || assign->target->op != Op::Element) return nullptr;
  const ExprRef& target = assign->target;
  const std::vector<ElementUse> uses = element_uses(loop.body);
  const auto stores = std::count_if(uses.begin(), uses.end(), [&](const ElementUse& use) {
    return use.is_store && use.element->symbol == target->symbol;
  });
  const bool is_plain = stores == 1 && !target->symbol->storage->shared &&
                        !target->type.is(Category::Logical) && has_fixed_subscripts(*target, loop.body) &&
                        has_own_dimension(*target, loop.index, {}) && integer_value(loop.step) &&
                        has_invariant_bounds(loop, loop.body);
  return is_plain ? target : nullptr;
}

}  // namespace

void hold_conditional_elements(Scheduling& scheduling, Do& loop) {
  if (has_recurrence(loop) || loop.vector->search) return;
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> uses = element_uses(loop.body);
  std::vector<ExprRef> done;
  for (size_t at = 0; at < uses.size(); ++at) {
    const ExprRef& element = uses[at].element;
    const Symbol* array = element->symbol;
    const auto is_it = [&](const ExprRef& other) { return same(other, element); };
    if (!uses[at].conditional || std::any_of(done.begin(), done.end(), is_it) || array->storage->shared ||
        element->type.is(Category::Logical) || !has_fixed_subscripts(*element, loop.body)) {
      continue;
    }
    const auto any_use = [&](std::span<const ElementUse> among, auto test) {
      return std::any_of(among.begin(), among.end(),
                         [&](const ElementUse& use) { return use.element->symbol == array && test(use); });
    };
    if (!assigns(loop.body, array)) {
      if (!on_every_path(loop.body, element, false)) continue;
      const ExprRef held = new_private(scheduling, loop, "held", element->type);
      replace_all(loop.body, element, held);
      insert_at_head(loop, assignment(held, element, loop.body.front().location));
      done.push_back(element);
      continue;
    }
    const bool is_used_again =
        any_use(std::span(uses).subspan(at + 1), [&](const ElementUse& use) { return is_it(use.element); });
    const Stride stride = stride_of(*element, loop, varying);
    // A lone store stays in its arm, which then needs no mask where the lanes agree.
    const bool stays =
        scheduling.options.target.slow_masked_stores &&
        (!is_used_again || is_confined_to_arm(loop.body, element, std::span(uses).subspan(at + 1)));
    if (uses[at].is_store && !stays && (is_used_again || on_every_path(loop.body, element, false)) &&
        !stride.is(Stride::Kind::Invariant) && !stride.is(Stride::Kind::Unknown) &&
        !stride.is(Stride::Kind::Indexed) && is_apart_from_others(element, uses)) {
      hold_stored_element(scheduling, loop, element, any_use(uses, [&](const ElementUse& use) {
                            return !use.is_store && is_it(use.element);
                          }));
      done.push_back(element);
    }
  }
}

// The loop could run in one strip, and then a fetch comes before the stores of its own statement and later
// ones.
Block fetch_fixed_elements(Scheduling& scheduling, Do& loop) {
  if (loop.vector->safe_length > 0 || loop.vector->search) return {};
  const analysis::dependence::Stores all(loop.body);
  analysis::dependence::Stores earlier;
  Block fetches;
  for (Stmt& stmt : loop.body) {
    Assign* assign = stmt.as<Assign>();
    for (const ElementUse& use : assign != nullptr ? element_uses({stmt}) : std::vector<ElementUse>{}) {
      const ExprRef& element = use.element;
      const auto moves = [&](const ExprRef& subscript) {
        return mentions(subscript, loop.index) || all.changes(subscript);
      };
      if (use.is_store || !all.changes(element->symbol) || earlier.changes(element->symbol) ||
          element->type.kind < 4 || std::ranges::any_of(element->operands, moves))
        continue;
      const ExprRef fixed = variable(scheduling.new_temporary("fixed", element->type));
      fetches.push_back(assignment(fixed, element, stmt.location));
      assign->value = replaced(assign->value, element, fixed);
    }
    earlier.add(stmt);
  }
  return fetches;
}

Block forward_recent_stores(Scheduling& scheduling, Do& loop) {
  Block preparation;
  if (has_recurrence(loop) || loop.vector->search) return preparation;
  for (size_t at = 0; at + 1 < loop.body.size(); ++at) {
    const ExprRef stored = sole_moving_target(loop.body[at], loop);
    if (!stored) continue;
    Block later(loop.body.begin() + static_cast<ptrdiff_t>(at) + 1, loop.body.end());
    const std::vector<LaggedLoad> loads = lagged_loads(later, stored, loop);
    if (loads.empty()) continue;

    const Location location = loop.body[at].location;
    ExprRef value = loop.body[at].as<Assign>()->value;
    loop.body.resize(at);
    for (int lag = 1; lag <= loads.back().lag; ++lag) {
      const ExprRef carried = variable(scheduling.new_temporary("carried", stored->type));
      const ExprRef previous = new_private(scheduling, loop, "previous", stored->type);
      loop.vector->scalars.push_back(
          {carried->symbol, ScalarRole::WrapAround, false, nullptr, previous->symbol});
      preparation.push_back(assignment(carried, lagged(stored, loop, loop.first, lag), location));
      insert_before(loop.body, 0, assignment(previous, carried, location));
      loop.body.push_back(assignment(carried, value, location));
      if (lag == 1) loop.body.push_back(assignment(stored, carried, location));
      for (const LaggedLoad& load : loads) {
        if (load.lag == lag) replace_all(later, load.element, previous);
      }
      value = previous;
    }
    at = loop.body.size() - 1;
    loop.body.insert(loop.body.end(), later.begin(), later.end());
  }
  return preparation;
}

Block carry_recurrences(Scheduling& scheduling, Do& loop, const std::vector<const Do*>& around) {
  Block preparation;
  Block shifts;
  Symbols indices{loop.index};
  for (const Do* outer : around) indices.push_back(outer->index);
  for (size_t at = 0; at < loop.body.size(); ++at) {
    const ExprRef stored = sole_moving_target(loop.body[at], loop);
    if (!stored || !std::all_of(indices.begin(), indices.end(), [&](const Symbol* index) {
          return has_own_dimension(*stored, index, indices);
        })) {
      continue;
    }
    const std::vector<LaggedLoad> loads = lagged_loads(loop.body, stored, loop);
    if (loads.empty()) continue;

    const Location location = loop.body[at].location;
    ExprRef newer = variable(scheduling.new_temporary("newest", stored->type));
    loop.body[at].as<Assign>()->target = newer;
    insert_before(loop.body, ++at, assignment(stored, newer, location));
    for (int lag = 1; lag <= loads.back().lag; ++lag) {
      const ExprRef carried = variable(scheduling.new_temporary("carried", stored->type));
      preparation.push_back(assignment(carried, lagged(stored, loop, loop.first, lag), location));
      insert_before(shifts, 0, assignment(carried, newer, location));
      for (const LaggedLoad& load : loads) {
        if (load.lag == lag) replace_all(loop.body, load.element, carried);
      }
      newer = carried;
    }
  }
  loop.body.insert(loop.body.end(), shifts.begin(), shifts.end());
  return preparation;
}

}  // namespace fortvec::schedule
