// Loops that are reductions in all but spelling.
#include <algorithm>
#include <bit>
#include <cfloat>
#include <cmath>

#include "analysis/dependence/symbolic.hpp"
#include "analysis/reasons.hpp"
#include "analysis/vectorize/idioms.hpp"
#include "analysis/vectorize/rewrite.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::vectorize {
namespace {

using dependence::Access;
using dependence::Edge;
using dependence::LoopBody;
using dependence::Scalar;
using dependence::Site;

// For code that touches memory before or after the loop, which a loop of no iterations must not do.
Rewrite only_if_it_runs(std::string_view transform, const Stmt& stmt, const Place& place) {
  const Do& loop = *stmt.as<Do>();
  Rewrite rewrite{transform};
  if (const std::optional<int64_t> step = integer_value(loop.step)) {
    const Polynomial span = Polynomial(loop.last) - Polynomial(loop.first);
    if (proves_nonnegative(place.around, span * (*step > 0 ? 1 : -1))) return rewrite;
    rewrite.guard = binary(*step > 0 ? Op::GreaterEqual : Op::LessEqual, loop.last, loop.first);
  } else {
    // The distance between the bounds need not fit the index.
    const auto runs = [&](Op sign, Op order) {
      return binary(Op::And, binary(sign, loop.step, integer_constant(0)),
                    binary(order, loop.last, loop.first));
    };
    rewrite.guard = binary(Op::Or, runs(Op::GreaterEqual, Op::GreaterEqual), runs(Op::Less, Op::LessEqual));
  }
  if (place.is_live(loop.index))
    rewrite.otherwise.push_back(assignment(variable(loop.index), loop.first, stmt.location));
  return rewrite;
}

Block with_replaced(const Block& block, const Stmt* old, const Block& replacement) {
  Block out;
  for (const Stmt& stmt : block) {
    if (&stmt == old) {
      out.insert(out.end(), replacement.begin(), replacement.end());
    } else if (const auto* test = stmt.as<If>()) {
      out.push_back({stmt.location, If{test->condition, with_replaced(test->then_block, old, replacement),
                                       with_replaced(test->else_block, old, replacement)}});
    } else {
      out.push_back(stmt);
    }
  }
  return out;
}

Stmt with_replaced(const Candidate& candidate, const Stmt* old, const Block& replacement) {
  return with_body(candidate.stmt, with_replaced(candidate.loop().body, old, replacement));
}

bool is_within_declaration(const Expr& element, const Place& place) {
  for (size_t i = 0; i < element.operands.size(); ++i) {
    const std::optional<int64_t> lower = integer_value(element.symbol->dimensions[i].lower);
    const std::optional<int64_t> upper = integer_value(element.symbol->dimensions[i].upper);
    const Polynomial subscript(element.operands[i]);
    if (!lower || !upper || !proves_nonnegative(place.around, subscript - *lower) ||
        !proves_nonnegative(place.around, Polynomial(*upper) - subscript)) {
      return false;
    }
  }
  return !element.symbol->lives_in(Residence::Dummy);
}

bool can_be_promoted(const ExprRef& element, const Candidate& candidate, const Place& place) {
  const LoopBody& body = candidate.body;
  const auto varies = [&](const ExprRef& subscript) { return body.stores.changes(subscript); };
  if (element->op != Op::Element || std::any_of(element->operands.begin(), element->operands.end(), varies))
    return false;
  // IVDEP has removed dependences that may be real, which is no licence to keep the element in a register.
  const bool is_vouched = candidate.loop().directive == LoopDirective::IgnoreDependences;
  bool is_always_used = false;
  for (const Access& access : body.accesses) {
    const Site& site = body.sites[access.site];
    if (!same(access.expr, element)) {
      if (is_vouched && dependence::may_overlap(access.expr->symbol, element->symbol)) return false;
      continue;
    }
    is_always_used |= site.guards.empty();
    const std::optional<Accumulation> sum = access.is_store ? as_accumulation(*site.stmt) : std::nullopt;
    const bool is_ordered = sum && !sum->is_exact() && sum->op != Op::Min && sum->op != Op::Max;
    if (is_ordered && !place.options().fast_math) return false;
  }
  const auto meets_another = [&](const Edge& edge) {
    return same(body.accesses[edge.source].expr, element) != same(body.accesses[edge.sink].expr, element);
  };
  return std::none_of(candidate.edges.begin(), candidate.edges.end(), meets_another) &&
         (is_always_used || is_within_declaration(*element, place));
}

// The test that no sum of `s = s + constant` is rounded in the loop; null if they are sure to be. Each is a
// small enough multiple of the constant's lowest bit.
ExprRef adds_exactly(const Assign& assign, const Do& loop) {
  constexpr int kMostSignificantBits = 12;
  constexpr int kFarthestExponent = 40;
  const Expr& sum = *assign.value;
  if ((sum.op != Op::Add && sum.op != Op::Subtract) || !same(sum.operands[0], assign.target) ||
      sum.operands[1]->op != Op::Constant || std::abs(integer_value(loop.step).value_or(0)) != 1 ||
      loop.index->type.kind < kInteger.kind)
    return nullptr;
  int exponent = 0;
  const double step = std::abs(sum.operands[1]->real);
  const double digits = std::ldexp(std::frexp(step, &exponent), kMostSignificantBits);
  if (!std::isnormal(step) || std::abs(exponent) > kFarthestExponent || digits != std::trunc(digits))
    return nullptr;
  const double unit =
      std::ldexp(1.0, exponent - kMostSignificantBits + std::countr_zero(static_cast<unsigned>(digits)));
  // One bit is spare for the rounding of this test.
  const double limit = std::ldexp(unit, sum.type == kDouble ? DBL_MANT_DIG - 1 : FLT_MANT_DIG - 1);
  const auto wide = [](const ExprRef& value) { return convert(value, kDouble); };
  const auto number = [](double value) { return real_constant(value, kDouble); };
  const ExprRef start = wide(assign.target);
  const ExprRef whole = unary(Op::Truncate, binary(Op::Multiply, start, number(1 / unit)));
  const ExprRef span = unary(Op::Abs, binary(Op::Subtract, wide(loop.last), wide(loop.first)));
  const ExprRef reach = binary(Op::Add, unary(Op::Abs, start), binary(Op::Multiply, span, number(step)));
  return binary(Op::And, binary(Op::Equal, binary(Op::Multiply, whole, number(unit)), start),
                binary(Op::Less, reach, number(limit - step)));
}

ExprRef is_nan(const ExprRef& value) { return operation(Op::NotEqual, kLogical, {value, value}); }

}  // namespace

std::optional<Rewrite> promote_element(const Candidate& candidate, const Place& place) {
  std::vector<ExprRef> elements;
  for (const int obstacle : candidate.schedule.obstacles) {
    const Edge& arc = candidate.schedule.arcs[obstacle];
    const Access& source = candidate.body.accesses[arc.source];
    const auto is_same = [&](const ExprRef& earlier) { return same(earlier, source.expr); };
    if (source.is_store && !arc.distance && std::none_of(elements.begin(), elements.end(), is_same) &&
        can_be_promoted(source.expr, candidate, place)) {
      elements.push_back(source.expr);
    }
  }
  if (elements.empty()) return std::nullopt;
  const Location location = candidate.stmt.location;
  Rewrite rewrite = only_if_it_runs(transform::kScalarReplacement, candidate.stmt, place);
  Stmt loop = candidate.stmt;
  Block stores;
  for (const ExprRef& element : elements) {
    const ExprRef held = variable(place.workspace.new_stand_in(element->symbol->name, element->type));
    const auto replace = [&](const ExprRef& node) { return same(node, element) ? held : nullptr; };
    update_stmts(loop.as<Do>()->body, [&](Stmt& stmt) {
      update_exprs(stmt, [&](ExprRef& expr) { expr = fortvec::rewrite(expr, replace); });
    });
    rewrite.code.push_back(assignment(held, element, location));
    stores.push_back(assignment(element, held, location));
  }
  rewrite.add_loop(std::move(loop));
  rewrite.code.insert(rewrite.code.end(), stores.begin(), stores.end());
  return rewrite;
}

std::optional<Rewrite> carry_extremum_value(const Candidate& candidate, const Place& place) {
  const LoopBody& body = candidate.body;
  const Symbol* index = candidate.loop().index;
  for (const Site& site : body.sites) {
    const std::optional<OneSidedTest> test =
        site.guards.empty() ? as_one_sided_test(*site.stmt) : std::nullopt;
    const auto* assign = test && test->block->size() == 1 ? test->block->front().as<Assign>() : nullptr;
    if (assign == nullptr || assign->target->op != Op::Variable || !same(assign->value, variable(index)))
      continue;
    const Symbol* position = assign->target->symbol;
    const size_t best_side = mentions(test->comparison->operands[1], position) ? 1 : 0;
    const ExprRef& best = test->comparison->operands[best_side];
    const ExprRef& value = test->comparison->operands[1 - best_side];
    const std::vector<int>& uses = body.find_scalar(position)->accesses;
    const auto is_here = [&](int access) { return body.site_of(access).node == site.node; };
    if (!std::all_of(uses.begin(), uses.end(), is_here) || !mentions(value, index)) continue;
    if (!same(substitute(value, index, assign->target), best) || position->storage->shared) continue;
    if (body.stores.changes(substitute(value, index, integer_constant(1, index->type)))) continue;

    Rewrite rewrite = only_if_it_runs(transform::kScalarReplacement, candidate.stmt, place);
    const ExprRef held = variable(place.workspace.new_helper("best", best->type));
    std::vector<ExprRef> operands = test->comparison->operands;
    operands[best_side] = held;
    const ExprRef comparison = with_operands(*test->comparison, std::move(operands));
    const If update{test->negated ? negation(comparison) : comparison,
                    {assignment(held, value, site.stmt->location), test->block->front()}};
    rewrite.code.push_back(assignment(held, best, candidate.stmt.location));
    rewrite.add_loop(with_replaced(candidate, site.stmt, {{site.stmt->location, update}}));
    return rewrite;
  }
  return std::nullopt;
}

std::optional<Rewrite> speculate_on_nan(const Candidate& candidate, const Place& place) {
  const LoopBody& body = candidate.body;
  const auto is_memory = [](const Symbol* stored) { return stored->is_array() || stored->storage->shared; };
  if (std::any_of(body.stores.symbols().begin(), body.stores.symbols().end(), is_memory)) return std::nullopt;
  // In print, the loop is clearer left as it is than written twice.
  if (place.options().for_printing || body.stores.changes_bounds(candidate.loop())) return std::nullopt;
  for (const Site& site : body.sites) {
    std::optional<RunningExtremum> extremum = as_extremum(*site.stmt);
    if (!extremum || !extremum->takes_nan || !candidate.schedule.is_cyclic(site.node)) continue;
    // Until the NaN is noticed the loop runs on with wrong values, which must steer nothing.
    const auto is_unread = [&](const Stmt& stmt) {
      return body.find_scalar(stmt.as<Assign>()->target->symbol)->accesses.size() == 1;
    };
    if (body.find_scalar(extremum->best->symbol)->accesses.size() != 2) continue;
    if (!std::all_of(extremum->companions.begin(), extremum->companions.end(), is_unread)) continue;

    const Location location = candidate.stmt.location;
    Rewrite rewrite{transform::kVersioning};
    const ExprRef seen = variable(place.workspace.new_helper("nan", kLogical));
    If again{seen};
    for (const Scalar& scalar : body.scalars) {
      if (!scalar.exposed && !place.is_live(scalar.symbol)) continue;
      const ExprRef saved = variable(place.workspace.new_helper(scalar.symbol->name, scalar.symbol->type));
      rewrite.code.push_back(assignment(saved, variable(scalar.symbol), location));
      again.then_block.push_back(assignment(variable(scalar.symbol), saved, location));
    }
    again.then_block.push_back(candidate.stmt);
    rewrite.code.push_back(assignment(seen, is_nan(extremum->best), location));
    const Location here = site.stmt->location;
    const Stmt watch = Accumulation{seen, Op::Or, is_nan(extremum->value)}.to_stmt(here);
    rewrite.add_loop(with_replaced(candidate, site.stmt, {watch, extremum->to_stmt(here)}));
    rewrite.code.push_back({location, std::move(again)});
    return rewrite;
  }
  return std::nullopt;
}

std::optional<Rewrite> close_real_induction(const Candidate& candidate, const Place& place) {
  const LoopBody& body = candidate.body;
  const Do& loop = candidate.loop();
  const bool must_be_exact = !place.options().fast_math;
  if ((must_be_exact && place.options().for_printing) || body.stores.changes_bounds(loop))
    return std::nullopt;
  for (const Site& site : body.sites) {
    if (!site.guards.empty() || !candidate.schedule.is_cyclic(site.node)) continue;
    const std::optional<Accumulation> sum = as_accumulation(*site.stmt);
    if (!sum || sum->kind() != Op::Add || sum->target->op != Op::Variable ||
        !sum->target->type.is(Category::Real))
      continue;
    const std::vector<int>& uses = body.find_scalar(sum->target->symbol)->accesses;
    const auto is_store = [&](int access) { return body.accesses[access].is_store; };
    if (std::count_if(uses.begin(), uses.end(), is_store) != 1 || body.stores.changes(sum->operand)) continue;
    if (sum->target->symbol->storage->shared) continue;
    const ExprRef guard = must_be_exact ? adds_exactly(*site.stmt->as<Assign>(), loop) : nullptr;
    if (must_be_exact && (!guard || uses.size() == 2)) continue;

    const ExprRef start = variable(place.workspace.new_helper(sum->target->symbol->name, sum->target->type));
    const ExprRef steps =
        binary(Op::Divide, binary(Op::Subtract, variable(loop.index), loop.first), loop.step);
    const ExprRef count = simplify(binary(Op::Add, steps, integer_constant(1)));
    const ExprRef value = binary(sum->op, start, binary(Op::Multiply, count, sum->operand));
    Rewrite rewrite{transform::kInductionSubstitution,
                    {assignment(start, sum->target, candidate.stmt.location)}};
    rewrite.add_loop(
        with_replaced(candidate, site.stmt, {assignment(sum->target, value, site.stmt->location)}));
    rewrite.guard = guard;
    if (guard) rewrite.otherwise.push_back(candidate.stmt);
    return rewrite;
  }
  return std::nullopt;
}

}  // namespace fortvec::analysis::vectorize
