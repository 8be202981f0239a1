#include "ir/schedule/accumulators.hpp"

#include "analysis/dependence/dependence.hpp"
#include "analysis/dependence/stores.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

constexpr int kShortestColumnWorthWalking = 16;

bool shares_storage(const Symbol* left, const Symbol* right) {
  return left == right || (left->storage == right->storage && left->storage->shared);
}

// The stored elements whose addresses do not change in `serial`, apart from through the `free` indices.
std::vector<ExprRef> invariant_targets(const Do& serial, const Symbols& free = {}) {
  std::vector<ExprRef> targets;
  for (const ElementUse& use : element_uses(serial.body)) {
    const auto moves = [&](const ExprRef& subscript) {
      return any_node(subscript, [&](const Expr& node) {
        if (node.op != Op::Variable && node.op != Op::Element) return false;
        return node.symbol == serial.index ||
               (assigns(serial.body, node.symbol) && !contains(free, node.symbol));
      });
    };
    const auto is_same = [&](const ExprRef& target) { return same(target, use.element); };
    if (use.is_store && std::none_of(use.element->operands.begin(), use.element->operands.end(), moves) &&
        std::none_of(targets.begin(), targets.end(), is_same)) {
      targets.push_back(use.element);
    }
  }
  return targets;
}

// Whether the element is touched in `serial` only under its own spelling. `nest` is, or holds, that loop.
bool is_alone(const ExprRef& target, const Do& serial, const Stmt& nest) {
  std::vector<ExprRef> rivals;
  for (const ElementUse& use : element_uses(serial.body)) {
    if (shares_storage(use.element->symbol, target->symbol) && !same(use.element, target))
      rivals.push_back(use.element);
  }
  if (target->symbol->storage->shared) return false;
  if (rivals.empty()) return true;
  const auto dependences = analysis::find_dependences(nest);
  const auto is_rival = [&](const ExprRef& expr) {
    return std::any_of(rivals.begin(), rivals.end(), [&](const ExprRef& rival) { return same(rival, expr); });
  };
  return dependences && std::none_of(dependences->begin(), dependences->end(), [&](const auto& dependence) {
           const ExprRef& source = dependence.source.expr;
           const ExprRef& sink = dependence.sink.expr;
           return (same(source, target) && is_rival(sink)) || (same(sink, target) && is_rival(source));
         });
}

// The serial loop with the elements held in scalars, if `touched` says that it reaches them at all.
Block promoted(Scheduling& scheduling, Stmt serial, const std::vector<ExprRef>& targets,
               const ExprRef& touched) {
  If loads{touched};
  If stores{touched};
  for (const ExprRef& target : targets) {
    const ExprRef held = variable(scheduling.new_temporary("sum", target->type));
    replace_all(serial.as<Do>()->body, target, held);
    loads.then_block.push_back(assignment(held, target, serial.location));
    stores.then_block.push_back(assignment(target, held, serial.location));
  }
  const Location location = serial.location;
  scheduling.note(location, "results held in registers");
  Block block;
  block.push_back({location, std::move(loads)});
  block.push_back(std::move(serial));
  block.push_back({location, std::move(stores)});
  return block;
}

// The loop at the end of a body that before it only sets scalars and tests.
Stmt* final_loop(Block& body) {
  if (body.empty()) return nullptr;
  const auto sets_scalar = [](const Stmt& stmt) {
    return stmt.is<Assign>() && stmt.as<Assign>()->target->op == Op::Variable;
  };
  if (!std::all_of(body.begin(), body.end() - 1, sets_scalar)) return nullptr;
  if (If* branch = body.back().as<If>())
    return branch->else_block.empty() ? final_loop(branch->then_block) : nullptr;
  return body.back().is<Do>() ? &body.back() : nullptr;
}

// The body with `replacement` in place of its final loop.
Block with_final(const Block& body, Block replacement) {
  Block result(body.begin(), body.end() - 1);
  if (const If* branch = body.back().as<If>()) {
    result.push_back({body.back().location,
                      If{branch->condition, with_final(branch->then_block, std::move(replacement))}});
  } else {
    std::move(replacement.begin(), replacement.end(), std::back_inserter(result));
  }
  return result;
}

// Whether each scalar that the lead-in assigns is set before it is read, and nothing in it depends on
// `inner`.
bool is_repeatable(const Block& lead_in, const Do& inner, Symbols unset) {
  const auto is_stable = [&](const ExprRef& expr) {
    return !any_node(expr, [&](const Expr& node) {
      if (node.op != Op::Variable && node.op != Op::Element) return false;
      return contains(unset, node.symbol) || node.symbol == inner.index ||
             (node.op == Op::Variable && assigns(inner.body, node.symbol));
    });
  };
  for (const Stmt& stmt : lead_in) {
    if (const If* branch = stmt.as<If>())
      return is_stable(branch->condition) && is_repeatable(branch->then_block, inner, unset);
    const Assign& assign = *stmt.as<Assign>();
    if (!is_stable(assign.value) || assigns(inner.body, assign.target->symbol)) return false;
    std::erase(unset, assign.target->symbol);
  }
  return true;
}

// No iteration of `inner` touches what another does, whatever the iteration of the loop around it.
bool has_independent_iterations(const Stmt& serial, const Do& inner) {
  const auto dependences = analysis::find_dependences(serial);
  return dependences && std::all_of(dependences->begin(), dependences->end(), [&](const auto& dependence) {
           if (dependence.source.expr->op == Op::Variable) return true;
           return dependence.loops.size() > 1 && dependence.loops[1].loop == &inner &&
                  dependence.loops[1].directions == analysis::kSame;
         });
}

// Sets `found` if any iteration of the serial loop gets through its lead-in.
Block prescan(Scheduling& scheduling, const Stmt& stmt, const ExprRef& found) {
  const Do& serial = *stmt.as<Do>();
  const ExprRef at = variable(scheduling.new_temporary("at", serial.index->type));
  Do remaining{serial.index, at, serial.last, serial.step};
  While scan{binary(Op::And, negation(found), is_entered(remaining)),
             with_final(serial.body, {assignment(found, logical_constant(true), stmt.location)})};
  substitute(scan.body, serial.index, at);
  scan.body.push_back(assignment(at, binary(Op::Add, at, serial.step), stmt.location));
  return {assignment(found, logical_constant(false), stmt.location),
          assignment(at, serial.first, stmt.location), Stmt{stmt.location, std::move(scan)}};
}

// Whether the inner loop only crosses columns, down which the serial one goes. Code for vector machines often
// has its recurrences so.
bool walks_rows(const Do& serial, const Do& inner) {
  const std::vector<ElementUse> uses = element_uses(inner.body);
  const Symbols varying = assigned_scalars(serial.body);
  const auto crosses = [&](const ElementUse& use) {
    const Stride::Kind down = stride_of(*use.element, serial, {}).kind;
    return (down == Stride::Kind::Forward || down == Stride::Kind::Backward) &&
           stride_of(*use.element, inner, varying).is(Stride::Kind::Long);
  };
  const auto is_fine = [&](const ElementUse& use) {
    return crosses(use) ||
           (!use.is_store && stride_of(*use.element, inner, varying).is(Stride::Kind::Invariant));
  };
  return !has_loop(inner.body) && serial.body.size() == 1 &&
         expected_trips(serial) >= kShortestColumnWorthWalking && std::ranges::any_of(uses, crosses) &&
         std::ranges::all_of(uses, is_fine);
}

class Hoister {
 public:
  explicit Hoister(Scheduling& scheduling) : scheduling_(scheduling) {}

  void visit(Block& block) {
    for (size_t at = 0; at < block.size(); ++at) {
      if (std::optional<Block> turned = turn_inside_out(block[at])) {
        splice(block, at, *turned);
        at += turned->size() - 1;
      }
      update_blocks(block[at], [&](Block& inner) { visit(inner); });
    }
  }

 private:
  // Every strip runs the lead-in again. Sixteen registers hold too few complex sums to repay a product there.
  bool repeats_too_much(const Do& serial) const {
    const ir::Target& target = scheduling_.options.target;
    return target.vector_length == 0 && target.vector_registers <= 16 &&
           any_node_in(with_final(serial.body, {}), [](const Expr& node) {
             return node.type.is(Category::Complex) && (node.op == Op::Multiply || node.op == Op::Divide);
           });
  }

  bool is_worth_turning(const Do& serial, const Do& inner) const {
    const auto& scalars = inner.vector->scalars;
    const bool all_private = std::all_of(scalars.begin(), scalars.end(), [](const LaneScalar& scalar) {
      return scalar.role == ScalarRole::Private && !scalar.live_after;
    });
    if (!all_private || inner.vector->safe_length > 0 || inner.vector->search || has_recurrence(inner))
      return false;
    if (scheduling_.options.target.vector_length == 0 && walks_rows(serial, inner)) return true;
    if (repeats_too_much(serial)) return false;
    Symbols indices{inner.index};
    for_each_stmt(inner.body, [&](const Stmt& stmt) {
      if (stmt.is<Do>()) indices.push_back(stmt.as<Do>()->index);
    });
    // Stores that move with the serial loop would then walk across columns.
    const std::vector<ExprRef> targets = invariant_targets(serial, indices);
    const std::vector<ElementUse> uses = element_uses(inner.body);
    return !targets.empty() && expected_trips(serial) > 1 &&
           std::all_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
             return !use.is_store || !mentions(use.element, serial.index);
           });
  }

  std::optional<Block> turn_inside_out(Stmt& stmt) {
    Do* serial = stmt.as<Do>();
    Stmt* inner_stmt = serial != nullptr && !serial->vector ? final_loop(serial->body) : nullptr;
    const Do* inner = inner_stmt != nullptr ? inner_stmt->as<Do>() : nullptr;
    if (inner == nullptr || !inner->vector || !serial->index->type.is(Category::Integer) ||
        !integer_value(serial->step) || !is_worth_turning(*serial, *inner)) {
      return std::nullopt;
    }
    const Block lead_in = with_final(serial->body, {});
    const Symbols lead_in_scalars = assigned_scalars(lead_in);
    Symbols set = assigned_scalars(serial->body);
    set.push_back(serial->index);
    const bool bounds_may_fault =
        !analysis::dependence::cannot_fault(inner->first) || !analysis::dependence::cannot_fault(inner->last);
    const bool is_conditional = !lead_in.empty() && lead_in.back().is<If>();
    if (!has_invariant_bounds(*inner, {stmt}) || !has_invariant_bounds(*serial, serial->body) ||
        (is_conditional && bounds_may_fault) || !integer_value(inner->step) ||
        !is_repeatable(lead_in, *inner, lead_in_scalars) ||
        std::any_of(set.begin(), set.end(),
                    [&](const Symbol* scalar) { return scheduling_.is_read_after(stmt, scalar); }) ||
        !has_independent_iterations(stmt, *inner)) {
      return std::nullopt;
    }

    Block result;
    Stmt sunk = with_body(stmt, with_final(serial->body, inner->body));
    Block body{sunk};
    if (is_conditional && !has_loop(inner->body)) {
      const std::vector<ExprRef> targets = promotable(stmt, *sunk.as<Do>(), *inner);
      if (!targets.empty()) {
        const ExprRef found = variable(scheduling_.new_temporary("found", kLogical));
        result = prescan(scheduling_, stmt, found);
        body = promoted(scheduling_, std::move(sunk), targets, found);
      }
    }
    Stmt hoisted = with_body(*inner_stmt, std::move(body));
    for (const Symbol* scalar : lead_in_scalars)
      hoisted.as<Do>()->vector->scalars.push_back({.symbol = scalar, .live_after = false});
    scheduling_.note(inner_stmt->location, "interchange");
    if (bounds_may_fault) {
      hoisted = Stmt{stmt.location, If{is_entered(*serial), {hoisted}}};
    }
    result.push_back(std::move(hoisted));
    return result;
  }

  // The targets that every iteration of `inner` touches.
  static std::vector<ExprRef> promotable(const Stmt& original, const Do& sunk, const Do& inner) {
    std::vector<ExprRef> targets = invariant_targets(sunk);
    const std::vector<ElementUse> uses = element_uses(inner.body);
    std::erase_if(targets, [&](const ExprRef& target) {
      return !is_alone(target, sunk, original) ||
             std::none_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
               return use.is_store && !use.conditional && same(use.element, target);
             });
    });
    return targets;
  }

  Scheduling& scheduling_;
};

// `outermost` is the first vector loop around the block, and `indices` are those of all of them.
void promote_in(Scheduling& scheduling, Block& block, const Stmt* outermost, Symbols& indices) {
  for (size_t at = 0; at < block.size(); ++at) {
    Do* loop = block[at].as<Do>();
    if (loop == nullptr) {
      if (!block[at].is<Recurrence>())
        update_blocks(block[at], [&](Block& inner) { promote_in(scheduling, inner, outermost, indices); });
      continue;
    }
    if (loop->vector || has_loop(loop->body)) {
      if (loop->vector) indices.push_back(loop->index);
      promote_in(scheduling, loop->body, outermost == nullptr && loop->vector ? &block[at] : outermost,
                 indices);
      if (loop->vector) indices.pop_back();
      continue;
    }
    if (outermost == nullptr || !has_invariant_bounds(*loop, loop->body)) continue;
    std::vector<ExprRef> targets = invariant_targets(*loop);
    const std::vector<ElementUse> uses = element_uses(loop->body);
    std::erase_if(targets, [&](const ExprRef& target) {
      const auto is_certain = [&](const ElementUse& use) {
        return use.is_store && !use.conditional && same(use.element, target);
      };
      const auto moves_with = [&](const Symbol* index) { return mentions(target, index); };
      const auto is_indirect = [](const ExprRef& subscript) { return has_element(subscript); };
      return std::none_of(uses.begin(), uses.end(), is_certain) ||
             !std::all_of(indices.begin(), indices.end(), moves_with) ||
             std::any_of(target->operands.begin(), target->operands.end(), is_indirect) ||
             !is_alone(target, *loop, *outermost);
    });
    if (targets.empty()) continue;
    const ExprRef entered = is_entered(*loop);
    Block replacement = promoted(scheduling, std::move(block[at]), targets, entered);
    splice(block, at, replacement);
    at += replacement.size() - 1;
  }
}

}  // namespace

void hoist_vector_loops(Scheduling& scheduling) { Hoister(scheduling).visit(scheduling.nest); }

void promote_accumulators(Scheduling& scheduling) {
  Symbols indices;
  promote_in(scheduling, scheduling.nest, nullptr, indices);
}

}  // namespace fortvec::schedule
