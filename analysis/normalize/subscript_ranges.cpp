// A subscript that is linear in a loop's index is extreme at the loop's bounds. The indices are eliminated
// from the innermost outwards; where the sign of a coefficient or step is unknown, both bounds are kept.
#include "analysis/normalize/subscript_ranges.hpp"

#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/loop_recovery.hpp"
#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr size_t kMostCandidates = 6;
constexpr int kMostSteps = 200;  // for one subscript

using Candidates = std::vector<Polynomial>;

bool references_arrays(const Stmt& stmt) { return any_expr(stmt, has_element); }

// A loop that ends early may have any limit, and from one of 64 bits an address could wrap round. Ragged
// loops are marked NOVECTOR.
bool has_usable_limit(const Do& loop) {
  if (const std::optional<int64_t> last = integer_value(loop.last))
    return *last > -kUnboundedCount && *last < kUnboundedCount;
  return loop.index->type.kind < 8 ||
         (loop.directive != LoopDirective::NoVector && !any_stmt(loop.body, is_leave));
}

class RangeFinder {
 public:
  RangeFinder(const Block& block, const Facts& facts, const SymbolSet& wanted)
      : facts_(facts), wanted_(wanted) {
    assume_only_loop_runs(block);
    visit(block);
  }

  std::unordered_map<const Symbol*, ArrayRange> ranges;

 private:
  struct Loop {
    const Do* header = nullptr;
    bool bounds_known = false;
  };

  // If it does not, nothing is referenced, and any range will do.
  void assume_only_loop_runs(const Block& block) {
    const Do* loop = block.empty() ? nullptr : block.front().as<Do>();
    if (loop == nullptr || any_stmt(std::span(block).subspan(1), references_arrays)) return;
    const int64_t step = integer_value(loop->step).value_or(0);
    if (step != 0)
      facts_.assume(binary(step > 0 ? Op::LessEqual : Op::GreaterEqual, loop->first, loop->last));
  }

  void visit(const Block& block) {
    for (const Stmt& stmt : block) {
      for_each_expr(stmt, [&](const ExprRef& expr) { visit(expr); });
      if (const auto* loop = stmt.as<Do>()) {
        if (loops_.empty()) changed_.add({&stmt, 1});
        loops_.push_back({loop, has_usable_limit(*loop) && is_known(loop->first) && is_known(loop->last)});
        visit(loop->body);
        loops_.pop_back();
      } else if (stmt.is<Assign>()) {
        changed_.add({&stmt, 1});
      } else if (is_exit(stmt)) {
        const Writes before = changed_;
        visit(stmt.as<If>()->then_block);
        changed_ = before;
      } else if (const auto* branch = stmt.as<If>()) {
        for (const bool truth : {true, false}) {
          const size_t before = tested_.size();
          if (!loops_.empty()) learn(branch->condition, truth);
          visit(truth ? branch->then_block : branch->else_block);
          tested_.resize(before);
        }
      }
    }
  }

  // Tests that keep a reference off the ends of an array, such as I .GT. 1.
  void learn(const ExprRef& condition, bool truth) {
    const std::vector<ExprRef>& operands = condition->operands;
    if (condition->op == Op::Parentheses || condition->op == Op::Not)
      return learn(operands[0], truth != (condition->op == Op::Not));
    if (condition->op == (truth ? Op::And : Op::Or)) {
      for (const ExprRef& operand : operands) learn(operand, truth);
    }
    if (!is_comparison(condition->op) || !is_known(operands[0]) || !is_known(operands[1])) return;
    // Against HUGE, the limit that such a test gives could wrap.
    if (operands[0]->type != kInteger) return;
    const Op relation = truth ? condition->op : opposite(condition->op);
    const Polynomial excess = Polynomial(operands[0]) - Polynomial(operands[1]);
    if (relation == Op::Greater || relation == Op::GreaterEqual || relation == Op::Equal)
      tested_.push_back(excess - (relation == Op::Greater ? 1 : 0));
    if (relation == Op::Less || relation == Op::LessEqual || relation == Op::Equal)
      tested_.push_back(excess * -1 - (relation == Op::Less ? 1 : 0));
    if (relation != Op::NotEqual) return;
    for (const Loop& loop : loops_) {
      const int64_t step = integer_value(loop.header->step).value_or(0);
      if (step == 0 || !loop.bounds_known) continue;
      const Polynomial index = Polynomial::of(loop.header->index);
      const int sign = step > 0 ? 1 : -1;
      for (const Polynomial& margin : {(index - Polynomial(loop.header->first)) * sign,
                                       (Polynomial(loop.header->last) - index) * sign}) {
        if (margin == excess || margin == excess * -1) tested_.push_back(margin - 1);
      }
    }
  }

  void visit(const ExprRef& expr) {
    if (!expr) return;
    if (expr->op == Op::Element && wanted_.contains(expr->symbol)) add_reference(*expr);
    for (const ExprRef& operand : expr->operands) visit(operand);
  }

  bool is_index(const Symbol* symbol) const {
    return std::any_of(loops_.begin(), loops_.end(),
                       [&](const Loop& loop) { return loop.header->index == symbol; });
  }

  // Made of the indices of the loops around it, and of scalars that still have their values on entry.
  bool is_known(const ExprRef& expr) const {
    return is_plain(expr) && !any_node(expr, [&](const Expr& node) {
             return node.op == Op::Variable && changed_.changes(node.symbol) && !is_index(node.symbol);
           });
  }

  void add_reference(const Expr& reference) {
    ArrayRange& range = ranges[reference.symbol];
    range.dimensions.resize(reference.operands.size());
    for (size_t d = 0; d < reference.operands.size(); ++d) {
      const ExprRef& subscript = reference.operands[d];
      range.indirect = range.indirect || is_indirect(subscript);
      range.known = range.known && is_known(subscript) && add_subscript(subscript, range.dimensions[d]);
    }
  }

  bool is_indirect(const ExprRef& subscript) const {
    return !loops_.empty() && !is_plain(subscript) && mentions(subscript, loops_.back().header->index);
  }

  bool add_subscript(const ExprRef& subscript, SubscriptRange& range) {
    const Polynomial value(subscript);
    steps_ = 0;
    return add_tested_extremes(value, -1, range.lows) && add_tested_extremes(value, 1, range.highs);
  }

  // The tighter of what the loops allow and what a test around the reference does.
  bool add_tested_extremes(const Polynomial& value, int side, Candidates& candidates) const {
    for (const Polynomial& margin : tested_) {
      const Polynomial limit = value + margin * side;
      Candidates extremes;
      if (!changes(changed_, value) || changes(changed_, limit) ||
          !add_extremes(value, loops_.size(), side, extremes) || extremes.size() != 1)
        continue;
      const int order = facts_.sign_of((extremes[0] - limit) * side);
      const Op tighter = side > 0 ? Op::Min : Op::Max;
      return add_candidate(
          order > 0   ? limit
          : order < 0 ? extremes[0]
                      : Polynomial(binary(tighter, limit.to_expr(kInteger8), extremes[0].to_expr(kInteger8))),
          side, candidates);
    }
    return add_extremes(value, loops_.size(), side, candidates);
  }

  // `side` is 1 for the greatest value over the outermost `depth` loops, and -1 for the least.
  bool add_extremes(const Polynomial& value, size_t depth, int side, Candidates& candidates) const {
    while (depth > 0 && !value.mentions(loops_[depth - 1].header->index)) --depth;
    if (++steps_ > kMostSteps) return false;
    if (depth == 0) return add_candidate(value, side, candidates);
    const Do& loop = *loops_[depth - 1].header;
    const std::optional<Polynomial> slope = value.coefficient_of(loop.index);
    if (!slope || !loops_[depth - 1].bounds_known) return false;
    const int slope_sign = sign_throughout(*slope, depth - 1);
    const auto add_at = [&](const ExprRef& bound) {
      return add_extremes(at_bound(value, loop.index, bound, side * slope_sign), depth - 1, side, candidates);
    };
    const int toward_last =
        side * slope_sign * (is_plain(loop.step) ? sign_throughout(Polynomial(loop.step), depth - 1) : 0);
    return (toward_last > 0 || add_at(loop.first)) && (toward_last < 0 || add_at(loop.last));
  }

  // Over the outermost `depth` loops; 0 if it is not known.
  int sign_throughout(const Polynomial& value, size_t depth) const {
    if (!changes(changed_, value)) return facts_.sign_of(value);
    for (const int sign : {1, -1}) {
      const auto has_sign = [&](const Polynomial& extreme) {
        return !changes(changed_, extreme) && facts_.proves_nonnegative(extreme * sign);
      };
      Candidates extremes;
      if (add_extremes(value, depth, -sign, extremes) &&
          std::all_of(extremes.begin(), extremes.end(), has_sign))
        return sign;
    }
    return 0;
  }

  // Where a greater index is wanted, either operand of a MIN will do for it; and likewise a MAX for a lesser
  // one. The better is the one that frees the value of outer indices, as in a band matrix.
  Polynomial at_bound(const Polynomial& value, const Symbol* index, const ExprRef& bound, int wanted) const {
    const auto varies = [&](const Polynomial& result) {
      return std::any_of(loops_.begin(), loops_.end(),
                         [&](const Loop& loop) { return result.mentions(loop.header->index); });
    };
    const bool relaxes = (bound->op == Op::Min && wanted > 0) || (bound->op == Op::Max && wanted < 0);
    if (!relaxes || !changed_.changes(bound)) return value.substitute(index, Polynomial(bound));
    for (const ExprRef& operand : bound->operands) {
      Polynomial result = value.substitute(index, Polynomial(operand));
      if (!varies(result)) return result;
    }
    return value.substitute(index, Polynomial(bound->operands.front()));
  }

  bool add_candidate(const Polynomial& value, int side, Candidates& candidates) const {
    const auto beyond = [&](const Polynomial& a, const Polynomial& b) {
      return facts_.proves_nonnegative((a - b) * side);
    };
    for (const Polynomial& known : candidates) {
      if (known == value || beyond(known, value)) return true;
    }
    std::erase_if(candidates, [&](const Polynomial& known) { return beyond(value, known); });
    candidates.push_back(value);
    return candidates.size() <= kMostCandidates;
  }

  Facts facts_;
  const SymbolSet& wanted_;
  Writes changed_;  // so far, or anywhere in the loops around
  std::vector<Loop> loops_;
  std::vector<Polynomial> tested_;  // not negative, by the IFs around
  mutable int steps_ = 0;
};

}  // namespace

std::unordered_map<const Symbol*, ArrayRange> find_subscript_ranges(const Block& block, const Facts& facts,
                                                                    const SymbolSet& wanted) {
  return RangeFinder(block, facts, wanted).ranges;
}

}  // namespace fortvec::analysis::normalize
