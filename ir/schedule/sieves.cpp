#include "ir/schedule/sieves.hpp"

#include "analysis/dependence/stores.hpp"
#include "analysis/normalize/jumps.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/eligibility.hpp"

namespace fortvec::schedule {
namespace {

using analysis::dependence::Stores;

constexpr double kFewestTrips = 32;
// In cycles. Should every iteration pass the test, so much work still hides that of the sieve.
constexpr double kLightestWork = 2.5;

bool is_own_variable(const Symbol* symbol) {
  return symbol->lives_in(Residence::Local) && !symbol->storage->shared;
}

// Such a loop runs to its end, so whatever its test reads exists.
bool is_closed(const Block& body) {
  const auto is_other = [](const Stmt& stmt) {
    const bool is_plain =
        stmt.is<Assign>() || stmt.is<If>() || stmt.is<Label>() || stmt.is<GoTo>() || stmt.is<Recurrence>();
    return !is_plain;
  };
  const auto calls = [](const Expr& node) {
    return node.op == Op::Call || node.type.is(Category::Character);
  };
  return !any_stmt(body, is_other) && !any_node_in(body, calls) &&
         analysis::normalize::outward_jumps(body).empty();
}

Block joined(std::span<const Stmt> first, std::span<const Stmt> second) {
  Block both(first.begin(), first.end());
  both.insert(both.end(), second.begin(), second.end());
  return both;
}

struct GuardedWork {
  ExprRef condition;
  Block work;
};

// Of the statements from an IF to the end of the body.
std::optional<GuardedWork> as_guarded_work(std::span<const Stmt> rest) {
  const If* test = rest.front().as<If>();
  if (test == nullptr || !test->else_block.empty()) return {};
  auto labels = rest.end();
  while (std::prev(labels)->is<Label>()) --labels;
  if (labels == rest.begin() + 1)
    return GuardedWork{test->condition, joined(test->then_block, rest.subspan(1))};
  const GoTo* jump = test->then_block.size() == 1 ? test->then_block.front().as<GoTo>() : nullptr;
  const auto is_target = [&](const Stmt& label) { return label.as<Label>()->id == jump->target; };
  if (jump == nullptr || std::none_of(labels, rest.end(), is_target)) return {};
  return GuardedWork{negation(test->condition), joined({}, rest.subspan(1))};
}

// Whether each statement reads only what those before it have set, and what the loop leaves alone.
bool stands_alone(const Block& statements, const Block& body) {
  const Stores stores(body);
  Symbols set;
  for (const Stmt& stmt : statements) {
    const Assign* assign = stmt.as<Assign>();
    const bool reads_changed =
        any_node(assign != nullptr ? assign->value : stmt.as<If>()->condition, [&](const Expr& node) {
          const bool fetches = node.op == Op::Variable || node.op == Op::Element;
          return fetches && !contains(set, node.symbol) && stores.changes(node.symbol);
        });
    if (reads_changed) return false;
    if (assign != nullptr) set.push_back(assign->target->symbol);
  }
  return true;
}

}  // namespace

bool sets_own_scalar(const Stmt& stmt) {
  const Assign* assign = stmt.as<Assign>();
  return assign != nullptr && assign->target->op == Op::Variable && is_own_variable(assign->target->symbol);
}

bool may_be_tested_ahead(const Do& loop, const ir::LowerOptions& options) {
  return options.vectorize && !options.check_bounds && options.target.vector_length == 0 &&
         loop.directive != LoopDirective::NoVector && loop.index->type == kInteger &&
         is_own_variable(loop.index) && integer_value(loop.step) == 1 && any_stmt(loop.body, &Stmt::is<If>) &&
         is_closed(loop.body) && expected_trips(loop) >= kFewestTrips;
}

Do test_loop(const Do& loop, std::span<const Stmt> setup, const ExprRef& condition) {
  Do test{loop.index, loop.first, loop.last, loop.step, Block(setup.begin(), setup.end())};
  test.body.push_back({loop.body[setup.size()].location, If{condition}});
  test.vector = VectorPlan{.search = true};
  for (const Symbol* scalar : assigned_scalars(test.body))
    test.vector->scalars.push_back({.symbol = scalar, .live_after = false});
  return test;
}

std::optional<Sieve> sieve_for(const Do& loop, const ir::LowerOptions& options, bool variables_are_apart) {
  const ir::Target& target = options.target;
  if (!may_be_tested_ahead(loop, options)) return {};
  const auto test = std::ranges::find_if_not(loop.body, sets_own_scalar);
  std::optional<GuardedWork> guarded = as_guarded_work({test, loop.body.end()});
  if (!guarded) return {};
  if (!variables_are_apart && !std::ranges::all_of(Stores(loop.body).symbols(), is_own_variable)) return {};

  Do sieve = test_loop(loop, {loop.body.begin(), test}, guarded->condition);
  const auto varies = [&](const ElementUse& use) { return mentions(use.element, loop.index); };
  if (!stands_alone(sieve.body, loop.body) || calls_library(sieve.body) ||
      std::ranges::none_of(element_uses(sieve.body), varies) ||
      !obstacle_to_lanes(sieve, target, options.fast_math).empty())
    return {};

  const Do work{loop.index, loop.first, loop.last, loop.step, std::move(guarded->work)};
  const int lanes = sieve.vector->shape.lanes = lanes_for(sieve, target);
  const double worth = std::max(kLightestWork, 4 * strip_cost(sieve, lanes, options) / lanes);
  if (scalar_iteration_cost(work, options).cycles() < worth) return {};
  // Fast arithmetic may round a scalar otherwise than a lane, and the work may rely on its test.
  return Sieve{std::move(sieve),
               options.fast_math ? loop.body : joined({loop.body.begin(), test}, work.body)};
}

}  // namespace fortvec::schedule
