#include "ir/schedule/unrolling.hpp"

#include "analysis/normalize/jumps.hpp"
#include "frontend/build.hpp"
#include "ir/schedule/cost_model.hpp"

namespace fortvec::schedule {
namespace {

constexpr int kUnrolledIterations = 4;
constexpr int kLongestUnrolledBody = 5;  // statements
constexpr int kLongestPairedBody = 14;
constexpr double kHeaviestUnrolledIteration = 3.2;  // cycles

bool is_slow(const Expr& node) { return node.op == Op::Call || node.type.is(Category::Character); }

bool is_plain_assignment(const Stmt& stmt) {
  if (const Recurrence* cycle = stmt.as<Recurrence>())
    return std::all_of(cycle->body.begin(), cycle->body.end(), is_plain_assignment);
  return stmt.is<Assign>() && !any_node_in({&stmt, 1}, is_slow);
}

bool carries_elements(const Block& body) {
  const std::vector<ElementUse> uses = element_uses(body);
  return std::any_of(uses.begin(), uses.end(), [&](const ElementUse& store) {
    return store.is_store && std::any_of(uses.begin(), uses.end(), [&](const ElementUse& load) {
             return load.element->symbol == store.element->symbol && !same(load.element, store.element);
           });
  });
}

}  // namespace

int unrolling_of(const Do& loop, const ir::LowerOptions& options) {
  const Block& body = loop.body;
  if (options.target.vector_length > 0 || options.check_bounds || !loop.index->type.is(Category::Integer) ||
      integer_value(loop.step) == 0 || (!integer_value(loop.step) && loop.index->type.kind > kInteger.kind) ||
      count_statements(body) > kLongestUnrolledBody ||
      !std::all_of(body.begin(), body.end(), is_plain_assignment) ||
      expected_trips(loop) <= 4 * kUnrolledIterations) {
    return 1;
  }
  const IterationCost cost = scalar_iteration_cost(loop, options);
  // A running sum sets the pace, but with fewer instructions the processor starts sooner on what follows it.
  // A recurrence through an array is left to carry_values.
  const bool is_array_recurrence = cost.latency > cost.throughput && carries_elements(body);
  return cost.throughput <= kHeaviestUnrolledIteration && !is_array_recurrence ? kUnrolledIterations : 1;
}

bool runs_in_pairs(const Do& loop, const Unit& unit, const ir::LowerOptions& options) {
  const Block& body = loop.body;
  const auto is_other = [](const Stmt& stmt) {
    return !stmt.is<Assign>() && !stmt.is<If>() && !stmt.is<While>() && !stmt.is<Label>() && !stmt.is<GoTo>();
  };
  if (options.target.vector_length > 0 || options.check_bounds || !loop.index->type.is(Category::Integer) ||
      count_statements(body) > kLongestPairedBody || any_stmt(body, is_other) || any_node_in(body, is_slow))
    return false;
  const bool repeats =
      any_stmt(body, &Stmt::is<While>) || !analysis::normalize::find_jump_loops(body, unit).empty();
  return repeats && analysis::normalize::outward_jumps(body).empty();
}

}  // namespace fortvec::schedule
