#include "ir/schedule/register_reuse.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

using analysis::Polynomial;

constexpr int64_t kLongestForwardedLag = 4;

void replace_element(Block& block, const ExprRef& element, const ExprRef& scalar) {
  update_stmts(block, [&](Stmt& stmt) {
    update_exprs(stmt, [&](ExprRef& expr) {
      expr = rewrite(expr, [&](const ExprRef& node) { return same(node, element) ? scalar : nullptr; });
    });
  });
}

ExprRef new_private(Scheduling& scheduling, Do& loop, std::string_view stem, Type type) {
  const Symbol* symbol = scheduling.new_temporary(stem, type);
  loop.vector->scalars.push_back({.symbol = symbol, .live_after = false});
  return variable(symbol);
}

bool on_every_path(const Block& block, const ExprRef& element, bool only_stores) {
  const auto holds_it = [&](const ExprRef& expr) {
    bool found = false;
    for_each_node(expr, [&](const ExprRef& node) { found = found || same(node, element); });
    return found;
  };
  return std::any_of(block.begin(), block.end(), [&](const Stmt& stmt) {
    if (const If* branch = stmt.as<If>()) {
      return (!only_stores && holds_it(branch->condition)) ||
             (on_every_path(branch->then_block, element, only_stores) &&
              on_every_path(branch->else_block, element, only_stores));
    }
    const Assign* assign = stmt.as<Assign>();
    return assign != nullptr && (same(assign->target, element) || (!only_stores && holds_it(assign->value)));
  });
}

void flag_assignments(Block& block, const Symbol* scalar, const ExprRef& flag) {
  for (size_t at = 0; at < block.size(); ++at) {
    update_blocks(block[at], [&](Block& inner) { flag_assignments(inner, scalar, flag); });
    if (block[at].is<Assign>() && block[at].as<Assign>()->target->symbol == scalar) {
      block.push_back(assignment(flag, logical_constant(true), block[at].location));
      return;
    }
  }
}

// The openings of WrapArounds must stay first.
Block::iterator after_openings(Do& loop) {
  return std::find_if(loop.body.begin(), loop.body.end(), [&](const Stmt& stmt) {
    return !stmt.is<Assign>() || !is_previous(loop, stmt.as<Assign>()->target->symbol);
  });
}

// How many iterations after `stored` is written `loaded` reads the same element, if that is constant.
std::optional<int64_t> lag_between(const Expr& stored, const Expr& loaded, int64_t step) {
  for (size_t dimension = 1; dimension < stored.operands.size(); ++dimension) {
    if (!same(stored.operands[dimension], loaded.operands[dimension])) return std::nullopt;
  }
  const auto distance = (Polynomial(stored.operands[0]) - Polynomial(loaded.operands[0])).as_constant();
  return distance ? std::optional(*distance * step) : std::nullopt;
}

// The element `lag` iterations before the loop's first.
ExprRef before_first(const ExprRef& stored, const Do& loop, int64_t lag) {
  const ExprRef back = binary(Op::Multiply, integer_constant(lag, loop.index->type), loop.step);
  return substitute(stored, loop.index, binary(Op::Subtract, loop.first, back));
}

}  // namespace

void hold_conditional_elements(Scheduling& scheduling, Do& loop) {
  if (has_recurrence(loop) || loop.vector->search) return;
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> uses = element_uses(loop.body);
  Symbols held;
  for (const ElementUse& store : uses) {
    const ExprRef& element = store.element;
    const Symbol* array = element->symbol;
    if (!store.is_store || !store.conditional || contains(held, array) || array->storage->shared ||
        element->type.is(Category::Logical)) {
      continue;
    }
    const Stride stride = stride_of(*element, loop, varying);
    const auto is_rival = [&](const ElementUse& use) {
      return use.element->symbol == array && !same(use.element, element);
    };
    const bool is_used_again = std::any_of(&store + 1, uses.data() + uses.size(), [&](const ElementUse& use) {
      return use.element->symbol == array;
    });
    const bool has_fixed_subscripts =
        std::none_of(element->operands.begin(), element->operands.end(), [&](const ExprRef& subscript) {
          return any_node(subscript, [&](const Expr& node) {
            return node.symbol != nullptr && assigns(loop.body, node.symbol);
          });
        });
    const bool always_stored = on_every_path(loop.body, element, true);
    if (stride.is(Stride::Kind::Invariant) || stride.is(Stride::Kind::Unknown) ||
        stride.is(Stride::Kind::Indexed) || !has_fixed_subscripts || !(is_used_again || always_stored) ||
        std::any_of(uses.begin(), uses.end(), is_rival) || !on_every_path(loop.body, element, false)) {
      continue;
    }
    held.push_back(array);
    const Location location = loop.body.back().location;
    const ExprRef scalar = new_private(scheduling, loop, "held", element->type);
    replace_element(loop.body, element, scalar);
    Stmt write_back = assignment(element, scalar, location);
    if (!always_stored) {
      const ExprRef changed = new_private(scheduling, loop, "changed", kLogical);
      flag_assignments(loop.body, scalar->symbol, changed);
      loop.body.insert(after_openings(loop), assignment(changed, logical_constant(false), location));
      write_back = Stmt{location, If{changed, {write_back}}};
    }
    const bool is_loaded = std::any_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
      return use.element->symbol == array && !use.is_store;
    });
    if (is_loaded) loop.body.insert(after_openings(loop), assignment(scalar, element, location));
    loop.body.push_back(std::move(write_back));
  }
}

Block forward_recent_stores(Scheduling& scheduling, Do& loop) {
  Block preparation;
  if (has_recurrence(loop) || loop.vector->search || !has_invariant_bounds(loop, loop.body))
    return preparation;
  for (size_t at = 0; at < loop.body.size(); ++at) {
    const Assign* assign = loop.body[at].as<Assign>();
    if (assign == nullptr || assign->target->op != Op::Element) continue;
    const ExprRef stored = assign->target;
    const Stride stride = stride_of(*stored, loop, varying_scalars(loop));
    const std::vector<ElementUse> all = element_uses(loop.body);
    const auto is_store_to_it = [&](const ElementUse& use) {
      return use.is_store && use.element->symbol == stored->symbol;
    };
    const bool has_fixed_subscripts =
        std::none_of(stored->operands.begin(), stored->operands.end(), [&](const ExprRef& subscript) {
          return any_node(subscript, [&](const Expr& node) {
            return node.symbol != nullptr && assigns(loop.body, node.symbol);
          });
        });
    if ((!stride.is(Stride::Kind::Forward) && !stride.is(Stride::Kind::Backward)) ||
        stored->symbol->storage->shared || stored->type.is(Category::Logical) || !has_fixed_subscripts ||
        std::count_if(all.begin(), all.end(), is_store_to_it) != 1) {
      continue;
    }

    // The first iterations' values are loaded beforehand, so the longest lag must be one that is always read.
    Block later(loop.body.begin() + static_cast<ptrdiff_t>(at) + 1, loop.body.end());
    std::vector<std::pair<ExprRef, int64_t>> loads;
    int64_t longest = 0;
    for (const ElementUse& use : element_uses(later)) {
      if (use.element->symbol != stored->symbol) continue;
      const int64_t lag = lag_between(*stored, *use.element, *stride.step.as_constant()).value_or(0);
      if (lag < 1 || lag > kLongestForwardedLag) continue;
      loads.emplace_back(use.element, lag);
      if (!use.conditional) longest = std::max(longest, lag);
    }
    if (longest == 0) continue;

    const Location location = loop.body[at].location;
    Block openings;
    Block settings;
    std::vector<ExprRef> previous;
    ExprRef value = assign->value;
    ExprRef newest;
    for (int64_t lag = 1; lag <= longest; ++lag) {
      const Symbol* carried = scheduling.new_temporary("carried", stored->type);
      previous.push_back(new_private(scheduling, loop, "previous", stored->type));
      loop.vector->scalars.push_back(
          {carried, ScalarRole::WrapAround, false, nullptr, previous.back()->symbol});
      preparation.push_back(assignment(variable(carried), before_first(stored, loop, lag), location));
      openings.push_back(assignment(previous.back(), variable(carried), location));
      settings.push_back(assignment(variable(carried), value, location));
      if (lag == 1) newest = variable(carried);
      value = previous.back();
    }
    for (const auto& [element, lag] : loads) {
      if (lag <= longest) replace_element(later, element, previous[lag - 1]);
    }
    settings.push_back(assignment(stored, newest, location));
    loop.body.resize(at);
    loop.body.insert(loop.body.begin(), openings.begin(), openings.end());
    loop.body.insert(loop.body.end(), settings.begin(), settings.end());
    at = loop.body.size() - 1;
    loop.body.insert(loop.body.end(), later.begin(), later.end());
  }
  return preparation;
}

}  // namespace fortvec::schedule
