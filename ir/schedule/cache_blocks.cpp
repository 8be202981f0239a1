#include "ir/schedule/cache_blocks.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::schedule {
namespace {

// The part of the cache that a block may fill.
constexpr int kCacheShare = 3;

// What comes before the loop across lanes is run again for each block, so it may only set scalars, and only
// from arrays that the nest leaves alone.
bool may_run_for_each_block(const Block& body) {
  const std::vector<ElementUse> uses = element_uses({body.begin(), body.end() - 1});
  return std::none_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
    return assigns(body, use.element->symbol) || use.element->symbol->storage->shared;
  });
}

void block_rows(Scheduling& scheduling, Stmt& stmt) {
  Do& jammed = *stmt.as<Do>();
  Do* rows = jammed.body.back().as<Do>();
  if (rows == nullptr || !has_lanes(*rows) || carries_vectors(*rows) || rows->vector->safe_length > 0) return;
  const auto inner =
      std::find_if(rows->body.begin(), rows->body.end(), [](const Stmt& each) { return each.is<Do>(); });
  if (inner == rows->body.end() || !has_plain_bounds(*rows, stmt) ||
      !has_plain_bounds(*inner->as<Do>(), stmt) || !has_invariant_bounds(jammed, jammed.body) ||
      !may_run_for_each_block(jammed.body)) {
    return;
  }
  Symbols set = assigned_scalars(jammed.body);
  set.push_back(jammed.index);
  if (std::any_of(set.begin(), set.end(),
                  [&](const Symbol* scalar) { return scheduling.is_read_after(stmt, scalar); }))
    return;

  const ir::Target& target = scheduling.options.target;
  const StripShape& shape = rows->vector->shape;
  const int64_t tile_columns =
      target.level2_cache_bytes / kCacheShare / (int64_t{shape.copies} * target.vector_bytes);
  const auto wide = [](int64_t value) { return integer_constant(value, kInteger8); };
  const ExprRef columns = binary(Op::Max, convert(trip_count(*inner->as<Do>()), kInteger8), wide(1));
  const ExprRef tiles = binary(Op::Max, binary(Op::Divide, wide(tile_columns), columns), wide(1));
  const ExprRef height = binary(Op::Multiply, tiles, wide(int64_t{shape.copies} * shape.lanes));
  if (const auto known = integer_value(height);
      known && integer_value(trip_count(*rows)).value_or(*known + 1) <= *known)
    return;

  const Symbol* top = scheduling.new_temporary("top", kInteger8);
  const ExprRef held_height = variable(scheduling.new_temporary("height", kInteger8));
  const Type type = rows->index->type;
  Do blocks{top, convert(rows->first, kInteger8), convert(rows->last, kInteger8), held_height};
  rows->first = convert(variable(top), type);
  rows->last =
      convert(binary(Op::Min, binary(Op::Add, variable(top), binary(Op::Subtract, held_height, wide(1))),
                     blocks.last),
              type);
  scheduling.note(jammed.body.back().location, "cache blocking");
  const Location location = stmt.location;
  const ExprRef entered = is_entered(jammed);
  blocks.body.push_back(std::move(stmt));
  stmt = Stmt{location,
              If{entered, {assignment(held_height, height, location), Stmt{location, std::move(blocks)}}}};
}

void block_in(Scheduling& scheduling, Block& block) {
  for (Stmt& stmt : block) {
    const Do* loop = stmt.as<Do>();
    if (loop != nullptr && is_jammed(*loop)) {
      block_rows(scheduling, stmt);
    } else if (loop == nullptr || !has_lanes(*loop)) {
      update_blocks(stmt, [&](Block& inner) { block_in(scheduling, inner); });
    }
  }
}

}  // namespace

void block_for_cache(Scheduling& scheduling) { block_in(scheduling, scheduling.nest); }

}  // namespace fortvec::schedule
