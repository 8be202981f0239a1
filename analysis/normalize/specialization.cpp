#include "analysis/normalize/specialization.hpp"

#include "analysis/dependence/stores.hpp"
#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kLargestCopied = 40;  // statements
constexpr int kMostSplits = 2;      // of one loop, each within the last
constexpr int kMostSwitches = 2;
constexpr int64_t kLargestPlainPivot = int64_t{1} << 30;

using ConditionTest = std::function<bool(const ExprRef&)>;

// The first acceptable condition of an IF in an innermost loop, or null.
ExprRef find_condition(const Block& block, bool innermost, bool looks_under_ifs,
                       const ConditionTest& accepts) {
  for (const Stmt& stmt : block) {
    ExprRef found;
    if (const auto* loop = stmt.as<Do>()) {
      found = find_condition(loop->body, !has_loop(loop->body), looks_under_ifs, accepts);
    } else if (const auto* branch = stmt.as<If>(); branch != nullptr && !is_exit(stmt)) {
      if (innermost && accepts(branch->condition)) return branch->condition;
      if (innermost && !looks_under_ifs) continue;
      found = find_condition(branch->then_block, innermost, looks_under_ifs, accepts);
      if (!found) found = find_condition(branch->else_block, innermost, looks_under_ifs, accepts);
    }
    if (found) return found;
  }
  return nullptr;
}

// The block as it runs where the condition has the given value throughout. Exits stay as they are, since on
// its way out an exit may change the condition.
Block decided(const Block& block, const ExprRef& condition, bool truth) {
  Block result;
  for (const Stmt& stmt : block) {
    const auto* branch = stmt.as<If>();
    if (is_exit(stmt)) {
      result.push_back(stmt);
    } else if (branch != nullptr && same(branch->condition, condition)) {
      append(result, decided(truth ? branch->then_block : branch->else_block, condition, truth));
    } else {
      result.push_back(stmt);
      update_blocks(result.back(), [&](Block& inner) { inner = decided(inner, condition, truth); });
    }
  }
  return result;
}

bool is_worth_copying(const Stmt& loop) {
  const Block& body = loop.as<Do>()->body;
  return any_stmt(body, [](const Stmt& stmt) { return stmt.is<If>(); }) &&
         count_statements(body) <= kLargestCopied;
}

// `index relation pivot`, as seen by a loop that counts upwards.
struct IndexTest {
  Op relation = Op::Less;
  Polynomial pivot;
  bool may_wrap = false;  // the pivot is a sentinel plus an offset
};

std::optional<IndexTest> as_index_test(const ExprRef& condition, const Do& loop, const Writes& writes) {
  const ExprRef test = without_parentheses(condition);
  if (!is_comparison(test->op) || !is_plain(test->operands[0]) || !is_plain(test->operands[1])) return {};
  if (test->operands[0]->type != loop.index->type) return {};
  const Polynomial excess = Polynomial(test->operands[0]) - Polynomial(test->operands[1]);
  const std::optional<Polynomial> coefficient = excess.coefficient_of(loop.index);
  const int64_t sign = coefficient ? coefficient->as_constant().value_or(0) : 0;
  const Polynomial pivot = Polynomial::of(loop.index) - excess * sign;
  if (std::abs(sign) != 1 || changes(writes, pivot)) return {};
  // The other side may be a sentinel such as HUGE(0), to which nothing can be added.
  const Polynomial other(test->operands[mentions(test->operands[0], loop.index) ? 1 : 0]);
  const bool is_moderate = other.mentions(loop.index) || other == Polynomial(loop.first) ||
                           other == Polynomial(loop.last) ||
                           std::abs(other.as_constant().value_or(INT32_MAX)) <= kLargestPlainPivot;
  const bool may_wrap = !(pivot == other) && !is_moderate;
  if (may_wrap && test->op != Op::Equal && test->op != Op::NotEqual) return {};
  return IndexTest{sign == *integer_value(loop.step) ? test->op : mirrored(test->op), pivot, may_wrap};
}

class RangeSplitter {
 public:
  RangeSplitter(const Stmt& stmt, const Facts& facts)
      : loop_(*stmt.as<Do>()), location_(stmt.location), facts_(facts), step_(*integer_value(loop_.step)) {}

  Block split(const ExprRef& condition, const IndexTest& test) {
    const Polynomial first(loop_.first);
    const Polynomial last(loop_.last);
    const Op relation = test.relation;
    const bool pivot_goes_first = relation == Op::LessEqual || relation == Op::Greater;
    const bool true_first = relation == Op::Less || relation == Op::LessEqual || relation == Op::NotEqual;
    const bool single = relation == Op::Equal || relation == Op::NotEqual;
    // A sentinel such as HUGE(0) is brought into range before 1 is added to it.
    const bool clamps = test.may_wrap || may_be_sentinel(test.pivot);
    const bool clamps_first = test.may_wrap || (clamps && step_ < 0);
    const Polynomial before_pivot = (clamps_first ? later(first, test.pivot) : test.pivot) - step_;
    const Polynomial boundary = pivot_goes_first ? test.pivot : before_pivot;
    const Polynomial passed = single ? test.pivot : boundary;
    add_loop(first, earlier(last, boundary), decided(loop_.body, condition, true_first));
    if (single) add_iteration(test.pivot, decided(loop_.body, condition, !true_first));
    const Polynomial resume =
        later(first, (clamps && (single || pivot_goes_first) ? earlier(last, passed) : passed) + step_);
    add_loop(resume, last, decided(loop_.body, condition, single == true_first));
    pieces_.push_back(set_scalar(loop_.index, expr(later(first, last + step_)), location_));
    return std::move(pieces_);
  }

 private:
  bool may_be_sentinel(const Polynomial& pivot) const {
    if (const std::optional<int64_t> value = pivot.as_constant())
      return std::abs(*value) > kLargestPlainPivot;
    const auto is_reduced = [](const Polynomial::Term& term) {
      return term.factors.front()->op == Op::Divide || term.factors.front()->op == Op::Mod;
    };
    return pivot.constant_term() == 0 && !std::ranges::all_of(pivot.terms(), is_reduced) &&
           !(pivot == Polynomial(loop_.first)) && !(pivot == Polynomial(loop_.last));
  }

  ExprRef expr(const Polynomial& value) const { return value.to_expr(loop_.index->type); }
  bool in_order(const Polynomial& a, const Polynomial& b) const {
    return facts_.proves_nonnegative((b - a) * step_);
  }

  Polynomial pick(const Polynomial& a, const Polynomial& b, bool wants_earlier) const {
    if (in_order(a, b)) return wants_earlier ? a : b;
    if (in_order(b, a)) return wants_earlier ? b : a;
    return Polynomial(binary(wants_earlier == (step_ > 0) ? Op::Min : Op::Max, expr(a), expr(b)));
  }
  Polynomial earlier(const Polynomial& a, const Polynomial& b) const { return pick(a, b, true); }
  Polynomial later(const Polynomial& a, const Polynomial& b) const { return pick(a, b, false); }

  // Whether `to`, or a value that it is the earliest of, comes before `from` or a value that it is the latest
  // of.
  bool is_empty(const ExprRef& from, const ExprRef& to) const {
    const Op earliest = step_ > 0 ? Op::Min : Op::Max;
    const Op latest = step_ > 0 ? Op::Max : Op::Min;
    if (to->op == earliest) return is_empty(from, to->operands[0]) || is_empty(from, to->operands[1]);
    if (from->op == latest) return is_empty(from->operands[0], to) || is_empty(from->operands[1], to);
    return in_order(Polynomial(to) + step_, Polynomial(from));
  }

  void add_loop(const Polynomial& first, const Polynomial& last, Block body) {
    if (body.empty() || is_empty(expr(first), expr(last))) return;
    pieces_.push_back(
        {location_, Do{loop_.index, expr(first), expr(last), loop_.step, std::move(body), loop_.directive}});
  }

  void add_iteration(const Polynomial& index, Block body) {
    const auto ordered = [&](const Polynomial& a, const Polynomial& b) {
      return in_order(a, b) ? logical_constant(true)
                            : binary(step_ > 0 ? Op::LessEqual : Op::GreaterEqual, expr(a), expr(b));
    };
    const ExprRef in_range =
        binary(Op::And, ordered(Polynomial(loop_.first), index), ordered(index, Polynomial(loop_.last)));
    body.insert(body.begin(), set_scalar(loop_.index, expr(index), location_));
    pieces_.push_back({location_, If{in_range, std::move(body), {}}});
  }

  const Do& loop_;
  Location location_;
  const Facts& facts_;
  int64_t step_;
  Block pieces_;
};

// The test of a loop that passes over one row, as elimination does over the pivot's. Null if there is none.
ExprRef test_for_pivot_row(const Do& loop, const ConditionTest& accepts) {
  const If* branch = loop.body.size() == 1 ? loop.body.front().as<If>() : nullptr;
  if (branch == nullptr || branch->then_block.empty() == branch->else_block.empty()) return nullptr;
  const ExprRef test = without_parentheses(branch->condition);
  if (test->op != (branch->else_block.empty() ? Op::NotEqual : Op::Equal)) return nullptr;
  const ExprRef& pivot = test->operands[mentions(test->operands[0], loop.index) ? 1 : 0];
  const Writes writes(loop.body);
  const auto is_in_pivot_row = [&](const Expr& node) {
    return node.op == Op::Element && writes.changes(node.symbol) &&
           std::ranges::any_of(node.operands,
                               [&](const ExprRef& subscript) { return same(subscript, pivot); });
  };
  if (!any_node_in(loop.body, is_in_pivot_row) || any_stmt(loop.body, is_leave)) return nullptr;
  return accepts(branch->condition) ? branch->condition : nullptr;
}

// Whether the inner loop uses an array that the outer one stores, other than by the outer index.
bool reads_other_iterations(const Do& outer, const Do& inner) {
  const Writes writes(outer.body);
  return any_node_in(inner.body, [&](const Expr& node) {
    return node.op == Op::Element && writes.changes(node.symbol) &&
           std::ranges::none_of(node.operands,
                                [&](const ExprRef& subscript) { return mentions(subscript, outer.index); });
  });
}

// Sums that pass over the diagonal must keep their order, so their lanes lie in the outer loop. That needs
// the same bounds in each of its iterations.
bool sums_off_diagonal(const Do& loop, const IndexTest& test, const Block& nest, const Options& options) {
  const auto is_pivot_loop = [&](const Stmt& stmt) {
    return stmt.is<Do>() && test.pivot == Polynomial::of(stmt.as<Do>()->index) &&
           !mentions(loop.first, stmt.as<Do>()->index) && !mentions(loop.last, stmt.as<Do>()->index) &&
           !reads_other_iterations(*stmt.as<Do>(), loop);
  };
  const auto sums_reals = [](const Stmt& stmt) {
    const Symbol* scalar = assigned_scalar(stmt);
    return scalar != nullptr && !scalar->type.is(Category::Integer) &&
           mentions(stmt.as<Assign>()->value, scalar);
  };
  return !options.fast_math && !options.for_printing &&
         (test.relation == Op::Equal || test.relation == Op::NotEqual) && any_stmt(loop.body, sums_reals) &&
         any_stmt(nest, is_pivot_loop);
}

std::optional<Block> split_once(Stmt& stmt, const Facts& facts, const Block& nest,
                                Normalization& normalization) {
  const Do& loop = *stmt.as<Do>();
  if (std::abs(integer_value(loop.step).value_or(0)) != 1 || !is_integer_scalar(loop.index)) return {};
  if (has_exit(loop.body) || !is_worth_copying(stmt)) return {};
  const Writes writes(stmt);
  std::optional<IndexTest> test;
  const auto accepts = [&](const ExprRef& candidate) {
    test = as_index_test(candidate, loop, writes);
    return test && !sums_off_diagonal(loop, *test, nest, normalization.options);
  };
  const ExprRef condition = has_loop(loop.body) ? test_for_pivot_row(loop, accepts)
                                                : find_condition(loop.body, true, true, accepts);
  if (!condition) return {};
  normalization.note(stmt.location, transform::kIndexSplitting);
  Block result = freeze_bounds(stmt, normalization.unit);
  append(result, RangeSplitter(stmt, facts).split(condition, *test));
  return result;
}

void note_innermost(const Block& block, const ExprRef& condition, Normalization& normalization) {
  for_each_stmt(block, [&](const Stmt& stmt) {
    const auto* loop = stmt.as<Do>();
    if (loop == nullptr || has_loop(loop->body)) return;
    if (find_condition(loop->body, true, true,
                       [&](const ExprRef& candidate) { return same(candidate, condition); })) {
      normalization.note(stmt.location, transform::kUnswitching);
    }
  });
}

void unswitch_in(Block& block, int switches, Normalization& normalization) {
  if (switches == kMostSwitches) return;
  for (Stmt& stmt : block) {
    ExprRef condition;
    if (const auto* loop = stmt.as<Do>(); loop != nullptr && is_worth_copying(stmt)) {
      const Writes writes(stmt);
      // In print, copies for a test that only some iterations make would cost the reader more than they give.
      const bool looks_under_ifs = !normalization.options.for_printing;
      condition =
          find_condition(loop->body, !has_loop(loop->body), looks_under_ifs, [&](const ExprRef& candidate) {
            return dependence::cannot_fault(candidate) && !writes.changes(candidate);
          });
    }
    if (condition) {
      const Block loop{stmt};
      note_innermost(loop, condition, normalization);
      stmt.node = If{condition, decided(loop, condition, true), decided(loop, condition, false)};
    }
    update_blocks(stmt,
                  [&](Block& inner) { unswitch_in(inner, switches + (condition ? 1 : 0), normalization); });
  }
}

}  // namespace

bool split_index_ranges(Block& block, Normalization& normalization) {
  const auto split = [&](Stmt& stmt, const Facts& facts) {
    return split_once(stmt, facts, block, normalization);
  };
  // The bounds after a second cut are too much for a reader.
  const int most = normalization.options.for_printing ? 1 : kMostSplits;
  int splits = 0;
  while (splits < most && rewrite_loops(block, normalization.facts, split)) ++splits;
  return splits > 0;
}

void unswitch_loops(Block& block, Normalization& normalization) { unswitch_in(block, 0, normalization); }

}  // namespace fortvec::analysis::normalize
