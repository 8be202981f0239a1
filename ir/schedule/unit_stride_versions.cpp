#include "ir/schedule/unit_stride_versions.hpp"

#include <cstdlib>

#include "analysis/dependence/stores.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

// What the step is, or is the negative of, if that can be worked out from scalars alone and cannot fail.
ExprRef lone_factor(const analysis::Polynomial& step) {
  if (step.constant_term() != 0 || step.terms().size() != 1) return nullptr;
  const auto& [coefficient, factors] = step.terms().front();
  return std::abs(coefficient) == 1 && factors.size() == 1 && analysis::dependence::cannot_fault(factors[0])
             ? factors[0]
             : nullptr;
}

// A loop that crosses columns anyway gains nothing. A variable that also multiplies the index of another loop
// is a leading dimension, and is seldom 1.
std::vector<ExprRef> increments_of(const Do& loop, const Symbols& indices) {
  std::vector<ExprRef> increments;
  const Symbols varying = varying_scalars(loop);
  for (const ElementUse& use : element_uses(loop.body)) {
    const Stride stride = stride_of(*use.element, loop, varying);
    if (stride.is(Stride::Kind::Long)) return {};
    if (!stride.is(Stride::Kind::Unknown)) continue;
    const ExprRef increment = lone_factor(stride.step);
    const analysis::Polynomial subscript(use.element->operands[0]);
    const bool is_leading_dimension = std::any_of(indices.begin(), indices.end(), [&](const Symbol* index) {
      const auto coefficient = subscript.coefficient_of(index);
      return index != loop.index && coefficient && coefficient->as_constant() == 1;
    });
    if (increment == nullptr || is_leading_dimension) return {};
    increments.push_back(increment);
  }
  return increments;
}

}  // namespace

Symbols versioned_by_hand(const Unit& unit) {
  Symbols tested;
  for_each_stmt(unit.body, [&](const Stmt& stmt) {
    if (!stmt.is<If>()) return;
    for_each_node(stmt.as<If>()->condition, [&](const ExprRef& node) {
      if (node->op == Op::Equal && node->operands[0]->op == Op::Variable &&
          integer_value(node->operands[1]) == 1 && !contains(tested, node->operands[0]->symbol)) {
        tested.push_back(node->operands[0]->symbol);
      }
    });
  });
  return tested;
}

void add_unit_stride_version(Scheduling& scheduling, const Symbols& versioned_by_hand) {
  Block& nest = scheduling.nest;
  Symbols indices;
  for_each_stmt(nest, [&](const Stmt& stmt) {
    if (const Do* loop = stmt.as<Do>()) indices.push_back(loop->index);
  });
  std::vector<ExprRef> increments;
  for_each_stmt(nest, [&](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    if (loop == nullptr || !loop->vector) return;
    for (const ExprRef& increment : increments_of(*loop, indices)) {
      const auto changes = [&](const Expr& node) {
        return node.op == Op::Variable && (assigns(nest, node.symbol) || node.symbol->storage->shared);
      };
      if (any_node(increment, changes) || mentions_any(increment, versioned_by_hand)) continue;
      std::erase_if(increments, [&](const ExprRef& known) { return same(known, increment); });
      increments.push_back(increment);
      scheduling.note(stmt.location, "unit-stride version");
    }
  });
  if (increments.empty()) return;

  If versions{logical_constant(true), copy_with_new_labels(nest, scheduling.unit), {}};
  for (const ExprRef& increment : increments) {
    const ExprRef one = integer_constant(1, increment->type);
    versions.condition = binary(Op::And, versions.condition, binary(Op::Equal, increment, one));
    replace_all(versions.then_block, increment, one);
  }
  const Location location = nest.front().location;
  versions.else_block = std::move(nest);
  nest = {Stmt{location, std::move(versions)}};
}

}  // namespace fortvec::schedule
