#include "ir/schedule/streams.hpp"

#include "analysis/dependence/stores.hpp"
#include "analysis/program/extent.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

// Below this, the next loop may find the results in the last cache.
constexpr int64_t kLeastStreamedBytes = int64_t{48} << 20;
constexpr int64_t kLeastStencilBytes = int64_t{8} << 20;
// The processor follows fewer streams well enough by itself.
constexpr size_t kFewestStreamsWorthPrefetching = 3;
constexpr int kStreamedVectorBytes = 32;
constexpr double kBytesFromMemoryInCycle = 6;
// With more work to each line, the processor no longer looks far enough ahead to keep the memory busy.
constexpr double kLargestShareLookedPast = 0.25;

// The arrays that a loop walks through, each counted once.
struct Traffic {
  Symbols arrays;
  int64_t bytes = 0;                  // in each iteration
  int64_t most_elements = INT64_MAX;  // that the smallest holds
};

Traffic traffic_of(const std::vector<ElementUse>& streams) {
  Traffic traffic;
  for (const ElementUse& use : streams) {
    const Symbol* array = use.element->symbol;
    if (contains(traffic.arrays, array)) continue;
    traffic.arrays.push_back(array);
    traffic.bytes += array->type.bytes();
    const analysis::Extent extent = analysis::extent_of(*array);
    traffic.most_elements =
        std::min(traffic.most_elements, (extent.end - extent.begin) / array->type.bytes());
  }
  return traffic;
}

std::vector<ExprRef> filled_elements(const Do& loop, const std::vector<ElementUse>& streams) {
  const std::vector<ElementUse> uses = element_uses(loop.body);
  std::vector<ExprRef> filled;
  for (const ElementUse& use : streams) {
    const Symbol* array = use.element->symbol;
    const auto is_of_array = [&](const ElementUse& other) { return other.element->symbol == array; };
    if (use.is_store && !use.conditional && !array->storage->shared && array->type.kind >= 4 &&
        has_fixed_subscripts(*use.element, loop.body) && std::ranges::count_if(uses, is_of_array) == 1) {
      filled.push_back(use.element);
    }
  }
  return filled;
}

// Whether two loads of one array start at different rows.
bool straddles_lines(const std::vector<ElementUse>& streams) {
  return std::ranges::any_of(streams, [&](const ElementUse& one) {
    return !one.is_store && std::ranges::any_of(streams, [&](const ElementUse& other) {
      return !other.is_store && other.element->symbol == one.element->symbol &&
             !same(other.element->operands.front(), one.element->operands.front());
    });
  });
}

// The trips of the loops around that move the element, or null if none does.
ExprRef columns_of(const ExprRef& element, const std::vector<const Do*>& around) {
  ExprRef columns;
  for (const Do* outer : around) {
    if (!mentions(element, outer->index)) continue;
    if (std::abs(integer_value(outer->step).value_or(0)) != 1 || !has_invariant_bounds(*outer, outer->body) ||
        !analysis::dependence::cannot_fault(outer->first) ||
        !analysis::dependence::cannot_fault(outer->last)) {
      return nullptr;
    }
    const ExprRef trips = convert(trip_count(*outer), kInteger8);
    columns = columns ? binary(Op::Multiply, columns, trips) : trips;
  }
  return columns;
}

std::optional<Streaming> plan_streaming(const Do& loop, const std::vector<const Do*>& around,
                                        const ir::LowerOptions& options) {
  const StripShape& shape = loop.vector->shape;
  if (!shape.aligned || shape.descending || carries_vectors(loop) || has_role(loop, ScalarRole::Counter))
    return {};
  const Symbols varying = varying_scalars(loop);
  std::vector<ElementUse> streams = element_uses(loop.body);
  std::erase_if(streams, [&](const ElementUse& use) {
    return !stride_of(*use.element, loop, varying).is(Stride::Kind::Forward);
  });
  const Traffic traffic = traffic_of(streams);
  const bool narrows = options.target.vector_bytes > kStreamedVectorBytes;
  Streaming streaming{.lanes = narrows ? shape.lanes / 2 : shape.lanes};
  if (around.empty()) {
    streaming.filled = filled_elements(loop, streams);
    streaming.prefetches =
        streaming.filled.empty() && traffic.arrays.size() >= kFewestStreamsWorthPrefetching;
  } else {
    streaming.columns = columns_of(shape.aligned, around);
    if (!streaming.columns) return {};
  }
  const auto share_of_memory_time = [&] {
    const double cycles = static_cast<double>(traffic.bytes * streaming.lanes) / kBytesFromMemoryInCycle;
    return strip_cost(loop, streaming.lanes, options) / cycles;
  };
  if (streaming.lanes < 2) return {};
  if (!streaming.filled.empty() && share_of_memory_time() > kLargestShareLookedPast) {
    streaming.lanes = shape.lanes;
    streaming.prefetches = true;
  }
  const bool only_narrows = streaming.filled.empty() && !streaming.prefetches;
  if (only_narrows && !(narrows && straddles_lines(streams))) return {};
  streaming.least_trips = (only_narrows ? kLeastStencilBytes : kLeastStreamedBytes) / traffic.bytes;
  const bool is_short =
      around.empty() && integer_value(trip_count(loop)).value_or(INT64_MAX) < streaming.least_trips;
  if (is_short || traffic.most_elements < streaming.least_trips || share_of_memory_time() > 1) return {};
  return streaming;
}

void choose_in(Block& block, std::vector<const Do*>& around, const ir::LowerOptions& options) {
  for (Stmt& stmt : block) {
    Do* loop = stmt.as<Do>();
    if (loop != nullptr && loop->vector && !loop->vector->shape.is_serial()) {
      loop->vector->shape.streaming = plan_streaming(*loop, around, options);
      continue;
    }
    if (loop != nullptr) around.push_back(loop);
    update_blocks(stmt, [&](Block& inner) { choose_in(inner, around, options); });
    if (loop != nullptr) around.pop_back();
  }
}

}  // namespace

void choose_streams(Scheduling& scheduling) {
  std::vector<const Do*> around;
  choose_in(scheduling.nest, around, scheduling.options);
}

}  // namespace fortvec::schedule
