#include "analysis/normalize/windows.hpp"

#include <algorithm>

#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kLargestWindowBody = 24;  // statements

// One of the values that a bound is the greatest or least of.
struct WindowEdge {
  ExprRef written;
  int64_t slope = 0;  // in the outer index
  Polynomial offset;
};
using WindowEdges = std::vector<WindowEdge>;

bool add_edges(const ExprRef& bound, Op limit, const Do& outer, const Writes& writes, WindowEdges& edges) {
  const ExprRef bare = without_parentheses(bound);
  if (bare->op == limit) {
    return std::ranges::all_of(
        bare->operands, [&](const ExprRef& part) { return add_edges(part, limit, outer, writes, edges); });
  }
  if (!is_plain(bare)) return false;
  const Polynomial value(bare);
  const std::optional<Polynomial> coefficient = value.coefficient_of(outer.index);
  const int64_t slope = coefficient ? coefficient->as_constant().value_or(2) : 2;
  edges.push_back({bare, slope, value - Polynomial::of(outer.index) * slope});
  return (slope == 0 || slope == 1) && !changes(writes, edges.back().offset);
}

// The only one that has the slope, or null.
const WindowEdge* edge_with(const WindowEdges& edges, int64_t slope) {
  return std::ranges::count(edges, slope, &WindowEdge::slope) == 1
             ? &*std::ranges::find(edges, slope, &WindowEdge::slope)
             : nullptr;
}

// Whether each iteration has its own results, which the inner loop only adds to.
bool only_gathers(const Do& outer, const Do& inner) {
  const auto is_shared_result = [&](const Stmt& stmt) {
    const Assign* assign = stmt.as<Assign>();
    if (assign == nullptr || assign->target->op != Op::Element) return false;
    const Expr& target = *assign->target;
    return mentions(assign->target, inner.index) || !mentions(assign->target, outer.index) ||
           any_node_in(outer.body, [&](const Expr& node) {
             return node.op == Op::Element && node.symbol == target.symbol &&
                    !std::ranges::equal(node.operands, target.operands, same);
           });
  };
  return !any_stmt(outer.body, is_shared_result);
}

class WindowSplitter {
 public:
  WindowSplitter(Stmt& stmt, Normalization& normalization)
      : stmt_(stmt), outer_(*stmt.as<Do>()), unit_(normalization.unit) {}

  bool finds_window() {
    const auto is_loop = [](const Stmt& stmt) { return stmt.is<Do>(); };
    const auto found = std::ranges::find_if(outer_.body, is_loop);
    if (found == outer_.body.end() || has_loop({outer_.body.begin(), found}) ||
        has_loop({found + 1, outer_.body.end()}))
      return false;
    inner_at_ = found - outer_.body.begin();
    const Do& inner = *found->as<Do>();
    const auto counts_by_one = [](const Do& loop) {
      return integer_value(loop.step) == 1 && loop.index->type == kInteger && is_integer_scalar(loop.index);
    };
    if (!counts_by_one(outer_) || !counts_by_one(inner) || has_loop(inner.body) || has_exit(outer_.body) ||
        count_statements(outer_.body) > kLargestWindowBody)
      return false;
    const Writes writes(stmt_);
    if (!add_edges(inner.first, Op::Max, outer_, writes, firsts_) ||
        !add_edges(inner.last, Op::Min, outer_, writes, lasts_))
      return false;
    slope_ = edge_with(firsts_, 1) != nullptr && edge_with(lasts_, 1) != nullptr ? 1 : 0;
    first_ = edge_with(firsts_, slope_);
    last_ = edge_with(lasts_, slope_);
    return first_ != nullptr && last_ != nullptr && firsts_.size() + lasts_.size() > 2 &&
           only_gathers(outer_, inner);
  }

  Block split() {
    Block pieces = freeze_bounds(stmt_, unit_);
    // The middle runs from `start` to just before `end`. These may lie far outside the range of the index.
    ExprRef start = wide(outer_.first);
    const ExprRef beyond = binary(Op::Max, plus(wide(outer_.last), 1), start);
    ExprRef end = beyond;
    bool has_head = false;
    bool has_tail = false;
    const auto require_order = [&](const WindowEdge& low, const WindowEdge& high) {
      if (&low == &high) return;
      const ExprRef room =
          binary(Op::Subtract, high.offset.to_expr(kInteger8), low.offset.to_expr(kInteger8));
      if (low.slope > high.slope) {
        end = binary(Op::Min, end, plus(room, 1));
        has_tail = true;
      } else {
        start = binary(Op::Max, start, unary(Op::Negate, room));
        has_head = true;
      }
    };
    for (const WindowEdge& other : firsts_) require_order(other, *first_);
    for (const WindowEdge& other : lasts_) require_order(*last_, other);

    const auto held = [&](std::string_view stem, const ExprRef& value) {
      const Symbol* scalar = unit_.new_variable(stem, kInteger);
      pieces.push_back(set_scalar(scalar, convert(value, kInteger), stmt_.location));
      return variable(scalar);
    };
    start = has_head ? held("start", binary(Op::Min, start, beyond)) : outer_.first;
    if (has_tail) end = held("end", binary(Op::Max, end, wide(start)));
    if (has_head) pieces.push_back(piece(outer_.first, plus(start, -1), outer_.body));
    pieces.push_back(piece(start, has_tail ? plus(end, -1) : outer_.last, middle_body()));
    if (has_tail) pieces.push_back(piece(end, outer_.last, outer_.body));
    return pieces;
  }

 private:
  static ExprRef wide(const ExprRef& value) { return convert(value, kInteger8); }
  static ExprRef plus(const ExprRef& value, int64_t amount) {
    return binary(Op::Add, value, integer_constant(amount, value->type));
  }

  Stmt piece(ExprRef first, ExprRef last, Block body) const {
    return {stmt_.location, Do{outer_.index, std::move(first), std::move(last), outer_.step, std::move(body),
                               outer_.directive}};
  }

  Block middle_body() const {
    Block body = outer_.body;
    const Do& written = *outer_.body[inner_at_].as<Do>();
    const auto unclamped = [&](const ExprRef& node) {
      return same(node, written.first)  ? first_->written
             : same(node, written.last) ? last_->written
                                        : nullptr;
    };
    update_stmts(body, [&](Stmt& stmt) {
      update_exprs(stmt, [&](ExprRef& expr) { expr = rewrite(expr, unclamped); });
    });
    if (slope_ == 0) return body;

    const Location location = body[inner_at_].location;
    Do& inner = *body[inner_at_].as<Do>();
    inner.index = unit_.new_variable(written.index->name, kInteger);
    inner.first = first_->offset.to_expr();
    inner.last = last_->offset.to_expr();
    const ExprRef position = binary(Op::Add, variable(outer_.index), variable(inner.index));
    substitute(inner.body, written.index, position);
    const ExprRef final_value = binary(Op::Max, first_->written, plus(last_->written, 1));
    body.insert(body.begin() + inner_at_ + 1, set_scalar(written.index, final_value, location));
    return body;
  }

  Stmt& stmt_;
  const Do& outer_;
  Unit& unit_;
  ptrdiff_t inner_at_ = 0;
  WindowEdges firsts_;
  WindowEdges lasts_;
  int64_t slope_ = 0;  // of the bounds in the middle
  const WindowEdge* first_ = nullptr;
  const WindowEdge* last_ = nullptr;
};

}  // namespace

bool split_off_window_ends(Block& block, Normalization& normalization) {
  const auto is_clamped = [](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    return loop != nullptr && (without_parentheses(loop->first)->op == Op::Max ||
                               without_parentheses(loop->last)->op == Op::Min);
  };
  if (!any_stmt(block, is_clamped)) return false;
  return rewrite_loops(block, {}, [&](Stmt& stmt, const Facts& /*facts*/) -> std::optional<Block> {
    WindowSplitter splitter(stmt, normalization);
    if (!splitter.finds_window()) return {};
    normalization.note(stmt.location, transform::kIndexSplitting);
    return splitter.split();
  });
}

}  // namespace fortvec::analysis::normalize
