#include "ir/schedule/schedule.hpp"

#include "frontend/walk.hpp"
#include "ir/schedule/accumulators.hpp"
#include "ir/schedule/as_written.hpp"
#include "ir/schedule/cache_blocks.hpp"
#include "ir/schedule/column_blocks.hpp"
#include "ir/schedule/column_groups.hpp"
#include "ir/schedule/interchange.hpp"
#include "ir/schedule/ragged_nests.hpp"
#include "ir/schedule/recent_stores.hpp"
#include "ir/schedule/register_reuse.hpp"
#include "ir/schedule/scans.hpp"
#include "ir/schedule/shapes.hpp"
#include "ir/schedule/squares.hpp"
#include "ir/schedule/store_stalls.hpp"
#include "ir/schedule/streams.hpp"
#include "ir/schedule/unit_stride_versions.hpp"
#include "ir/schedule/verdicts.hpp"

namespace fortvec::schedule {
namespace {

void for_each_vector_loop(Block& block, const std::function<void(Stmt&, Do&)>& visit) {
  update_stmts(block, [&](Stmt& stmt) {
    if (Do* loop = stmt.as<Do>(); loop != nullptr && loop->vector) visit(stmt, *loop);
  });
}

// Such a scalar needs no lanes, and may be too wide for as many as the loop has.
bool stays_in_one_recurrence(const Do& loop, const Symbol* scalar) {
  const auto uses_it = [&](const Stmt& stmt) { return mentions({&stmt, 1}, scalar); };
  return std::ranges::count_if(loop.body, uses_it) == 1 &&
         std::ranges::find_if(loop.body, uses_it)->is<Recurrence>();
}

void adopt_temporaries(Scheduling& scheduling) {
  if (scheduling.temporaries.empty()) return;
  for_each_vector_loop(scheduling.nest, [&](Stmt&, Do& loop) {
    std::vector<LaneScalar>& scalars = loop.vector->scalars;
    for (const Symbol* symbol : assigned_scalars(loop.body)) {
      const auto lists_it = [&](const LaneScalar& scalar) { return scalar.symbol == symbol; };
      if (contains(scheduling.temporaries, symbol) && !stays_in_one_recurrence(loop, symbol) &&
          std::none_of(scalars.begin(), scalars.end(), lists_it)) {
        scalars.push_back({.symbol = symbol, .live_after = false});
      }
    }
  });
}

// Offers each innermost loop to `pass`, with the loops around it that run in strips. What it gives back is
// put before the loop.
void prepare_innermost_loops(Block& block, std::vector<const Do*>& around,
                             const std::function<Block(Do&, const std::vector<const Do*>&)>& pass) {
  for (size_t at = 0; at < block.size(); ++at) {
    Do* loop = block[at].as<Do>();
    if (loop != nullptr && !has_loop(loop->body)) {
      Block preparation = pass(*loop, around);
      if (preparation.empty()) continue;
      insert_before(block, at, {block[at].location, If{is_entered(*loop), std::move(preparation)}});
      ++at;
      continue;
    }
    const bool in_strips = loop != nullptr && loop->vector && !loop->vector->shape.is_serial();
    if (in_strips) around.push_back(loop);
    std::vector<const Do*> none;
    update_blocks(block[at], [&](Block& inner) {
      prepare_innermost_loops(inner, block[at].is<Recurrence>() ? none : around, pass);
    });
    if (in_strips) around.pop_back();
  }
}

void reuse_registers_across_lanes(Scheduling& scheduling) {
  std::vector<const Do*> around;
  prepare_innermost_loops(scheduling.nest, around, [&](Do& loop, const auto&) {
    if (!has_lanes(loop)) return Block{};
    hold_conditional_elements(scheduling, loop);
    return scheduling.options.target.shuffles ? forward_recent_stores(scheduling, loop) : Block{};
  });
  adopt_temporaries(scheduling);
}

void fetch_ahead(Scheduling& scheduling) {
  std::vector<const Do*> around;
  prepare_innermost_loops(scheduling.nest, around, [&](Do& loop, const auto&) {
    return has_lanes(loop) ? fetch_fixed_elements(scheduling, loop) : Block{};
  });
  adopt_temporaries(scheduling);
}

void reuse_registers_in_recurrences(Scheduling& scheduling) {
  std::vector<const Do*> around;
  prepare_innermost_loops(scheduling.nest, around, [&](Do& loop, const auto& strips) {
    return loop.vector || strips.empty() ? Block{} : carry_recurrences(scheduling, loop, strips);
  });
  adopt_temporaries(scheduling);
}

}  // namespace

Schedule Scheduler::schedule(const Nest& nest) {
  bool has_vector_loop = false;
  for_each_stmt(nest.translated,
                [&](const Stmt& stmt) { has_vector_loop |= stmt.is<Do>() && stmt.as<Do>()->vector; });
  if (!has_vector_loop) return {};

  Scheduling scheduling{unit_, options_, verdicts_, nest.dead_after, nest.translated};
  if (has_ragged_loop(nest.translated)) {
    if (!shape_ragged_nest(scheduling)) return {.as_written = true};
    if (verdicts_ != nullptr) record_verdicts(scheduling.nest, *verdicts_);
    return {.statements = std::move(scheduling.nest)};
  }
  const bool has_caches = options_.target.vector_length == 0;
  if (!versioned_by_hand_) versioned_by_hand_ = versioned_by_hand(unit_);
  if (has_caches) add_unit_stride_version(scheduling, *versioned_by_hand_);
  if (has_caches) split_off_serial_nests(scheduling.nest);
  hoist_vector_loops(scheduling);
  promote_accumulators(scheduling);
  adopt_temporaries(scheduling);
  if (options_.target.shuffles) solve_scans(scheduling);
  choose_lanes(scheduling);
  if (has_caches) {
    sink_lanes(scheduling, scheduling.nest);
    cut_at_store_stalls(scheduling, scheduling.nest);
  }
  reuse_registers_across_lanes(scheduling);
  choose_copies(scheduling);
  const bool is_blocked = has_caches && !options_.force_vector && block_columns(scheduling, nest.original);
  if (is_blocked) {
    adopt_temporaries(scheduling);
  } else if (is_faster_as_written(scheduling, nest.original)) {
    if (verdicts_ != nullptr) record_passing_over(scheduling.nest, *verdicts_);
    std::optional<Block> guarded = copy_for_guard(nest, unit_);
    return {.as_written = !guarded, .statements = std::move(guarded)};
  }
  reuse_registers_in_recurrences(scheduling);
  if (has_caches) {
    block_for_cache(scheduling);
    avoid_recent_stores(scheduling);
    choose_streams(scheduling);
    fetch_ahead(scheduling);
    group_columns(scheduling);
  }
  unroll_into_squares(scheduling);
  if (verdicts_ != nullptr) record_verdicts(scheduling.nest, *verdicts_);
  return {.statements = std::move(scheduling.nest), .suits_short_runs = is_blocked};
}

}  // namespace fortvec::schedule
