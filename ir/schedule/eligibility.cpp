#include "ir/schedule/eligibility.hpp"

#include "frontend/walk.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

constexpr std::string_view kNoVectorForm = "one of its operations has no vector instruction";
constexpr std::string_view kAwkwardScalar = "one of its scalars cannot be kept in vector registers";
constexpr std::string_view kAwkwardSearch = "its search reads elements that may not exist beyond the find";

// The statements that run in lockstep: all but those of a Recurrence.
void for_each_lane_stmt(const Block& block, const std::function<void(const Stmt&)>& visit) {
  for (const Stmt& stmt : block) {
    if (stmt.is<Recurrence>()) continue;
    visit(stmt);
    for_each_block(stmt, [&](const Block& inner) { for_each_lane_stmt(inner, visit); });
  }
}

void for_each_lane_node(const Block& block, const std::function<void(const ExprRef&)>& visit) {
  for_each_lane_stmt(block, [&](const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) { for_each_node(expr, visit); });
  });
}

// Such data is widened as it is loaded.
bool has_narrow_form(const Expr& node, const Do& loop, const Symbols& varying, const ir::Target& target) {
  if (!target.narrow_memory || node.type.is(Category::Character) || loop.vector->search ||
      loop.index->type.kind < 4)
    return false;
  // Lowering does not see the unit stride of (M+1)*I - M*I.
  const auto scales_index = [&](const Expr& part) {
    return part.op == Op::Multiply &&
           (mentions(part.operands[0], loop.index) || mentions(part.operands[1], loop.index));
  };
  if (node.op == Op::Element)
    return stride_of(node, loop, varying).is(Stride::Kind::Forward) && integer_value(loop.step) == 1 &&
           node.operands.front()->type.kind >= 4 && !any_node(node.operands.front(), scales_index);
  return node.op == Op::Variable || (node.op >= Op::Parentheses && node.op <= Op::Divide) ||
         (node.op >= Op::Not && node.op <= Op::Max) || (node.op >= Op::BitAnd && node.op <= Op::BitNot);
}

bool has_vector_form(const Expr& node, const ir::Target& target, bool fast_math) {
  const bool is_complex = node.type.is(Category::Complex);
  switch (node.op) {
    case Op::Call:
    case Op::PopCount:
    case Op::LeadingZeros:
    case Op::TrailingZeros: return false;
    case Op::Reinterpret:
      return !is_complex && !node.type.is(Category::Logical) &&
             node.operands[0]->type.kind == node.type.kind &&
             (node.operands[0]->type.is(Category::Real) || node.operands[0]->type.is(Category::Integer));
    case Op::Power:
      return !is_complex || (node.operands[1]->op == Op::Constant && node.operands[1]->integer == 2);
    case Op::Exp: return !is_complex || fast_math || target.fused_multiply_add;
    case Op::Sqrt:
    case Op::Log:
    case Op::Sin:
    case Op::Cos: return !is_complex || fast_math;
    default: return !is_complex || node.op < Op::Sqrt || node.op > Op::Hypot;
  }
}

// A counter may only subscript packed elements, in the block that steps it and uses no other, in an innermost
// loop.
bool is_plain_counter(const Do& loop, const Symbol* counter, const Symbols& varying) {
  if (has_loop(loop.body)) return false;
  int mentions_in_all = 0;
  for_each_stmt(loop.body, [&](const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) {
      for_each_node(expr, [&](const ExprRef& node) { mentions_in_all += node->symbol == counter ? 1 : 0; });
    });
  });
  const Symbols counters = counters_of(loop);
  bool has_own_block = true;
  int expected = 2;  // in `k = k + 1`
  for_each_lane_stmt(loop.body, [&](const Stmt& stmt) {
    for_each_block(stmt, [&](const Block& arm) {
      const auto is_step = [&](const Stmt& inner) {
        return inner.is<Assign>() && inner.as<Assign>()->target->symbol == counter;
      };
      if (std::none_of(arm.begin(), arm.end(), is_step)) return;
      has_own_block &= std::ranges::none_of(
          counters, [&](const Symbol* other) { return other != counter && uses(arm, other); });
      for (const ElementUse& use : element_uses(arm)) {
        const bool is_packed = stride_of(*use.element, loop, varying).is(Stride::Kind::Packed);
        if (is_packed && !use.conditional && !use.element->type.is(Category::Complex)) ++expected;
      }
    });
  });
  return has_own_block && expected == mentions_in_all;
}

bool fits_in_lanes(const Do& loop, const LaneScalar& scalar, const Symbols& varying) {
  const Symbol* symbol = scalar.symbol;
  if (symbol->type.kind < 4 && (scalar.role != ScalarRole::Private || has_recurrence(loop))) return false;
  const bool in_cycle = std::any_of(loop.body.begin(), loop.body.end(), [&](const Stmt& stmt) {
    return stmt.is<Recurrence>() && uses(stmt.as<Recurrence>()->body, symbol);
  });
  switch (scalar.role) {
    case ScalarRole::Private: return !in_cycle || !scalar.live_after || is_always_assigned(loop.body, symbol);
    case ScalarRole::WrapAround: return !symbol->type.is(Category::Logical);
    case ScalarRole::Reduction:
      return !in_cycle &&
             !(symbol->type.is(Category::Complex) && reduction_operator(loop, symbol) == Op::Multiply);
    case ScalarRole::Counter: return !in_cycle && is_plain_counter(loop, symbol, varying);
    default: return !in_cycle;
  }
}

bool can_read_ahead(const Do& loop, const Symbols& varying) {
  bool divides = false;
  for_each_lane_node(loop.body, [&](const ExprRef& node) {
    const bool is_division = node->op == Op::Divide || node->op == Op::Mod || node->op == Op::Modulo;
    divides |= is_division && node->type.is(Category::Integer) && node->operands[1]->op != Op::Constant;
  });
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return !divides && std::all_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
    const Stride stride = stride_of(*use.element, loop, varying);
    return !use.conditional && (stride.is(Stride::Kind::Invariant) || stride.is(Stride::Kind::Forward) ||
                                stride.is(Stride::Kind::Backward));
  });
}

bool has_shared_inner_bounds(const Do& loop, const Symbols& varying) {
  bool shared = true;
  for_each_lane_stmt(loop.body, [&](const Stmt& stmt) {
    if (stmt.is<While>()) shared = false;
    if (!stmt.is<Do>()) return;
    for_each_expr(stmt, [&](const ExprRef& bound) { shared = shared && !mentions_any(bound, varying); });
  });
  return shared;
}

}  // namespace

std::string_view obstacle_to_lanes(const Do& loop, const ir::Target& target, bool fast_math) {
  const VectorPlan& plan = *loop.vector;
  const Symbols varying = varying_scalars(loop);
  // What a counter subscripts differs between lanes, though the counter is held as one value.
  Symbols differing = counters_of(loop);
  differing.insert(differing.end(), varying.begin(), varying.end());
  bool all_have_vector_form = has_shared_inner_bounds(loop, differing);
  for_each_lane_node(loop.body, [&](const ExprRef& node) {
    if (!all_have_vector_form || (node->type.kind >= 4 && has_vector_form(*node, target, fast_math))) return;
    all_have_vector_form = !mentions_any(node, differing) ||
                           (node->type.kind < 4 && has_narrow_form(*node, loop, varying, target));
  });
  for_each_lane_stmt(loop.body, [&](const Stmt& stmt) {
    const ExprRef stored = stmt.is<Assign>() ? stmt.as<Assign>()->target : nullptr;
    if (stored && stored->type.kind < 4 && !has_narrow_form(*stored, loop, varying, target))
      all_have_vector_form = false;
  });
  if (!all_have_vector_form) return kNoVectorForm;
  for (const LaneScalar& scalar : plan.scalars) {
    // A lag shortens every strip, and a short strip cannot carry a vector to the next.
    const bool lagged =
        target.vector_length > 0 && plan.safe_length > 0 && plan.safe_length < target.vector_length;
    if (!fits_in_lanes(loop, scalar, varying) || (lagged && carries_vectors(loop))) return kAwkwardScalar;
  }
  // The inner loop would change the length while this one's vectors are still being moved about.
  const auto has_own_lanes = [](const Stmt& stmt) {
    return stmt.is<Recurrence>() && has_lanes(stmt.as<Recurrence>()->body);
  };
  if (target.vector_length > 0 && any_stmt(loop.body, has_own_lanes))
    return "a loop inside it uses the vector registers";
  if (plan.search && !can_read_ahead(loop, varying)) return kAwkwardSearch;
  return {};
}

int lanes_for(const Do& loop, const ir::Target& target) {
  if (target.vector_length > 0) return target.vector_length;
  const Symbols varying = varying_scalars(loop);
  const auto is_only_loaded = [&](const ExprRef& element) {
    return std::ranges::none_of(element_uses(loop.body), [&](const ElementUse& use) {
      return use.element == element && (use.is_store || use.conditional);
    });
  };
  int widest = 4;
  for (const LaneScalar& scalar : loop.vector->scalars)
    widest = std::max<int>(widest, scalar.symbol->type.kind);
  for_each_lane_node(loop.body, [&](const ExprRef& node) {
    widest = std::max<int>(widest, node->type.kind);
    // The offsets of a gather are computed in 64 bits.
    if (node->op == Op::Element && stride_of(*node, loop, varying).is(Stride::Kind::Indexed) &&
        (node->operands.size() > 1 || node->operands[0]->op != Op::Element) &&
        !(moves_by_halves(*node, loop, varying, target) && is_only_loaded(node))) {
      widest = 8;
    }
  });
  return target.vector_bytes / std::max<int>(widest, loop.index->type.kind);
}

bool can_jam(const Do& loop) {
  if (!loop.vector || loop.vector->safe_length > 0 || loop.vector->search || has_recurrence(loop))
    return false;
  const auto& scalars = loop.vector->scalars;
  const bool all_private = std::all_of(scalars.begin(), scalars.end(), [&](const LaneScalar& scalar) {
    return scalar.role == ScalarRole::Private &&
           (!scalar.live_after || is_always_assigned(loop.body, scalar.symbol));
  });
  // Iterations that part at an IF each get their own code for it, so it may not hold a loop.
  const Symbols varying = varying_scalars(loop);
  bool stays_together = true;
  for_each_stmt(loop.body, [&](const Stmt& stmt) {
    const If* branch = stmt.as<If>();
    if (branch != nullptr && mentions_any(branch->condition, varying) &&
        (has_loop(branch->then_block) || has_loop(branch->else_block))) {
      stays_together = false;
    }
    if (const Do* inner = stmt.as<Do>()) {
      if (inner->vector &&
          (inner->vector->search || has_recurrence(*inner) || has_role(*inner, ScalarRole::Counter)))
        stays_together = false;
      for_each_expr(stmt, [&](const ExprRef& bound) {
        stays_together = stays_together && !mentions_any(bound, varying);
      });
    }
  });
  return all_private && stays_together;
}

}  // namespace fortvec::schedule
