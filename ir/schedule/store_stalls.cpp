#include "ir/schedule/store_stalls.hpp"

#include "frontend/walk.hpp"
#include "ir/schedule/interchange.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

// In a shorter run the load would wait all the same.
constexpr int kShortestWorthTwoLoops = 16;

bool trails(const Expr& loaded, const Expr& stored, int lanes) {
  if (loaded.symbol != stored.symbol ||
      !std::equal(loaded.operands.begin() + 1, loaded.operands.end(), stored.operands.begin() + 1, same))
    return false;
  const auto lag =
      (analysis::Polynomial(stored.operands[0]) - analysis::Polynomial(loaded.operands[0])).as_constant();
  return lag && *lag > 0 && *lag < lanes;
}

bool stalls(const Do& loop, const Block& first, const Block& second) {
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> later = element_uses(second);
  return std::ranges::any_of(element_uses(first), [&](const ElementUse& store) {
    const auto waits = [&](const ElementUse& use) {
      return !use.is_store && trails(*use.element, *store.element, loop.vector->shape.lanes);
    };
    return store.is_store && store.conditional &&
           stride_of(*store.element, loop, varying).is(Stride::Kind::Forward) &&
           std::ranges::any_of(later, waits);
  });
}

// Puts before `second` the assignments of `first` that it needs, if they would give the same again.
void repeat_definitions(const Block& first, Block& second, const Block& body) {
  const auto is_changed = [&](const Expr& node) {
    return (node.op == Op::Variable || node.op == Op::Element) &&
           (assigns(body, node.symbol) || node.symbol->storage->shared);
  };
  for (const Stmt& stmt : first) {
    const Assign* assign = stmt.as<Assign>();
    if (assign == nullptr || assign->target->op != Op::Variable || any_node(assign->value, is_changed))
      continue;
    const auto sets_it = [&](const Stmt& other) {
      return &other != &stmt && other.is<Assign>() && same(other.as<Assign>()->target, assign->target);
    };
    if (uses(second, assign->target->symbol) && !any_stmt(first, sets_it)) insert_before(second, 0, stmt);
  }
}

std::optional<Block> cut_at_stall(const Stmt& stmt) {
  const Do& loop = *stmt.as<Do>();
  if (!has_lanes(loop) || has_loop(loop.body) || !may_be_cut(loop)) return {};
  for (auto cut = loop.body.begin() + 1; cut < loop.body.end(); ++cut) {
    const Block first(loop.body.begin(), cut);
    Block second(cut, loop.body.end());
    if (!stalls(loop, first, second)) continue;
    repeat_definitions(first, second, loop.body);
    if (passes_scalar(first, second, *loop.vector)) continue;
    Block pieces{with_body(stmt, first), with_body(stmt, std::move(second))};
    for (Stmt& piece : pieces) piece.as<Do>()->vector->shape.shortest = kShortestWorthTwoLoops;
    return pieces;
  }
  return {};
}

}  // namespace

void cut_at_store_stalls(Scheduling& scheduling, Block& block) {
  constexpr size_t kLongestCutBody = 16;
  for (size_t at = 0; at < block.size(); ++at) {
    const Do* loop = block[at].as<Do>();

    if (loop == nullptr || !has_lanes(*loop)) {
      update_blocks(block[at], [&](Block& inner) { cut_at_store_stalls(scheduling, inner); });
    } else if (auto pieces = loop->body.size() <= kLongestCutBody ? cut_at_stall(block[at]) : std::nullopt) {
      scheduling.note(block[at].location, "distribution");
      splice(block, at, std::move(*pieces));
    }
  }
}

}  // namespace fortvec::schedule
