#include "ir/schedule/cost_model.hpp"

#include <cmath>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/scans.hpp"
#include "ir/schedule/squares.hpp"
#include "ir/schedule/strides.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::schedule {
namespace {

using Kind = Stride::Kind;

constexpr double kTypicalTrips = 128;
constexpr double kTypicalRaggedTrips = 10;
constexpr int64_t kLargestSmallArray = 24;
constexpr double kUsedShareOfSmallArray = 0.75;
constexpr int kShufflesForMask = 3;
constexpr double kMispredictedExit = 12;  // cycles

// A vector operation costs `fixed` and then `each` for every lane.
struct Price {
  double scalar = 0;
  double fixed = 0;
  double each = 0;

  double at(int lanes) const { return lanes == 1 ? scalar : fixed + each * lanes; }
};

struct PriceList {
  Price arithmetic, division, integer_division, library_call, exact_vector_call, fast_library_call,
      integer_power;
  Price load, store, reversal, short_stride_load, short_stride_store, strided_load, strided_store, gather,
      scatter;
  Price store_by_lanes;  // with a short stride, on a machine that cannot mask the gaps
  Price transposition, emulated_mask, packing, emulated_packing;
  Price branch;     // on data; a mask in a vector
  Price loop;       // once an iteration or strip
  Price exchange;   // of one scalar with a Recurrence
  double new_line;  // added for each element that lies in a cache line of its own
  double start;     // of a vector loop
  double closing;   // of each scalar that lanes carry
  double operation_latency, division_latency;
};

constexpr PriceList kX86{
    .arithmetic = {0.27, 0.35},
    .division = {4, 5},
    .integer_division = {6, 8},
    .library_call = {20, 4, 21},
    .exact_vector_call = {20, 10, 6},
    .fast_library_call = {20, 10, 2},
    .integer_power = {14, 14},
    .load = {0.45, 0.6},
    .store = {0.5, 1},
    .reversal = {0, 0.4},
    .short_stride_load = {0.45, 0.5, 0.2},
    .short_stride_store = {0.5, 0.5, 0.4},
    .strided_load = {0.45, 0.5, 0.55},
    .strided_store = {0.5, 0.5, 0.65},
    .gather = {0.6, 0.5, 0.75},
    .scatter = {0.8, 1, 1.2},
    .store_by_lanes = {0.5, 0.5, 1},
    .transposition = {0, 2.5},
    .emulated_mask = {0, 0.5, 1.5},
    .packing = {0.5, 3},
    .emulated_packing = {0.5, 1, 2.6},
    .branch = {1.5, 0.5},
    .loop = {0.15, 0.2},
    .exchange = {0, 1, 0.4},
    .new_line = 0.7,
    .start = 2,
    .closing = 8,
    .operation_latency = 2.5,
    .division_latency = 13,
};

constexpr PriceList kCray{
    .arithmetic = {5, 6, 0.5},
    .division = {29, 30, 3},
    .integer_division = {45, 45, 5},
    .library_call = {160, 160, 29},
    .exact_vector_call = {160, 160, 29},
    .fast_library_call = {160, 160, 29},
    .integer_power = {160, 160, 29},
    .load = {7, 9, 1},
    .store = {3, 5, 1},
    .short_stride_load = {7, 9, 1},
    .short_stride_store = {3, 5, 1},
    .strided_load = {7, 9, 1},
    .strided_store = {3, 5, 1},
    .gather = {11, 10, 26},
    .scatter = {6, 10, 26},
    .emulated_mask = {0, 10, 1},
    .emulated_packing = {8, 10, 26},
    .branch = {8, 10, 1},
    .loop = {9, 12},
    .exchange = {0, 10, 6},
    .new_line = 0.4,  // no cache, but columns are often a multiple of 8 apart, which slows the banks
    .start = 10,
    .closing = 110,
    .operation_latency = 6,
    .division_latency = 29,
};

const PriceList& prices_for(const ir::Target& target) { return target.vector_length > 0 ? kCray : kX86; }

bool is_division(const Expr& node) {
  const bool divides = node.op == Op::Divide || node.op == Op::Mod || node.op == Op::Modulo;
  return node.op == Op::Sqrt ||
         (divides && !(node.type.is(Category::Integer) && node.operands[1]->op == Op::Constant));
}

// The back end has vector code for these that gives the bits of the scalar library.
bool has_exact_vector_form(const Expr& node) {
  const bool is_real_power = node.op == Op::Power && node.operands[1]->type.is(Category::Real);
  const bool is_angle =
      node.op == Op::Atan || node.op == Op::Atan2 || node.op == Op::Asin || node.op == Op::Acos;
  return node.op == Op::Exp || node.op == Op::Sin || node.op == Op::Cos || node.op == Op::Log ||
         node.op == Op::Log10 || node.op == Op::Hypot || node.op == Op::Abs || is_real_power ||
         (is_angle && node.type == kDouble);
}

// Prices the statements of one loop, for one scalar iteration or for a register of them.
class Pricer {
 public:
  Pricer(const Do& loop, int lanes, const ir::LowerOptions& options)
      : loop_(loop),
        lanes_(lanes),
        options_(options),
        prices_(prices_for(options.target)),
        varying_(lanes > 1 ? varying_scalars(loop) : assigned_scalars(loop.body)) {
    if (!contains(varying_, loop.index)) varying_.push_back(loop.index);
  }

  // A scalar iteration leaves out inner loops.
  double block(const Block& statements, bool masked = false) {
    double cost = 0;
    for (const Stmt& stmt : statements) {
      if (const Assign* assign = stmt.as<Assign>()) {
        cost += expr(assign->value, masked) + scan_cost(*assign);
        if (assign->target->op == Op::Element) cost += access(assign->target, true, masked);
      } else if (const If* branch = stmt.as<If>()) {
        const bool varies = mentions_any(branch->condition, varying_);
        const bool masks = varies && lanes_ > 1;
        const double arms =
            block(branch->then_block, masked || masks) + block(branch->else_block, masked || masks);
        cost += expr(branch->condition, masked) + (varies ? prices_.branch.at(lanes_) : 0) +
                (masks ? arms : 0.6 * arms);
      } else if (const Recurrence* cycle = stmt.as<Recurrence>()) {
        cost += lanes_ == 1 ? block(cycle->body) : cycle_cost(*cycle);
      } else if (const Do* inner = stmt.as<Do>(); inner != nullptr && lanes_ > 1) {
        seen_.clear();
        stored_.clear();
        const Do* const outer = std::exchange(inner_, inner);
        cost += expected_trips(*inner) * (block(inner->body, masked) + prices_.loop.at(lanes_));
        inner_ = outer;
      }
    }
    return cost;
  }

 private:
  double scan_cost(const Assign& assign) const {
    if (lanes_ == 1) return 0;
    for (const LaneScalar& scalar : loop_.vector->scalars) {
      if (!ends_scan(assign, scalar)) continue;
      const double operations = (scalar.scan == Scan::Sum ? 2 : 5) * std::log2(lanes_) + 3;
      return operations * prices_.arithmetic.at(lanes_);
    }
    return 0;
  }

  double cycle_cost(const Recurrence& cycle) const {
    double cost = lanes_ * (Pricer(loop_, 1, options_).block(cycle.body) + prices_.loop.scalar);
    for (const LaneScalar& scalar : loop_.vector->scalars) {
      if (uses(cycle.body, scalar.symbol)) cost += prices_.exchange.at(lanes_);
    }
    return cost;
  }

  double expr(const ExprRef& node, bool masked) {
    if (!node || node->op == Op::Constant || node->op == Op::Variable) return 0;
    if (node->op == Op::Element) return access(node, false, masked);
    double cost = 0;
    for (const ExprRef& operand : node->operands) cost += expr(operand, masked);
    // What does not vary is hoisted.
    if (node->op == Op::Parentheses || (cost == 0 && !mentions_any(node, varying_))) return cost;
    if (is_library_call(*node)) {
      if (node->op == Op::Power && node->type.is(Category::Real) && node->operands[1]->type == kInteger)
        return cost + prices_.integer_power.at(lanes_);
      if ((node->op == Op::Mod || node->op == Op::Modulo) && options_.target.fused_multiply_add)
        return cost + 1.5 * prices_.division.at(lanes_);
      const bool is_exact = options_.target.fused_multiply_add && has_exact_vector_form(*node);
      const Price& price = options_.fast_math ? prices_.fast_library_call
                           : is_exact         ? prices_.exact_vector_call
                                              : prices_.library_call;
      return cost + price.at(lanes_);
    }
    const bool is_complex = node->type.is(Category::Complex);
    if (is_division(*node)) {
      const Price& price = node->type.is(Category::Integer) ? prices_.integer_division : prices_.division;
      return cost + price.at(lanes_) * (is_complex ? 4 : 1);
    }
    return cost + prices_.arithmetic.at(lanes_) * (is_complex ? complex_operations(node->op) : 1);
  }

  bool is_paired() const { return lanes_ == 1 && ir::pairs_complex_parts(options_.target); }

  int complex_operations(Op op) const {
    if (op == Op::Multiply) return is_paired() ? 4 : 6;
    return !is_paired() ? 2 : op == Op::Conjugate ? 0 : 1;
  }

  double access(const ExprRef& element, bool is_store, bool masked) {
    const bool repeated =
        std::any_of(seen_.begin(), seen_.end(), [&](const ExprRef& seen) { return same(seen, element); });
    // Of several stores to one place, only the last is made.
    const bool is_overwritten =
        is_store && lanes_ > 1 && !masked &&
        std::ranges::any_of(stored_, [&](const ExprRef& seen) { return same(seen, element); });
    if ((repeated && !is_store) || is_overwritten) return 0;
    if (is_store) stored_.push_back(element);
    seen_.push_back(element);
    if (inner_ != nullptr && moves_in_squares({element, is_store, masked}, loop_, *inner_, options_.target)) {
      return prices_.transposition.at(lanes_);
    }
    if (lanes_ > 1 && !is_store && !masked && moves_by_halves(*element, loop_, varying_, options_.target))
      return 2 * prices_.load.at(lanes_) + prices_.reversal.at(lanes_);
    const Stride stride = stride_of(*element, loop_, varying_);
    const bool is_complex = element->type.is(Category::Complex);
    // Loaded lane by lane, both parts come at once.
    const bool comes_whole = is_paired() || (options_.target.shuffles && !is_store && !masked &&
                                             (stride.is(Kind::Long) || stride.is(Kind::Unknown)));
    double cost = movement(stride, is_store, masked).at(lanes_) * (!is_complex ? 1 : comes_whole ? 1.25 : 2);
    // Only a mask register can be spread over both parts.
    if (is_complex && masked && lanes_ > 1 && options_.target.shuffles && !options_.target.mask_registers)
      cost = 2 * (is_store ? prices_.scatter : prices_.gather).at(lanes_);
    if (stride.is(Kind::Short) && lanes_ > 1) {
      const double in_group = cost_in_group(*element, stride, is_store, masked);
      const bool has_windows = options_.target.mask_registers || options_.target.vector_length > 0;
      if (has_windows) {
        cost = std::min(cost, in_group);
      } else if (in_group != HUGE_VAL && stride.step.as_constant() > 2) {
        // Each shuffle of two registers takes two steps.
        cost = std::max(cost, 2 * in_group - (is_store ? prices_.store : prices_.load).at(lanes_));
      } else if (is_store && in_group == HUGE_VAL && !is_complex) {
        cost = std::max(cost, prices_.store_by_lanes.at(lanes_));
      }
    }
    if (stride.is(Kind::Invariant) && !is_store) cost = has_loop(loop_.body) ? prices_.load.scalar : 0;
    if (stride.is(Kind::Backward) || is_complex) cost += prices_.reversal.at(lanes_);
    if (stride.is(Kind::Long) && !repeated) cost += prices_.new_line * lanes_;
    // With a stride of a large power of two, a line is evicted before the strip comes back to store to it.
    if (stride.is(Kind::Unknown) && is_store && repeated && lanes_ > 1) cost += prices_.new_line * lanes_;
    if (masked && !options_.target.masked_memory && !stride.is(Kind::Invariant))
      cost += prices_.emulated_mask.at(lanes_);
    if (stride.is(Kind::Indexed)) {
      // A recurrence fills the processor's window, so the next strip cannot start while this one waits.
      if (lanes_ > 1 && options_.target.vector_length == 0 && has_recurrence(loop_)) cost *= 2;
      for (const ExprRef& subscript : element->operands) cost += expr(subscript, masked);
    }
    return cost;
  }

  // Its share of the whole vectors and shuffles that group_strides would use.
  double cost_in_group(const Expr& element, const Stride& stride, bool is_store, bool masked) const {
    const auto size = static_cast<int>(*stride.step.as_constant());
    if (size < 0 || size > ir::largest_group(options_.target, lanes_, masked) ||
        element.type.is(Category::Complex))
      return HUGE_VAL;
    std::vector<ExprRef> members;
    for (const ElementUse& use : element_uses(loop_.body)) {
      const auto is_it = [&](const ExprRef& member) { return same(member, use.element); };
      if (use.element->symbol == element.symbol && use.is_store == is_store &&
          std::ranges::none_of(members, is_it))
        members.push_back(use.element);
    }
    const int count = std::clamp(static_cast<int>(members.size()), 1, size);
    if (count < size && (!masked || size > ir::kLargestPartialGroup)) return HUGE_VAL;
    const int shuffles = ir::shuffles_per_component(size) + (masked ? kShufflesForMask : 0);
    return ((is_store ? prices_.store : prices_.load).at(lanes_) + shuffles * prices_.reversal.at(lanes_)) *
           size / count;
  }

  const Price& movement(const Stride& stride, bool is_store, bool masked) const {
    switch (stride.kind) {
      case Kind::Forward: return is_store ? prices_.store : prices_.load;
      case Kind::Backward:
        if (masked) break;
        return is_store ? prices_.store : prices_.load;
      case Kind::Short:
        if (masked) break;
        return is_store ? prices_.short_stride_store : prices_.short_stride_load;
      case Kind::Invariant:
        if (masked || !is_store || options_.target.vector_length > 0) break;
        return prices_.store;
      case Kind::Packed: return options_.target.compress ? prices_.packing : prices_.emulated_packing;
      case Kind::Indexed: return is_store ? prices_.scatter : prices_.gather;
      default: break;
    }
    return is_store ? prices_.strided_store : prices_.strided_load;
  }

  const Do& loop_;
  int lanes_;
  const ir::LowerOptions& options_;
  const PriceList& prices_;
  Symbols varying_;
  std::vector<ExprRef> seen_;
  std::vector<ExprRef> stored_;
  const Do* inner_ = nullptr;  // the loop being priced, inside loop_
};

// The longest chain of operations from a use of something that `block` assigns; below zero if there is none.
double chain(const ExprRef& node, const Block& block, const ir::LowerOptions& options, bool in_sum = false) {
  const PriceList& prices = prices_for(options.target);
  if (!node || node->op == Op::Constant) return -1;
  if (node->op == Op::Variable || node->op == Op::Element) return assigns(block, node->symbol) ? 0 : -1;
  double longest = -1;
  const bool is_sum = node->op == Op::Add || node->op == Op::Subtract;
  for (const ExprRef& operand : node->operands)
    longest = std::max(longest, chain(operand, block, options, is_sum));
  // Fast arithmetic adds the other terms of a sum first.
  if (longest < 0 || node->op == Op::Parentheses || (is_sum && in_sum && options.fast_math)) return longest;
  if (is_library_call(*node)) return longest + 2 * prices.library_call.scalar;
  if (is_division(*node)) return longest + prices.division_latency;
  return longest + (node->type.is(Category::Integer) ? 1 : prices.operation_latency);
}

double cycle_latency(const Block& block, const ir::LowerOptions& options) {
  double latency = 0;
  for (const Stmt& stmt : block) {
    if (const Assign* assign = stmt.as<Assign>())
      latency += std::max(chain(assign->value, block, options), 0.0);
    if (const If* branch = stmt.as<If>()) latency += 0.5 * cycle_latency(branch->then_block, options);
  }
  return latency;
}

// Of what must run in order however the loop is run.
double recurrence_latency(const Do& loop, const ir::LowerOptions& options) {
  if (!loop.vector) return cycle_latency(loop.body, options);
  double latency = 0;
  for (const Stmt& stmt : loop.body) {
    if (const Recurrence* cycle = stmt.as<Recurrence>())
      latency = std::max(latency, cycle_latency(cycle->body, options));
  }
  return latency;
}

int carried_scalars(const Do& loop) {
  const auto& scalars = loop.vector->scalars;
  return static_cast<int>(std::count_if(scalars.begin(), scalars.end(), [](const LaneScalar& scalar) {
    return scalar.role == ScalarRole::Reduction || scalar.role == ScalarRole::Extremum;
  }));
}

// A lagged recurrence waits for its own stores, and longest when a load straddles two of them.
double lag_latency(const Do& loop, int lanes, const ir::LowerOptions& options) {
  const int64_t lag = loop.vector->safe_length;
  if (lag == 0 || options.target.vector_length > 0) return 0;
  // A lag of exactly one register stays in that register.
  const double through_memory = lanes > 1 && lag == lanes ? 0 : lag % lanes == 0 ? 10 : 26;
  const double round_trip = through_memory + cycle_latency(loop.body, options);
  return round_trip / static_cast<double>(std::max<int64_t>(lag / lanes, 1));
}

// A loop along a small array is short. Old code may run past the bounds of a dummy, or of a fixed column.
double likely_trips(const Do& loop) {
  double trips = kTypicalTrips;
  for (const Stmt& stmt : loop.body) {
    if (!stmt.is<Assign>()) continue;
    const auto consider = [&](const ExprRef& node) {
      if (node->op != Op::Element || node->operands.front()->symbol != loop.index) return;
      const Dimension& rows = node->symbol->dimensions.front();
      const bool is_firm = node->operands.size() == 1 ? node->symbol->lives_in(Residence::Local)
                                                      : node->operands[1]->op != Op::Constant;
      const int64_t extent =
          integer_value(rows.upper).value_or(INT32_MAX) - integer_value(rows.lower).value_or(0) + 1;
      if (is_firm && extent > 1 && extent <= kLargestSmallArray)
        trips = std::min(trips, kUsedShareOfSmallArray * static_cast<double>(extent));
    };
    for_each_expr(stmt, [&](const ExprRef& expr) { for_each_node(expr, consider); });
  }
  return std::floor(trips);
}

}  // namespace

double expected_trips(const Do& loop) {
  if (loop.is_ragged) return kTypicalRaggedTrips;
  const auto first = integer_value(loop.first);
  const auto last = integer_value(loop.last);
  const auto step = integer_value(loop.step);
  if (!first || !last || step.value_or(0) == 0) return likely_trips(loop);
  const auto by = static_cast<double>(*step);
  return std::max(std::floor((static_cast<double>(*last) - static_cast<double>(*first) + by) / by), 0.0);
}

IterationCost scalar_iteration_cost(const Do& loop, const ir::LowerOptions& options) {
  const PriceList& prices = prices_for(options.target);
  IterationCost cost{Pricer(loop, 1, options).block(loop.body) + prices.loop.scalar};
  if (has_loop(loop.body)) return cost;
  cost.latency = recurrence_latency(loop, options);
  if (loop.vector) {
    cost.latency = std::max({cost.latency, lag_latency(loop, 1, options),
                             carried_scalars(loop) > 0 ? prices.operation_latency : 0});
  }
  return cost;
}

double scalar_cost_with_loops(const Do& loop, const ir::LowerOptions& options) {
  double cost = scalar_iteration_cost(loop, options).cycles();
  const std::function<void(const Block&)> add_loops = [&](const Block& block) {
    for (const Stmt& stmt : block) {
      const Do* inner = stmt.as<Do>();
      if (inner == nullptr) {
        for_each_block(stmt, add_loops);
        continue;
      }
      cost += expected_trips(*inner) * scalar_cost_with_loops(*inner, options) +
              (inner->is_ragged ? kMispredictedExit : 0);
    }
  };
  add_loops(loop.body);
  return cost;
}

double strip_cost(const Do& loop, int lanes, const ir::LowerOptions& options) {
  const PriceList& prices = prices_for(options.target);
  const double throughput = Pricer(loop, lanes, options).block(loop.body) + prices.loop.at(lanes);
  // Leaving and entering a recurrence at each strip lengthens its chain a little.
  const double latency = 1.05 * lanes * recurrence_latency(loop, options);
  if (options.target.vector_length > 0) return throughput;
  return std::max({throughput, latency, lag_latency(loop, lanes, options)});
}

bool waits_for_roots(const Do& loop, const ir::LowerOptions& options) {
  // With more, or with a second root, the long chains fill the processor's queues.
  constexpr int kMostOperations = 16;
  if (!options.target.root_estimates || has_loop(loop.body) || has_recurrence(loop) || loop.vector->search ||
      loop.vector->safe_length > 0 || has_role(loop, ScalarRole::Counter) || calls_library(loop.body))
    return false;
  int roots = 0;
  int operations = 0;
  for_each_stmt(loop.body, [&](const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) {
      for_each_node(expr, [&](const ExprRef& node) {
        roots += node->op == Op::Sqrt && node->type == kDouble;
        operations += node->op > Op::Parentheses && !node->type.is(Category::Integer);
      });
    });
  });
  return roots == 1 && operations <= kMostOperations;
}

double vector_loop_cost(const Do& loop, int lanes, const ir::LowerOptions& options) {
  const ir::Target& target = options.target;
  const PriceList& prices = prices_for(target);
  const double trips = expected_trips(loop);
  const double fixed = prices.start + prices.closing * carried_scalars(loop);
  if (target.vector_length > 0) {
    const double limit = loop.vector->safe_length > 0 ? static_cast<double>(loop.vector->safe_length) : lanes;
    const int length = static_cast<int>(std::clamp<double>(std::min(trips, limit), 2, lanes));
    return fixed + std::ceil(trips / length) * strip_cost(loop, length, options);
  }
  if (target.mask_registers) return fixed + std::ceil(trips / lanes) * strip_cost(loop, lanes, options);
  const double strips = std::floor(trips / lanes);
  const double strip = strip_cost(loop, lanes, options);
  return fixed + strips * strip +
         (trips - strips * lanes) * std::max(strip, scalar_iteration_cost(loop, options).cycles());
}

}  // namespace fortvec::schedule
