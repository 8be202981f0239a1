#include "analysis/normalize/source_loops.hpp"

#include <algorithm>

#include "analysis/normalize/jumps.hpp"
#include "analysis/reasons.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

Location end_of(const Stmt& stmt) {
  Location end = stmt.location;
  for_each_block(stmt, [&](const Block& block) {
    if (!block.empty()) end = std::max(end, end_of(block.back()));
  });
  return end;
}

void seed(const Block& block, const Unit& unit, int outer_depth, UnitRemarks& remarks) {
  const std::vector<JumpLoop> jump_loops = find_jump_loops(block, unit);
  auto next_loop = jump_loops.begin();
  std::vector<size_t> open;  // the last statements of the regular jump loops around this one
  for (size_t i = 0; i < block.size(); ++i) {
    const Stmt& stmt = block[i];
    std::erase_if(open, [&](size_t last) { return last < i; });
    const int depth = outer_depth + static_cast<int>(open.size());
    if (next_loop != jump_loops.end() && next_loop->first == i) {
      remarks.loops[stmt.location] = {.end = end_of(block[next_loop->last]), .depth = depth + 1};
      if (next_loop->regular) open.push_back(next_loop->last);
      ++next_loop;
    }
    const bool is_loop = stmt.is<Do>() || stmt.is<While>();
    if (is_loop) {
      const std::string index = stmt.is<Do>() ? stmt.as<Do>()->index->name : "";
      remarks.loops[stmt.location] = {.end = end_of(stmt), .index = index, .depth = depth + 1};
    }
    if (stmt.is<Assign>() && depth > 0) remarks.statements[stmt.location] = {.depth = depth};
    for_each_block(stmt, [&](const Block& inner) { seed(inner, unit, depth + (is_loop ? 1 : 0), remarks); });
  }
}

}  // namespace

UnitRemarks seed_remarks(const Unit& unit, const Options& options) {
  UnitRemarks remarks{.name = unit.name()};
  seed(unit.body, unit, 0, remarks);
  if (!options.vectorize || options.check_bounds) {
    for (const auto& [location, loop] : remarks.loops) blame(&remarks, location, reason::kNotAsked);
  }
  return remarks;
}

void add_remark(UnitRemarks& remarks, const MergedLoops& loops) {
  const Location clean_up = loops.clean_up;
  const Location main = loops.main;
  if (!remarks.loops.contains(clean_up) || !remarks.loops.contains(main)) return;
  note(&remarks, main, transform::kRerolling);
  note(&remarks, main, transform::kCleanUpMerging);
  const LoopRemark& merged = remarks.loops.at(main);
  LoopRemark& absorbed = remarks.loops.at(clean_up);
  const Location end = absorbed.end;
  absorbed = merged;
  absorbed.end = end;
  std::erase(absorbed.transforms, transform::kRerolling);
  const auto first = remarks.statements.lower_bound(main);
  const int dimensions = first == remarks.statements.end() ? 0 : first->second.vector_dims;
  auto statement = remarks.statements.lower_bound(clean_up);
  for (; statement != remarks.statements.end() && statement->first <= end; ++statement) {
    statement->second.vector_dims = dimensions;
  }
}

void add_remark(UnitRemarks& remarks, const SeparatedLoop& loop) {
  const auto remark = remarks.loops.find(loop.location);
  if (remark == remarks.loops.end() || remark->second.status == LoopStatus::Scalar) return;
  remark->second.status = LoopStatus::Partial;
  note(&remarks, loop.location, transform::kDistribution);
  blame(&remarks, loop.location, *loop.obstacle.reason, loop.obstacle.subject);
}

void complete_remarks(UnitRemarks& remarks) {
  for (const auto& [location, loop] : remarks.loops) {
    if (loop.status == LoopStatus::Scalar) blame(&remarks, location, reason::kNoWork);
  }
}

}  // namespace fortvec::analysis::normalize
