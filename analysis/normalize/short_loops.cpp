#include "analysis/normalize/short_loops.hpp"

#include "analysis/normalize/queries.hpp"
#include "analysis/normalize/work_arrays.hpp"
#include "analysis/reasons.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int64_t kMostUnrolledTrips = 8;
// A longer loop along a column fills enough of a register to be vector itself.
constexpr int64_t kMostTripsAlongColumn = 3;
constexpr int64_t kMostBytesAlongColumn = 16;
constexpr int kLargestUnrolledBody = 96;  // statements

std::optional<int64_t> few_trips_of(const Do& loop) {
  const auto is_small = [](const ExprRef& bound) {
    const int64_t value = integer_value(bound).value_or(INT32_MAX);
    return value > -INT16_MAX && value < INT16_MAX;
  };
  if (!is_small(loop.first) || !is_small(loop.last) || !is_small(loop.step) || integer_value(loop.step) == 0)
    return {};
  const std::optional<int64_t> trips = integer_value(trip_count(loop));
  return trips <= kMostUnrolledTrips ? trips : std::nullopt;
}

// A constant exponent would be multiplied out, which could change the bits.
bool is_in_exponent(const Do& loop) {
  return any_node_in(loop.body, [&](const Expr& node) {
    return node.op == Op::Power && mentions(node.operands[1], loop.index);
  });
}

bool is_better_rolled(const Do& loop, int64_t trips) {
  if (has_loop(loop.body)) return true;
  const Writes writes(loop.body);
  const auto picks_column = [&](const Expr& node) {
    return node.op == Op::Element &&
           std::any_of(node.operands.begin() + 1, node.operands.end(),
                       [&](const ExprRef& subscript) { return mentions(subscript, loop.index); });
  };
  const auto accumulates = [](const Stmt& stmt) {
    const Symbol* scalar = assigned_scalar(stmt);
    return scalar != nullptr && mentions(stmt.as<Assign>()->value, scalar);
  };
  // Then the loop around it is a recurrence, whose latency is least in scalars.
  const auto reads_earlier_result = [&](const Expr& node) {
    return node.op == Op::Element &&
           !std::ranges::any_of(node.operands,
                                [&](const ExprRef& subscript) { return mentions(subscript, loop.index); }) &&
           writes.changes(node.symbol);
  };
  const auto is_wide = [&](const Expr& node) {
    return node.op == Op::Element && trips * node.type.bytes() > kMostBytesAlongColumn;
  };
  return trips > kMostTripsAlongColumn && any_node_in(loop.body, is_wide) &&
         !any_node_in(loop.body, reads_earlier_result) && !any_node_in(loop.body, picks_column) &&
         !any_stmt(loop.body, accumulates);
}

class BodyUnroller {
 public:
  // False if some loop is not short, or the result is too large.
  bool unroll(const Block& block, Block& out) {
    for (const Stmt& stmt : block) {
      if (!(stmt.is<Do>() ? unroll_loop(stmt, out) : copy(stmt, out))) return false;
    }
    return true;
  }

  std::vector<Location> loops;
  bool gains = false;

 private:
  bool copy(const Stmt& stmt, Block& out) {
    if (++statements_ > kLargestUnrolledBody) return false;
    const If* branch = stmt.as<If>();
    if (branch == nullptr) {
      out.push_back(stmt);
      return true;
    }
    If& made = *out.emplace_back(Stmt{stmt.location, If{branch->condition}}).as<If>();
    return unroll(branch->then_block, made.then_block) && unroll(branch->else_block, made.else_block);
  }

  bool unroll_loop(const Stmt& stmt, Block& out) {
    const Do& loop = *stmt.as<Do>();
    const std::optional<int64_t> trips = few_trips_of(loop);
    if (!trips || !is_integer_scalar(loop.index) || loop.directive == LoopDirective::NoVector ||
        is_in_exponent(loop)) {
      return false;
    }
    gains = gains || !is_better_rolled(loop, *trips);
    loops.push_back(stmt.location);
    const auto index_in = [&](int64_t trip) {
      return integer_constant(*integer_value(loop.first) + trip * *integer_value(loop.step),
                              loop.index->type);
    };
    for (int64_t trip = 0; trip < *trips; ++trip) {
      Block body = loop.body;
      substitute(body, loop.index, index_in(trip));
      if (!unroll(body, out)) return false;
    }
    out.push_back(set_scalar(loop.index, index_in(*trips), stmt.location));
    return true;
  }

  int statements_ = 0;
};

bool unroll_within(Stmt& stmt, Normalization& normalization) {
  Do& loop = *stmt.as<Do>();
  if (few_trips_of(loop) || loop.directive == LoopDirective::NoVector || has_exit(loop.body)) return false;
  BodyUnroller unroller;
  Block body;
  const auto fills_work_array = [](const Stmt& inner) {
    return inner.is<Assign>() && is_work_array(inner.as<Assign>()->target->symbol);
  };
  if (!unroller.unroll(loop.body, body) || !(unroller.gains || any_stmt(body, fills_work_array)))
    return false;
  loop.body = std::move(body);
  normalization.note(stmt.location, transform::kUnrolling);
  normalization.unrolled.insert(normalization.unrolled.end(), unroller.loops.begin(), unroller.loops.end());
  return true;
}

}  // namespace

bool has_long_loop(std::span<const Stmt> block) {
  return any_stmt(block, [](const Stmt& stmt) {
    return stmt.is<While>() || (stmt.is<Do>() && !few_trips_of(*stmt.as<Do>()));
  });
}

bool unroll_short_loops(Block& block, Normalization& normalization) {
  bool changed = false;
  for (Stmt& stmt : block) {
    if (stmt.is<Do>() && !has_loop(stmt.as<Do>()->body)) continue;
    if (stmt.is<Do>() && unroll_within(stmt, normalization)) {
      changed = true;
    } else {
      update_blocks(stmt, [&](Block& inner) { changed |= unroll_short_loops(inner, normalization); });
    }
  }
  return changed;
}

}  // namespace fortvec::analysis::normalize
