#include "ir/schedule/ragged_nests.hpp"

#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/eligibility.hpp"
#include "ir/schedule/shapes.hpp"

namespace fortvec::schedule {
namespace {

// Of the lanes, while the last of a strip are still going.
constexpr double kBusyShare = 0.7;
constexpr double kMostLanesInFlight = 32;
constexpr int kLongestBodyInFourRegisters = 32;  // statements

// Without mask registers, a mask for four lanes fills a register, and is narrowed for each use on short data.
bool converts_every_mask(const Do& loop, int lanes, const ir::Target& target) {
  const auto has_use_for_width = [](const Stmt& stmt) {
    return stmt.is<Do>() && any_node_in(stmt.as<Do>()->body, [](const Expr& node) {
             return node.type.kind == 8 || node.op == Op::Element;
           });
  };
  return !target.mask_registers && 4 * lanes < target.vector_bytes && !any_stmt(loop.body, has_use_for_width);
}

// Each turn waits for the one before, so more registers pay even if some are spilled.
int registers_for(const Do& loop, int lanes) {
  if (calls_library(loop.body)) return 1;
  int registers = count_statements(loop.body) <= kLongestBodyInFourRegisters ? 4 : 2;
  while (registers > 1 && registers * lanes > std::min(expected_trips(loop), kMostLanesInFlight))
    registers /= 2;
  return registers;
}

// Empty if lanes pay.
std::string_view objection_to(const Do& loop, const ir::LowerOptions& options) {
  if (options.target.vector_length > 0) return kScalarIsFaster;
  if (const auto obstacle = obstacle_to_lanes(loop, options.target, options.fast_math); !obstacle.empty())
    return obstacle;
  const int lanes = lanes_for(loop, options.target);
  const bool pays =
      expected_trips(loop) >= lanes && !converts_every_mask(loop, lanes, options.target) &&
      strip_cost(loop, lanes, options) < kBusyShare * lanes * scalar_cost_with_loops(loop, options);
  return loop.vector->safe_length == 0 && (pays || options.force_vector) ? "" : kScalarIsFaster;
}

}  // namespace

bool has_ragged_loop(const Block& block) {
  return any_stmt(block, [](const Stmt& stmt) { return stmt.is<Do>() && stmt.as<Do>()->is_ragged; });
}

bool shape_ragged_nest(Scheduling& scheduling) {
  const ir::LowerOptions& options = scheduling.options;
  bool pays = false;
  update_stmts(scheduling.nest, [&](Stmt& stmt) {
    Do* loop = stmt.as<Do>();
    if (loop == nullptr || !loop->vector) return;
    const std::string_view objection = objection_to(*loop, options);
    if (scheduling.verdicts != nullptr) (*scheduling.verdicts)[stmt.location].note = objection;
    if (!objection.empty()) return;
    pays = true;
    StripShape& shape = loop->vector->shape;
    shape.lanes = lanes_for(*loop, options.target);
    shape.copies = registers_for(*loop, shape.lanes);
  });
  return pays;
}

}  // namespace fortvec::schedule
