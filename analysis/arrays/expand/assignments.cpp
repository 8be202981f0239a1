#include "analysis/arrays/expand/assignments.hpp"

#include <algorithm>

#include "analysis/arrays/expand/operands.hpp"
#include "analysis/arrays/expand/transformations.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

bool is_alias(const Symbol* symbol) { return symbol->kind == SymbolKind::Identified; }

// MATMUL and its kin may build their result in place, and so read it back.
bool can_receive(const ExprRef& target, const ExprRef& value) {
  const Symbol* array = designated(target);
  const auto is_regular = [](const ExprRef& part) { return part->op == Op::Triplet || part->rank == 0; };
  return is_transformation(value->op) && target->op != Op::Substring && !is_alias(array) &&
         std::all_of(target->operands.begin(), target->operands.end(), is_regular) && !reads(value, array);
}

// Fortran 2003 would allocate the array anew, so a program that expects it must not go on.
void require_allocated_shape(const Expansion& x, const ExprRef& target, const ExprRef& value, Block& out) {
  const Symbol& array = *target->symbol;
  const Shape has = x.shape(target);
  const Shape needs = x.shape(value);
  for (size_t d = 0; d < has.size(); ++d) {
    if (equal_integers(has[d], needs[d])) continue;
    const Stop failure{
        Stop::Kind::Failure,
        character_constant("'" + array.name +
                           "' is not allocated with the shape of this value; assignment does not allocate")};
    append(out, only_if(binary(Op::NotEqual, at_least_zero(has[d]), at_least_zero(needs[d])),
                        block_of({x.location, failure}), x.location));
  }
}

// `masks` are prepared arrays that the assignment does not change.
std::optional<ElementLoop> assign_under(Expansion& x, const Assign& assign, const Exprs& masks,
                                        Scope& scope) {
  scope.stored.push_back(designated(assign.target));
  const ExprRef target = prepare(x, assign.target, scope);
  const bool is_whole = masks.empty() && assign.target->op == Op::Variable;
  const bool is_checked = is_whole && !assign.target->symbol->generated &&
                          assign.target->symbol->lives_in(Residence::Allocatable);
  if (masks.empty() && !is_checked && can_receive(target, assign.value)) {
    transform(x, assign.value, target, scope);
    return std::nullopt;
  }
  const ExprRef value = prepare(x, assign.value, scope);
  if (is_checked && value->rank > 0) require_allocated_shape(x, target, value, scope.before);
  ElementLoop loop = loop_over(x, x.shape(target));
  loop.may_repeat = is_alias(designated(target));
  ElementStore store{.target = x.at(target, loop.position), .value = x.at(value, loop.position)};
  for (const ExprRef& mask : masks) store.conditions.push_back(x.at(mask, loop.position));
  return store_elements(x, std::move(loop), std::move(store), scope);
}

// The statement for one element.
Stmt element_of(const Expansion& x, Stmt stmt, const Position& position) {
  update_exprs(stmt, [&](ExprRef& expr) { expr = x.at(expr, position); });
  update_blocks(stmt, [&](Block& block) {
    for (Stmt& inner : block) inner = element_of(x, std::move(inner), position);
  });
  auto* where = stmt.as<Where>();
  if (where == nullptr) return stmt;
  return if_then(where->mask, std::move(where->then_block), stmt.location, std::move(where->else_block));
}

// Most WHERE constructs are one loop around an IF, and need no array for the mask.
std::optional<ElementLoop> where_in_one_loop(Expansion& x, const Stmt& stmt, const Scope& scope) {
  bool simple = true;
  for_each_stmt(block_of(stmt), [&](const Stmt& part) {
    for_each_expr(part, [&](const ExprRef& expr) { simple = simple && is_elementwise(expr); });
  });
  if (!simple) return std::nullopt;
  ElementLoop loop = loop_over(x, x.shape(stmt.as<Where>()->mask));
  for (const Symbol* target : scope.stored) {
    const auto is_changed = [&](const ExprRef& extent) { return reads(extent, target); };
    if (std::any_of(loop.shape.begin(), loop.shape.end(), is_changed)) return std::nullopt;
    loop.may_repeat |= is_alias(target);
  }
  loop.body = block_of(element_of(x, stmt, loop.position));
  if (!meet_only_in_step(loop, loop.body, loop.body)) return std::nullopt;
  return loop;
}

void assign_now(Expansion& x, const Assign& assign, const Exprs& masks, Block& out) {
  Scope scope;
  if (auto loop = assign_under(x, assign, masks, scope)) emit(std::move(*loop), scope.before);
  scope.close(out);
}

void where_step_by_step(Expansion& x, const Where& where, Exprs masks, Scope& scope) {
  const ExprRef condition = prepare(x, where.mask, scope);
  const ExprRef mask = x.temporary(condition, x.shape(condition), scope);
  assign_now(x, {mask, condition}, masks, scope.before);
  masks.push_back(mask);
  for (const Block* block : {&where.then_block, &where.else_block}) {
    for (const Stmt& stmt : *block) {
      x.location = stmt.location;
      if (const auto* inner = stmt.as<Where>()) where_step_by_step(x, *inner, masks, scope);
      if (const auto* assign = stmt.as<Assign>()) assign_now(x, *assign, masks, scope.before);
    }
    masks.back() = unary(Op::Not, mask);
  }
}

}  // namespace

std::optional<ElementLoop> expand_assignment(Expansion& x, const Stmt& stmt, Scope& scope) {
  if (const auto* assign = stmt.as<Assign>()) return assign_under(x, *assign, {}, scope);
  scope.stored = targets_of(stmt);
  if (auto loop = where_in_one_loop(x, stmt, scope)) return loop;
  where_step_by_step(x, *stmt.as<Where>(), {}, scope);
  return std::nullopt;
}

std::vector<const Symbol*> targets_of(const Stmt& stmt) {
  std::vector<const Symbol*> targets;
  for_each_stmt(block_of(stmt), [&](const Stmt& part) {
    if (const auto* assign = part.as<Assign>()) targets.push_back(designated(assign->target));
  });
  return targets;
}

}  // namespace fortvec::analysis::expand
