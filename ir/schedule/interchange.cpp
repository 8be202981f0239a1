#include "ir/schedule/interchange.hpp"

#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

// With fewer strips than this, a loop's columns are short enough to be walked side by side.
constexpr int kStripsWorthSinking = 4;

// Roles that record which iteration came first or last depend on the order of the whole nest.
bool is_order_free(const VectorPlan& plan) {
  return plan.safe_length == 0 && !plan.search &&
         std::all_of(plan.scalars.begin(), plan.scalars.end(), [](const LaneScalar& scalar) {
           return scalar.role == ScalarRole::Reduction ||
                  (scalar.role == ScalarRole::Private && !scalar.live_after);
         });
}

// Whether a read of the scalar may see a value from before the block.
bool is_exposed(const Block& block, const Symbol* scalar) {
  for (const Stmt& stmt : block) {
    const Assign* assign = stmt.as<Assign>();
    if (assign != nullptr && assign->target->symbol == scalar) return mentions(assign->value, scalar);
    const Do* loop = stmt.as<Do>();
    bool exposed = false;
    for_each_expr(stmt, [&](const ExprRef& expr) { exposed = exposed || mentions(expr, scalar); });
    if (loop != nullptr && loop->index == scalar) return exposed;
    for_each_block(stmt, [&](const Block& inner) { exposed = exposed || is_exposed(inner, scalar); });
    if (exposed) return true;
  }
  return false;
}

std::optional<Block> without_serial_nest(const Stmt& stmt) {
  const Do& loop = *stmt.as<Do>();
  const auto cycle = std::ranges::find_if(loop.body, &Stmt::is<Recurrence>);
  if (cycle == loop.body.end() || loop.body.size() < 2 || !is_order_free(*loop.vector) ||
      !has_invariant_bounds(loop, loop.body))
    return {};
  const Block& inside = cycle->as<Recurrence>()->body;
  const Block before(loop.body.begin(), cycle);
  const Block after(cycle + 1, loop.body.end());
  if (inside.size() != 1 || !inside[0].is<Do>() || !inside[0].as<Do>()->vector ||
      !crosses_columns(*inside[0].as<Do>()) || has_role(loop, ScalarRole::Reduction) ||
      passes_scalar(before, inside, *loop.vector) || passes_scalar(before, after, *loop.vector) ||
      passes_scalar(inside, after, *loop.vector))
    return {};
  Block pieces;
  if (!before.empty()) pieces.push_back(with_body(stmt, before));
  pieces.push_back(with_body(stmt, inside));
  pieces.back().as<Do>()->vector.reset();
  if (!after.empty()) pieces.push_back(with_body(stmt, after));
  return pieces;
}

}  // namespace

bool passes_scalar(const Block& from, const Block& to, const VectorPlan& plan) {
  const Symbols assigned = assigned_scalars(from);
  return std::any_of(assigned.begin(), assigned.end(), [&](const Symbol* scalar) {
    const bool is_reduction =
        std::any_of(plan.scalars.begin(), plan.scalars.end(), [&](const LaneScalar& listed) {
          return listed.symbol == scalar && listed.role == ScalarRole::Reduction;
        });
    return !is_reduction && is_exposed(to, scalar);
  });
}

bool may_be_cut(const Do& loop) {
  return loop.body.size() > 1 && is_order_free(*loop.vector) && !has_recurrence(loop) &&
         has_invariant_bounds(loop, loop.body);
}

std::optional<Block> distribute(const Stmt& stmt) {
  const Do& loop = *stmt.as<Do>();
  if (!may_be_cut(loop)) return std::nullopt;
  Block pieces;
  auto start = loop.body.begin();
  for (auto cut = start + 1; cut != loop.body.end(); ++cut) {
    if (!has_loop({cut - 1, 2})) continue;
    if (passes_scalar({start, cut}, {cut, loop.body.end()}, *loop.vector)) continue;
    pieces.push_back(with_body(stmt, {start, cut}));
    start = cut;
  }
  if (pieces.empty()) return std::nullopt;
  pieces.push_back(with_body(stmt, {start, loop.body.end()}));
  return pieces;
}

void split_off_serial_nests(Block& block) {
  for (size_t at = 0; at < block.size(); ++at) {
    const Do* loop = block[at].as<Do>();
    if (loop == nullptr || !loop->vector) {
      update_blocks(block[at], split_off_serial_nests);
    } else if (std::optional<Block> pieces = without_serial_nest(block[at])) {
      splice(block, at, std::move(*pieces));
    }
  }
}

std::optional<Stmt> sink(const Scheduling& scheduling, const Stmt& stmt) {
  const Do& loop = *stmt.as<Do>();
  const Do* inner = loop.body.size() == 1 ? loop.body.front().as<Do>() : nullptr;
  if (inner == nullptr || !is_order_free(*loop.vector) || (inner->vector && !is_order_free(*inner->vector)) ||
      (inner->vector && has_recurrence(*inner)) || passes_scalar(inner->body, inner->body, *loop.vector) ||
      !has_invariant_bounds(loop, loop.body) || !has_invariant_bounds(*inner, {stmt}) ||
      scheduling.is_read_after(stmt, loop.index) || scheduling.is_read_after(stmt, inner->index)) {
    return std::nullopt;
  }
  // The inner bounds must not be evaluated unless the outer loop was entered.
  return Stmt{stmt.location,
              If{is_entered(loop), {with_body(loop.body.front(), {with_body(stmt, inner->body)})}}};
}

void sink_lanes(Scheduling& scheduling, Block& block) {
  for (size_t at = 0; at < block.size(); ++at) {
    const Do* loop = block[at].as<Do>();
    if (loop != nullptr && has_lanes(*loop) && has_loop(loop->body) &&
        expected_trips(*loop) > kStripsWorthSinking * loop->vector->shape.lanes && !crosses_columns(*loop)) {
      if (const std::optional<Block> pieces = distribute(block[at])) {
        splice(block, at, *pieces);
      }
      if (std::optional<Stmt> sunk = sink(scheduling, block[at])) {
        scheduling.note(block[at].location, "interchange");
        block[at] = std::move(*sunk);
      }
    }
    update_blocks(block[at], [&](Block& inner) { sink_lanes(scheduling, inner); });
  }
}

}  // namespace fortvec::schedule
