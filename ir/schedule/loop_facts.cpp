#include "ir/schedule/loop_facts.hpp"

#include <stdexcept>

#include "analysis/dependence/stores.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::schedule {
namespace {

const Symbol* assigned_by(const Stmt& stmt) {
  if (const Assign* assign = stmt.as<Assign>()) return assign->target->symbol;
  return stmt.is<Do>() ? stmt.as<Do>()->index : nullptr;
}

void gather_uses(const Block& block, bool conditional, int depth, std::vector<ElementUse>& uses) {
  for (const Stmt& stmt : block) {
    const Assign* assign = stmt.as<Assign>();
    const auto loads = [&](const ExprRef& expr) {
      for_each_node(expr, [&](const ExprRef& node) {
        if (node->op == Op::Element) uses.push_back({node, false, conditional, depth});
      });
    };
    if (assign != nullptr && assign->target->op == Op::Element) {
      loads(assign->value);
      for (const ExprRef& subscript : assign->target->operands) loads(subscript);
      uses.push_back({assign->target, true, conditional, depth});
    } else {
      for_each_expr(stmt, loads);
    }
    for_each_block(stmt, [&](const Block& inner) {
      gather_uses(inner, conditional || stmt.is<If>(), depth + (stmt.is<Do>() || stmt.is<While>() ? 1 : 0),
                  uses);
    });
  }
}

// Adds to `varying` what the block assigns from it or under it. Returns whether it grew. An IF that steps one
// of the `counters` runs under a mask whatever its condition.
bool spread_variation(const Block& block, bool under_mask, const Symbols& counters, Symbols& varying) {
  bool grew = false;
  for (const Stmt& stmt : block) {
    const Assign* assign = stmt.as<Assign>();
    if (assign != nullptr && assign->target->op == Op::Variable &&
        !contains(varying, assign->target->symbol) && (under_mask || mentions_any(assign->value, varying))) {
      varying.push_back(assign->target->symbol);
      grew = true;
    }
    const If* branch = stmt.as<If>();
    const bool masks = under_mask || stmt.is<Recurrence>() ||
                       (branch != nullptr && (mentions_any(branch->condition, varying) ||
                                              std::ranges::any_of(counters, [&](const Symbol* counter) {
                                                return assigns(branch->then_block, counter) ||
                                                       assigns(branch->else_block, counter);
                                              })));
    for_each_block(stmt,
                   [&](const Block& inner) { grew |= spread_variation(inner, masks, counters, varying); });
  }
  return grew;
}

const Expr& unbracketed(const Expr& expr) {
  return expr.op == Op::Parentheses ? unbracketed(*expr.operands[0]) : expr;
}

}  // namespace

bool mentions_any(const ExprRef& expr, const Symbols& symbols) {
  return any_node(
      expr, [&](const Expr& node) { return node.op == Op::Variable && contains(symbols, node.symbol); });
}

bool uses(const Block& block, const Symbol* scalar) {
  return any_node_in(block, [&](const Expr& node) { return node.symbol == scalar; });
}

bool assigns(const Block& block, const Symbol* symbol) {
  return any_stmt(block, [&](const Stmt& stmt) { return assigned_by(stmt) == symbol; });
}

Symbols assigned_scalars(const Block& block) {
  Symbols scalars;
  for_each_stmt(block, [&](const Stmt& stmt) {
    const Symbol* symbol = assigned_by(stmt);
    if (symbol != nullptr && !symbol->is_array() && !contains(scalars, symbol)) scalars.push_back(symbol);
  });
  return scalars;
}

bool is_always_assigned(const Block& block, const Symbol* scalar) {
  return std::any_of(block.begin(), block.end(), [&](const Stmt& stmt) {
    if (const If* branch = stmt.as<If>()) {
      return is_always_assigned(branch->then_block, scalar) && is_always_assigned(branch->else_block, scalar);
    }
    if (const Recurrence* cycle = stmt.as<Recurrence>()) return is_always_assigned(cycle->body, scalar);
    return stmt.is<Assign>() && assigned_by(stmt) == scalar;
  });
}

bool has_recurrence(const Do& loop) {
  return std::any_of(loop.body.begin(), loop.body.end(),
                     [](const Stmt& stmt) { return stmt.is<Recurrence>(); });
}

bool is_library_call(const Expr& expr) {
  if (expr.op >= Op::Exp && expr.op <= Op::Hypot) return true;
  if (expr.op == Op::Power) {
    if (!expr.operands[1]->type.is(Category::Integer)) return true;
    const ExprRef base = without_parentheses(expr.operands[0]);
    const bool is_sign_or_shift =
        integer_value(base) == -1 || integer_value(base) == 2 ||
        (base->op == Op::Constant && base->type.is(Category::Real) && base->real == -1);
    return expr.operands[1]->op != Op::Constant && !is_sign_or_shift;
  }
  if (expr.op == Op::Mod || expr.op == Op::Modulo) return expr.type.is(Category::Real);
  return expr.op == Op::Abs && expr.operands[0]->type.is(Category::Complex);
}

bool calls_library(const Block& block) { return any_node_in(block, is_library_call); }

bool calls_only_exp_and_log(const Block& block) {
  return !any_node_in(block, [](const Expr& node) {
    return is_library_call(node) && node.op != Op::Exp && node.op != Op::Log;
  });
}

bool is_worth_skipping(const Block& block) {
  const std::vector<ElementUse> uses = element_uses(block);
  const bool reads_own_stores = std::any_of(uses.begin(), uses.end(), [&](const ElementUse& store) {
    return store.is_store && std::any_of(&store + 1, uses.data() + uses.size(), [&](const ElementUse& later) {
             return !later.is_store && later.element->symbol == store.element->symbol;
           });
  });
  constexpr size_t kFewElements = 6;
  constexpr int kFewDivisions = 2;
  int divisions = 0;
  const bool divides = any_node_in(block, [&](const Expr& node) {
    return (node.op == Op::Divide || node.op == Op::Sqrt) && ++divisions > kFewDivisions;
  });
  return has_loop(block) || calls_library(block) || reads_own_stores || divides || uses.size() > kFewElements;
}

bool has_lanes(const Block& block) {
  return any_stmt(block, [](const Stmt& stmt) { return stmt.is<Do>() && has_lanes(*stmt.as<Do>()); });
}

bool has_jam(const Block& block) {
  return any_stmt(block, [](const Stmt& stmt) { return stmt.is<Do>() && is_jammed(*stmt.as<Do>()); });
}

bool has_outer_strips(const Block& block) {
  return any_stmt(block, [](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    return loop != nullptr && loop->vector && !loop->vector->shape.is_serial() && has_loop(loop->body);
  });
}

bool has_role(const Do& loop, ScalarRole role) {
  const auto& scalars = loop.vector->scalars;
  return std::any_of(scalars.begin(), scalars.end(),
                     [&](const LaneScalar& scalar) { return scalar.role == role; });
}

bool has_fixed_subscripts(const Expr& element, const Block& block) {
  return std::none_of(element.operands.begin(), element.operands.end(), [&](const ExprRef& subscript) {
    return any_node(subscript,
                    [&](const Expr& node) { return node.symbol != nullptr && assigns(block, node.symbol); });
  });
}

std::vector<ElementUse> element_uses(const Block& block) {
  std::vector<ElementUse> uses;
  gather_uses(block, false, 0, uses);
  return uses;
}

Symbols varying_scalars(const Do& loop) {
  Symbols varying{loop.index};
  for (const LaneScalar& scalar : loop.vector->scalars) {
    const bool passes_through_cycle = std::any_of(loop.body.begin(), loop.body.end(), [&](const Stmt& stmt) {
      return stmt.is<Recurrence>() && uses(stmt.as<Recurrence>()->body, scalar.symbol);
    });
    if (scalar.role != ScalarRole::Private || scalar.live_after || passes_through_cycle)
      varying.push_back(scalar.symbol);
  }
  const Symbols counters = counters_of(loop);
  while (spread_variation(loop.body, false, counters, varying)) {
  }
  // A counter is held as its value in the first active lane.
  for (const Symbol* counter : counters) std::erase(varying, counter);
  return varying;
}

const Do* lone_counted_loop(const Do& outer) {
  const auto is_loop = [](const Stmt& stmt) { return stmt.is<Do>(); };
  if (std::ranges::count_if(outer.body, is_loop) != 1) return nullptr;
  const Do& inner = *std::ranges::find_if(outer.body, is_loop)->as<Do>();
  const Symbols assigned = assigned_scalars(outer.body);
  const auto is_known = [&](const ExprRef& bound) {
    return analysis::dependence::cannot_fault(bound) && !mentions_any(bound, assigned) &&
           !mentions(bound, outer.index);
  };
  const bool is_counted = integer_value(inner.step) == 1 && is_known(inner.first) && is_known(inner.last);
  return is_counted && !has_loop(inner.body) ? &inner : nullptr;
}

const Do* lone_column_sum(const Do& outer) {
  const Do* inner = lone_counted_loop(outer);
  const bool sums = inner != nullptr && has_lanes(*inner) && has_role(*inner, ScalarRole::Reduction) &&
                    std::ranges::none_of(element_uses(inner->body), &ElementUse::is_store);
  return sums ? inner : nullptr;
}

Symbols counters_of(const Do& loop) {
  Symbols counters;
  for (const LaneScalar& scalar : loop.vector->scalars) {
    if (scalar.role == ScalarRole::Counter) counters.push_back(scalar.symbol);
  }
  return counters;
}

bool carries_vectors(const Do& loop) {
  const auto& scalars = loop.vector->scalars;
  return std::any_of(scalars.begin(), scalars.end(), [&](const LaneScalar& scalar) {
    return scalar.role == ScalarRole::Private
               ? scalar.live_after && !is_always_assigned(loop.body, scalar.symbol)
               : scalar.role != ScalarRole::Counter;
  });
}

bool is_previous(const Do& loop, const Symbol* scalar) {
  const auto& all = loop.vector->scalars;
  return std::any_of(all.begin(), all.end(),
                     [&](const LaneScalar& other) { return other.previous == scalar; });
}

bool only_copies_index(const Do& loop, const Symbol* scalar) {
  return !any_stmt(loop.body, [&](const Stmt& stmt) {
    return assigned_by(stmt) == scalar &&
           (!stmt.is<Assign>() || !same(stmt.as<Assign>()->value, variable(loop.index)));
  });
}

Op reduction_operator(const Do& loop, const Symbol* scalar) {
  Op op = Op::Add;
  for_each_stmt(loop.body, [&](const Stmt& stmt) {
    if (stmt.is<Assign>() && assigned_by(stmt) == scalar) op = unbracketed(*stmt.as<Assign>()->value).op;
  });
  return op;
}

const Expr& extremum_test(const Do& loop, const Symbol* scalar) {
  const Expr* test = nullptr;
  for_each_stmt(loop.body, [&](const Stmt& stmt) {
    const If* branch = stmt.as<If>();
    if (branch != nullptr && mentions(branch->condition, scalar)) test = &unbracketed(*branch->condition);
  });
  if (test == nullptr || test->op < Op::Less || test->op > Op::GreaterEqual ||
      !mentions(test->operands[1], scalar)) {
    throw std::logic_error("an extremum is not tested in the form that its plan promises");
  }
  return *test;
}

}  // namespace fortvec::schedule
