#include "ir/lower/inlined_calls.hpp"

#include <algorithm>

#include "frontend/walk.hpp"
#include "ir/lower/calls.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/memory_objects.hpp"
#include "ir/lower/statements.hpp"

namespace fortvec::ir {
namespace {

// In statements, counting both sides of each Nest.
constexpr int kLargestInlinedBody = 60;
constexpr int kMostInlinedStatements = 400;

bool is_self_contained(const Symbol& symbol) {
  if (symbol.kind != SymbolKind::Variable || symbol.type.is(Category::Character)) return false;
  return symbol.lives_in(Residence::Dummy) ||
         (symbol.lives_in(Residence::Local) && !symbol.is_array() && !symbol.storage->shared);
}

bool reaches_outside(const ExprRef& expr) {
  return any_node(expr, [](const Expr& node) {
    return node.op == TreeOp::Call || node.op == TreeOp::Label || node.type.is(Category::Character) ||
           (node.symbol != nullptr && node.op != TreeOp::Constant && !is_self_contained(*node.symbol));
  });
}

bool reaches_outside(const Stmt& stmt) {
  const bool is_plain = stmt.is<Assign>() || stmt.is<If>() || stmt.is<While>() || stmt.is<Recurrence>() ||
                        stmt.is<Nest>() || stmt.is<Label>() || stmt.is<GoTo>() || stmt.is<ComputedGoTo>() ||
                        stmt.is<ArithmeticIf>() || stmt.is<Return>() ||
                        (stmt.is<Do>() && is_self_contained(*stmt.as<Do>()->index));
  return !is_plain || any_expr(stmt, [](const ExprRef& expr) { return reaches_outside(expr); });
}

bool can_be_bound(const ExprRef& actual, const Symbol* dummy) {
  if (dummy == nullptr || !is_self_contained(*dummy) || actual->type != dummy->type) return false;
  if (actual->op == TreeOp::Procedure || actual->op == TreeOp::Label || has_call(actual)) return false;
  if (dummy->is_array() && actual->op != TreeOp::Element && actual->rank == 0) return false;
  return std::none_of(dummy->dimensions.begin(), dummy->dimensions.end(), [](const Dimension& bounds) {
    return reaches_outside(bounds.lower) || reaches_outside(bounds.upper);
  });
}

// Beside a nest of loops a call costs nothing, and beside one loop it matters only if it is made very often.
bool is_worth_inlining(const Context& cx, const Unit& callee) {
  const auto is_nest = [](const Stmt& stmt) { return stmt.is<Do>() && has_loop(stmt.as<Do>()->body); };
  const int size = count_statements(callee.body);
  return size <= kLargestInlinedBody && cx.inlined_statements + size <= kMostInlinedStatements &&
         cx.loop_depth >= (has_loop(callee.body) ? 2 : 1) && !any_stmt(callee.body, is_nest);
}

bool can_inline(const Context& cx, const Symbol& procedure, const std::vector<ExprRef>& arguments) {
  const Unit* callee = procedure.definition;
  // The Cray-1 pays for its calls, as it did under the compilers of its published timings.
  if (callee == nullptr || cx.loop_depth == 0 || cx.copy != nullptr || cx.b.cold || cx.options.check_bounds ||
      cx.options.target.vector_length > 0) {
    return false;
  }
  const Entry& entry = callee->entries.front();
  const bool result_fits = entry.result == nullptr
                               ? procedure.type == TreeType{}
                               : procedure.type == entry.result->type && is_self_contained(*entry.result);
  return callee->entries.size() == 1 && result_fits &&
         std::equal(arguments.begin(), arguments.end(), entry.dummies.begin(), entry.dummies.end(),
                    can_be_bound) &&
         is_worth_inlining(cx, *callee) &&
         !any_stmt(callee->body, [](const Stmt& stmt) { return reaches_outside(stmt); });
}

Number lower_body(Context& inner) {
  Builder& b = inner.b;
  const Symbol* result = inner.unit.entries.front().result;
  const BlockId start = lower_unit_body(inner);
  const Number value = result != nullptr ? read_home(inner, result) : Number{};
  const BlockId end = b.current_block();
  b.move_to(inner.prologue);
  b.jump(start);
  b.move_to(end);
  return value;
}

}  // namespace

std::optional<Number> lower_in_place(Context& cx, const Symbol& procedure,
                                     const std::vector<ExprRef>& arguments) {
  if (!can_inline(cx, procedure, arguments)) return {};
  Unit& callee = *cx.module.units.at(procedure.definition);
  cx.inlined_statements += count_statements(callee.body);
  cx.module.module.inlined.push_back({procedure.name, callee.entries.front().location, callee.end});
  Context inner(cx.module, cx.translation, cx.options, callee, cx.b, nullptr);
  inner.is_inlined = true;
  inner.scopes_used = cx.scopes_used;

  std::vector<Reference> references;
  for (const Symbol* dummy : callee.entries.front().dummies) {
    const ExprRef& actual = arguments[references.size()];
    const Reference& reference = references.emplace_back(pass_by_address(cx, actual));
    inner.storage_addresses[dummy->storage] = reference.address;
    bind_object(inner, *dummy->storage,
                reference.buffer != 0 ? reference.buffer : argument_object(cx, *actual->symbol));
  }
  const Location call = cx.b.location;
  const Number value = lower_body(inner);
  cx.b.location = call;
  cx.scopes_used = inner.scopes_used;
  for (const Reference& reference : references) take_back(cx, reference);
  return value;
}

}  // namespace fortvec::ir
