#include "ir/schedule/column_blocks.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/column_nest.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/register_reuse.hpp"
#include "ir/schedule/strides.hpp"
#include "ir/schedule/verdicts.hpp"

namespace fortvec::schedule {
namespace {

using analysis::Polynomial;

constexpr size_t kMostElementsInBlockedRow = 8;
constexpr int kMostStatementsAroundRows = 8;
constexpr int kFewestCommonRows = 4;
constexpr int kFewestCommonRowsInLanes = 16;
// Of the time that the rows take without it.
constexpr double kLargestShareWhenBlocked = 0.9;

// Makes the loop over blocks, and one over the columns that are too short or too few to fill another.
class BlockWriter {
 public:
  BlockWriter(Scheduling& scheduling, const Stmt& stmt, const ColumnNest& nest, bool in_lanes)
      : scheduling_(scheduling),
        stmt_(stmt),
        nest_(nest),
        outer_(*nest.outer),
        inner_(*nest.inner),
        in_lanes_(in_lanes) {}

  Block write() {
    const ExprRef last = variable(scheduling_.new_temporary("last", kInteger));
    const ExprRef seam = variable(scheduling_.new_temporary("seam", kInteger));
    const ExprRef before_seam = (Polynomial(seam) - nest_.outer_step()).to_expr();
    const ExprRef block_step = integer_constant(kColumnsInBlock * nest_.outer_step());
    Do early{outer_.index, outer_.first, before_seam, outer_.step, outer_.body};
    Do late{outer_.index, seam, last, outer_.step, outer_.body};
    Do& blocks = nest_.growth > 0 ? late : early;
    blocks.step = block_step;
    blocks.body = one_block();
    const Polynomial columns(
        wide_max((Polynomial(outer_.last) - Polynomial(outer_.first)) * nest_.outer_step() + 1));
    const Polynomial blocked = columns_in_blocks(columns.to_expr(kInteger8));
    const Polynomial early_columns = nest_.growth > 0 ? columns - blocked : blocked;
    const ExprRef start = (Polynomial(outer_.first) + early_columns * nest_.outer_step()).to_expr(kInteger8);
    const Location location = stmt_.location;
    return {assignment(last, outer_.last, location), assignment(seam, convert(start, kInteger), location),
            Stmt{location, std::move(early)}, Stmt{location, std::move(late)}};
  }

 private:
  static ExprRef wide_max(const Polynomial& count) {
    return binary(Op::Max, count.to_expr(kInteger8), integer_constant(0, kInteger8));
  }

  Polynomial columns_in_blocks(const ExprRef& columns) const {
    const Polynomial rows = (Polynomial(inner_.last) - Polynomial(inner_.first)) * nest_.inner_step() + 1;
    const Polynomial longest =
        rows.substitute(outer_.index, Polynomial(nest_.growth > 0 ? outer_.last : outer_.first));
    const ExprRef spare = wide_max(longest - (in_lanes_ ? kFewestCommonRowsInLanes : kFewestCommonRows) + 1);
    const ExprRef zero = integer_constant(0, kInteger8);
    const ExprRef usable = nest_.growth != 0 ? binary(Op::Min, spare, columns)
                                             : operation(Op::Merge, kInteger8,
                                                         {columns, zero, binary(Op::Greater, spare, zero)});
    return Polynomial(binary(Op::Divide, usable, integer_constant(kColumnsInBlock, kInteger8))) *
           kColumnsInBlock;
  }

  Block one_block() {
    const Polynomial first = nest_.common(inner_.first, outer_.index);
    const Polynomial last = nest_.common(inner_.last, outer_.index);
    Do common{inner_.index, first.to_expr(), last.to_expr(), inner_.step};
    if (in_lanes_) common.vector = inner_.vector;
    Block head;
    Block starts;
    Block tail;
    for (int column = 0; column < kColumnsInBlock; ++column) {
      rename_for(column);
      append(head, in_column(nest_.before, column));
      append(nest_.fringe_leads ? head : tail, fringe_of(column, first, last));
      append(tail, in_column(nest_.after, column));
      Do own{inner_.index, common.first, common.last, common.step, in_column(nest_.body, column)};
      // The optimiser cannot tell that the columns lie apart.
      if (!in_lanes_) append(starts, carry_recurrences(scheduling_, own, {}));
      append(common.body, std::move(own.body));
    }
    append(head, std::move(starts));
    head.push_back({nest_.rows, std::move(common)});
    append(head, std::move(tail));
    const Polynomial end = Polynomial(inner_.last).substitute(outer_.index, index_of(kColumnsInBlock - 1));
    head.push_back(assignment(variable(inner_.index), (end + nest_.inner_step()).to_expr(), stmt_.location));
    return head;
  }

  Polynomial index_of(int column) const { return Polynomial::of(outer_.index) + column * nest_.outer_step(); }

  // The last column keeps the user's scalars, and so leaves them as the source would.
  void rename_for(int column) {
    names_.clear();
    if (column == kColumnsInBlock - 1) return;
    for (const Symbol* scalar : assigned_scalars(outer_.body)) {
      if (scalar != inner_.index)
        names_.emplace_back(scalar, scheduling_.new_temporary(scalar->name, scalar->type));
    }
  }

  Block in_column(Block block, int column) const {
    if (column > 0) substitute(block, outer_.index, index_of(column).to_expr());
    for (const auto& [scalar, name] : names_) substitute(block, scalar, variable(name));
    return block;
  }

  Block fringe_of(int column, const Polynomial& first, const Polynomial& last) const {
    const int64_t rows = std::abs(nest_.growth * (column - nest_.shortest_column()));
    const Polynomial start =
        nest_.first_moves ? first - rows * nest_.inner_step() : last + nest_.inner_step();
    Block fringe;
    for (int64_t row = 0; row < rows; ++row) {
      Block body = in_column(nest_.body, column);
      substitute(body, inner_.index, (start + row * nest_.inner_step()).to_expr());
      append(fringe, std::move(body));
    }
    return fringe;
  }

  Scheduling& scheduling_;
  const Stmt& stmt_;
  const ColumnNest& nest_;
  const Do& outer_;
  const Do& inner_;
  bool in_lanes_;
  std::vector<std::pair<const Symbol*, const Symbol*>> names_;
};

double cycles_per_iteration(const Do& loop, const ir::LowerOptions& options) {
  if (!has_lanes(loop)) return scalar_iteration_cost(loop, options).cycles();
  return strip_cost(loop, loop.vector->shape.lanes, options) / loop.vector->shape.lanes;
}

// Rows that lie apart are slow for other reasons, and their versions are seldom run.
bool is_light(const ColumnNest& nest) {
  const std::vector<ElementUse> uses = element_uses(nest.body);
  const auto is_consecutive = [&](const ElementUse& use) {
    const Stride stride = stride_of(*use.element, *nest.inner, {nest.inner->index});
    return stride.is(Stride::Kind::Forward) || stride.is(Stride::Kind::Backward) ||
           stride.is(Stride::Kind::Invariant);
  };
  return uses.size() <= kMostElementsInBlockedRow && std::ranges::all_of(uses, is_consecutive) &&
         count_statements(nest.before) + count_statements(nest.after) <= kMostStatementsAroundRows &&
         !calls_library(nest.body) && expected_trips(*nest.outer) >= kFewestCommonRowsInLanes &&
         expected_trips(*nest.inner) >= kFewestCommonRowsInLanes;
}

// Whether the rows run across lanes, and only store to a vector that every column updates.
bool updates_one_vector(const ColumnNest& nest) {
  const Do& inner = *nest.inner;
  // The copies that the first columns of a block get are not kept after their rows.
  const auto ends_with_rows = [&](const LaneScalar& scalar) {
    return scalar.role == ScalarRole::Private && !uses(nest.after, scalar.symbol);
  };
  if (!has_lanes(inner) || has_recurrence(inner) || inner.vector->safe_length > 0 || inner.vector->search ||
      !std::ranges::all_of(inner.vector->scalars, ends_with_rows))
    return false;
  const std::vector<ElementUse> elements = element_uses(nest.body);
  return std::ranges::any_of(elements, &ElementUse::is_store) &&
         std::ranges::none_of(elements, [&](const ElementUse& use) {
           return use.is_store && (mentions(use.element, nest.outer->index) ||
                                   !has_fixed_subscripts(*use.element, nest.before));
         });
}

class ColumnBlocker {
 public:
  // `rival` is what the rows would cost in another form of the nest, if that is the one to beat.
  ColumnBlocker(Scheduling& scheduling, std::optional<double> rival)
      : scheduling_(scheduling), rival_(rival) {}

  bool visit(Block& block) {
    bool changed = false;
    for (size_t at = 0; at < block.size(); ++at) {
      const Do* loop = block[at].as<Do>();
      if (loop != nullptr && loop->vector && !loop->vector->shape.is_serial()) continue;
      if (std::optional<Block> blocked = in_blocks(block[at])) {
        scheduling_.note(block[at].location, "unroll-and-jam");
        const size_t count = blocked->size();
        splice(block, at, std::move(*blocked));
        at += count - 1;
        changed = true;
      } else {
        update_blocks(block[at], [&](Block& inner) { changed |= visit(inner); });
      }
    }
    return changed;
  }

 private:
  std::optional<Block> in_blocks(const Stmt& stmt) {
    std::optional<ColumnNest> nest = as_column_nest(stmt);
    if (!nest || !is_light(*nest)) return {};
    const bool in_lanes = updates_one_vector(*nest);
    if (!(in_lanes || waits_for_recurrence(*nest)) || !order_block(*nest, in_lanes, scheduling_)) return {};
    return BlockWriter(scheduling_, stmt, *nest, in_lanes).write();
  }

  bool waits_for_recurrence(const ColumnNest& nest) const {
    const Do& inner = *nest.inner;
    if (inner.vector && !has_recurrence(inner)) return false;
    Do rows{inner.index, inner.first, inner.last, inner.step, nest.body};
    const IterationCost cost = scalar_iteration_cost(rows, scheduling_.options);
    for (int column = 1; column < kColumnsInBlock; ++column) {
      Block next = nest.body;
      substitute(next, nest.outer->index, (Polynomial::of(nest.outer->index) + column).to_expr());
      append(rows.body, std::move(next));
    }
    const double together = scalar_iteration_cost(rows, scheduling_.options).throughput;
    const double blocked = std::max(together, cost.latency) / kColumnsInBlock;
    if (rival_) return blocked < std::min(*rival_, cost.latency);
    return blocked <= kLargestShareWhenBlocked * cycles_per_iteration(inner, scheduling_.options);
  }

  Scheduling& scheduling_;
  std::optional<double> rival_;
};

// Null unless there is just one.
const Stmt* only_innermost_loop(const Block& block) {
  const Stmt* found = nullptr;
  int count = 0;
  for_each_stmt(block, [&](const Stmt& stmt) {
    if (!stmt.is<Do>() || has_loop(stmt.as<Do>()->body)) return;
    found = &stmt;
    ++count;
  });
  return count == 1 ? found : nullptr;
}

bool block_original(Scheduling& scheduling, const Block& original) {
  const Stmt* written = only_innermost_loop(original);
  const Stmt* made = only_innermost_loop(scheduling.nest);
  const auto is_unguarded = [](const Stmt& stmt) {
    return !stmt.is<Do>() && (!stmt.is<Assign>() || any_expr(stmt, has_call));
  };
  if (written == nullptr || made == nullptr || written->location == made->location ||
      !crosses_columns(*made->as<Do>()) || has_outer_strips(scheduling.nest) ||
      any_stmt(original, is_unguarded))
    return false;
  Block blocked = original;
  if (!ColumnBlocker(scheduling, cycles_per_iteration(*made->as<Do>(), scheduling.options)).visit(blocked))
    return false;
  if (scheduling.verdicts != nullptr) record_passing_over(scheduling.nest, *scheduling.verdicts);
  scheduling.nest = std::move(blocked);
  return true;
}

}  // namespace

bool block_columns(Scheduling& scheduling, const Block& original) {
  return block_original(scheduling, original) || ColumnBlocker(scheduling, {}).visit(scheduling.nest);
}

}  // namespace fortvec::schedule
