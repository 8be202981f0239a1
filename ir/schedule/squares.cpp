#include "ir/schedule/squares.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/strides.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::schedule {
namespace {

constexpr size_t kMostElementsUnrolled = 4;

Block unrolled(const Stmt& stmt, int copies) {
  const Do& loop = *stmt.as<Do>();
  const auto constant = [&](int value) { return integer_constant(value, loop.index->type); };
  Do whole{loop.index, loop.first, binary(Op::Subtract, loop.last, constant(copies - 1)), constant(copies)};
  // Otherwise the stores of one square would lie among those of another, which they might overlap.
  whole.takes_registers_in_turn = std::ranges::any_of(element_uses(loop.body), &ElementUse::is_store);
  for (int copy = 0; copy < copies; ++copy) {
    Block body = loop.body;
    substitute(body, loop.index, binary(Op::Add, variable(loop.index), constant(copy)));
    whole.body.insert(whole.body.end(), body.begin(), body.end());
  }
  return {Stmt{stmt.location, std::move(whole)},
          Stmt{stmt.location, Do{loop.index, variable(loop.index), loop.last, loop.step, loop.body}}};
}

void unroll_in(Scheduling& scheduling, Block& block, const Do* across) {
  for (size_t at = 0; at < block.size(); ++at) {
    const Do* loop = block[at].as<Do>();
    if (loop == nullptr || has_loop(loop->body)) {
      const Do* around = block[at].is<Recurrence>()            ? nullptr
                         : loop != nullptr && has_lanes(*loop) ? loop
                                                               : across;
      update_blocks(block[at], [&](Block& inner) { unroll_in(scheduling, inner, around); });
      continue;
    }
    if (across == nullptr || across->vector->shape.descending) continue;
    const std::vector<ElementUse> uses = element_uses(loop->body);
    if (std::none_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
          return moves_in_squares(use, *across, *loop, scheduling.options.target);
        })) {
      continue;
    }
    scheduling.note(block[at].location, "transposition in registers");
    splice(block, at, unrolled(block[at], across->vector->shape.lanes));
    ++at;
  }
}

}  // namespace

bool moves_in_squares(const ElementUse& use, const Do& across, const Do& inner, const ir::Target& target) {
  const Expr& element = *use.element;
  if (!ir::transposes_squares(target) || use.conditional || element.type.is(Category::Complex) ||
      has_loop(inner.body) || integer_value(inner.step) != 1 ||
      !stride_of(element, inner, {inner.index}).is(Stride::Kind::Forward)) {
    return false;
  }
  const Stride::Kind kind = stride_of(element, across, {across.index}).kind;
  const std::vector<ElementUse> uses = element_uses(inner.body);
  return (kind == Stride::Kind::Long || kind == Stride::Kind::Unknown) &&
         uses.size() <= kMostElementsUnrolled &&
         std::all_of(inner.body.begin(), inner.body.end(),
                     [](const Stmt& stmt) { return stmt.is<Assign>(); }) &&
         !calls_library(inner.body) && has_invariant_bounds(inner, inner.body);
}

void unroll_into_squares(Scheduling& scheduling) { unroll_in(scheduling, scheduling.nest, nullptr); }

}  // namespace fortvec::schedule
