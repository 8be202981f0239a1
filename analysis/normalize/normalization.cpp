#include "analysis/normalize/normalization.hpp"

#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"

namespace fortvec::analysis::normalize {
namespace {

bool rewrite_inner_loops(Stmt& stmt, const Facts& facts, const LoopRewrite& rewrite) {
  if (auto* loop = stmt.as<Do>()) {
    return has_loop(loop->body) && rewrite_loops(loop->body, facts.inside(*loop, Writes(stmt)), rewrite);
  }
  auto* branch = stmt.as<If>();
  if (branch == nullptr) return false;
  const auto rewrite_arm = [&](Block& arm, bool truth) {
    if (!has_loop(arm)) return false;
    Facts inside = facts;
    inside.assume(branch->condition, truth);
    return rewrite_loops(arm, inside, rewrite);
  };
  const bool changed = rewrite_arm(branch->then_block, true);
  return rewrite_arm(branch->else_block, false) || changed;
}

}  // namespace

bool rewrite_loops(Block& block, const Facts& facts, const LoopRewrite& rewrite) {
  bool changed = false;
  Facts here = facts;
  for (size_t i = 0; i < block.size();) {
    changed = rewrite_inner_loops(block[i], here, rewrite) || changed;
    size_t end = i + 1;
    if (std::optional<Block> replacement = block[i].is<Do>() ? rewrite(block[i], here) : std::nullopt) {
      end = i + replacement->size();
      block.insert(block.erase(block.begin() + i), std::make_move_iterator(replacement->begin()),
                   std::make_move_iterator(replacement->end()));
      changed = true;
    }
    if (!has_loop(std::span(block).subspan(end))) break;
    for (; i < end; ++i) here.advance(block[i]);
  }
  return changed;
}

Block freeze_bounds(Stmt& loop, Unit& unit) {
  Do& header = *loop.as<Do>();
  const Writes writes(loop);
  Block assignments;
  const auto freeze = [&](ExprRef& bound, std::string_view stem) {
    if (is_plain(bound) && !writes.changes(bound)) return;
    const Symbol* copy = unit.new_variable(stem, bound->type);
    assignments.push_back(set_scalar(copy, bound, loop.location));
    bound = variable(copy, loop.location);
  };
  freeze(header.first, "first");
  freeze(header.last, "last");
  freeze(header.step, "step");
  return assignments;
}

}  // namespace fortvec::analysis::normalize
