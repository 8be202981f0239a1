#include "ir/schedule/column_groups.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

constexpr int kColumnsInGroup = 8;

// The loop of `rows`, if all else in it loads and stores the elements that promote_accumulators holds. Their
// values may then pass through memory at any iteration.
Do* loop_between_held_elements(const Scheduling& scheduling, Do& rows) {
  if (rows.body.size() != 3 || !rows.body[0].is<If>() || !rows.body[2].is<If>()) return nullptr;
  const auto moves_held = [&](const Stmt& stmt, ExprRef Assign::* side) {
    const If& branch = *stmt.as<If>();
    return branch.else_block.empty() && std::ranges::all_of(branch.then_block, [&](const Stmt& move) {
             const Assign* assign = move.as<Assign>();
             return assign != nullptr && (assign->*side)->op == Op::Variable &&
                    contains(scheduling.temporaries, (assign->*side)->symbol);
           });
  };
  const bool is_promoted =
      moves_held(rows.body[0], &Assign::target) && moves_held(rows.body[2], &Assign::value);
  return is_promoted ? rows.body[1].as<Do>() : nullptr;
}

bool is_counted_by_one(const Do& loop, const Stmt& nest) {
  return loop.index->type == kInteger && has_plain_bounds(loop, nest);
}

// Of the matrices that the nest goes through, for each row and column.
int64_t matrix_bytes(const Do& rows, const Do& columns) {
  const Symbols varying = varying_scalars(rows);
  const Symbols changing = assigned_scalars(columns.body);
  int64_t bytes = 0;
  for (const ElementUse& use : element_uses(columns.body)) {
    if (use.is_store) return 0;
    if (stride_of(*use.element, rows, varying).is(Stride::Kind::Forward) &&
        stride_of(*use.element, columns, changing).is(Stride::Kind::Long))
      bytes += use.element->type.bytes();
  }
  return bytes;
}

void group_nest(Scheduling& scheduling, Stmt& stmt) {
  Do& rows = *stmt.as<Do>();
  Do* columns = loop_between_held_elements(scheduling, rows);
  if (columns == nullptr || columns->vector || has_loop(columns->body) || carries_vectors(rows) ||
      rows.vector->safe_length > 0 || !is_counted_by_one(rows, stmt) || !is_counted_by_one(*columns, stmt))
    return;
  const int64_t bytes = matrix_bytes(rows, *columns);
  Symbols set = assigned_scalars(rows.body);
  set.push_back(rows.index);
  if (bytes == 0 ||
      std::ranges::any_of(set, [&](const Symbol* scalar) { return scheduling.is_read_after(stmt, scalar); }))
    return;

  const auto wide = [](int64_t value) { return integer_constant(value, kInteger8); };
  const ExprRef last = convert(columns->last, kInteger8);
  const ExprRef first = convert(columns->first, kInteger8);
  const ExprRef height = binary(Op::Subtract, convert(rows.last, kInteger8), convert(rows.first, kInteger8));
  const ExprRef area = binary(Op::Multiply, height, binary(Op::Subtract, last, first));
  const ExprRef is_large =
      binary(Op::And,
             binary(Op::GreaterEqual, height,
                    wide(int64_t{2} * rows.vector->shape.copies * rows.vector->shape.lanes)),
             binary(Op::GreaterEqual, area, wide(scheduling.options.target.level2_cache_bytes / 2 / bytes)));
  if (logical_value(is_large) == false) return;

  const Location location = stmt.location;
  const Symbol* left = scheduling.new_temporary("left", kInteger8);
  const ExprRef right = binary(Op::Min, binary(Op::Add, variable(left), wide(kColumnsInGroup - 1)), last);
  Stmt whole = stmt;
  columns->first = convert(variable(left), kInteger);
  columns->last = convert(right, kInteger);
  scheduling.note(location, "cache blocking");
  Stmt groups{location, Do{left, first, last, wide(kColumnsInGroup), {std::move(stmt)}}};
  stmt = Stmt{location, If{is_large, {std::move(groups)}, {std::move(whole)}}};
}

void group_in(Scheduling& scheduling, Block& block) {
  for (Stmt& stmt : block) {
    const Do* loop = stmt.as<Do>();
    if (loop != nullptr && has_lanes(*loop)) {
      group_nest(scheduling, stmt);
    } else if (loop == nullptr || !is_jammed(*loop)) {
      update_blocks(stmt, [&](Block& inner) { group_in(scheduling, inner); });
    }
  }
}

}  // namespace

void group_columns(Scheduling& scheduling) { group_in(scheduling, scheduling.nest); }

}  // namespace fortvec::schedule
