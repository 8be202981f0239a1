// The merged loop goes straight after `M = MOD(N, K)` and the two loops are deleted. Every test stays in
// place, so it is enough that each skips only a loop which would be empty.
#include "analysis/normalize/clean_up_merging.hpp"

#include <unordered_map>

#include "analysis/normalize/jumps.hpp"
#include "analysis/normalize/obstacles.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/normalize/rerolling.hpp"
#include "analysis/normalize/splices.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

bool is_remainder(const Stmt& stmt) {
  if (!is_integer_scalar(assigned_scalar(stmt))) return false;
  const Expr& value = *stmt.as<Assign>()->value;
  return value.op == Op::Mod && value.operands[0]->op == Op::Variable &&
         is_integer_scalar(value.operands[0]->symbol) && integer_value(value.operands[1]) > 1 &&
         value.operands[0]->symbol != assigned_scalar(stmt);
}

Do without_end_label(Do loop) {
  if (!loop.body.empty() && loop.body.back().is<Label>()) loop.body.pop_back();
  return loop;
}

bool is_comparison_of(const ExprRef& test, Op relation, const ExprRef& left, int64_t right) {
  return test->op == relation && same(test->operands[0], left) && integer_value(test->operands[1]) == right;
}

// How many jumps of the unit go to each label. Merging changes none, and most units never ask.
class JumpCounts {
 public:
  explicit JumpCounts(const Unit& unit) : unit_(unit) {}

  int to(LabelId label) {
    if (counts_.empty()) {
      for_each_stmt(unit_.body, [&](const Stmt& stmt) {
        for_each_jump(stmt, [&](LabelId target) { ++counts_[target]; });
      });
    }
    return counts_[label];
  }

 private:
  const Unit& unit_;
  std::unordered_map<LabelId, int> counts_;
};

// The statements from the remainder to the main loop.
class Idiom {
 public:
  Idiom(Block& block, size_t start, const UnitContext& context, JumpCounts& jumps)
      : block_(block),
        start_(start),
        context_(context),
        jumps_(jumps),
        remainder_(block[start].as<Assign>()->target),
        length_(block[start].as<Assign>()->value->operands[0]),
        copies_(*integer_value(block[start].as<Assign>()->value->operands[1])) {}

  bool match() {
    size_t at = start_ + 1;
    if (at == block_.size()) return false;
    if (auto* test = block_[at].as<If>()) {
      if (!test->else_block.empty() || test->then_block.empty()) return false;
      if (const auto* jump = test->then_block.front().as<GoTo>()) {
        if (!means_no_remainder(test->condition)) return false;
        skip_label_ = jump->target;
        ++at;
      } else {
        if (!means_no_remainder(negation(test->condition)) || !match_clean_up(test->then_block, 0))
          return false;
        if (!std::all_of(test->then_block.begin() + 1, test->then_block.end(),
                         [&](const Stmt& s) { return is_short_exit(s); }))
          return false;
        return match_main(at + 1);
      }
    }
    return match_clean_up(block_, at) && match_main(at + 1);
  }

  MergedLoops merge(std::vector<Splice>& splices) {
    const MergedLoops locations{(*clean_up_block_)[clean_up_].location, main().location};
    const ExprRef one = integer_constant(1, rolled_.index->type);
    block_[main_] =
        set_scalar(rolled_.index, binary(Op::Add, binary(Op::Max, length_, remainder_), one), locations.main);
    rolled_.first = one;
    splices.push_back({start_ + 1, 0, {{locations.main, std::move(rolled_)}}});
    if (clean_up_block_ == &block_) {
      splices.push_back({clean_up_, 1, {}});
    } else {
      clean_up_block_->erase(clean_up_block_->begin() + clean_up_);
    }
    return locations;
  }

 private:
  const Stmt& main() const { return block_[main_]; }

  bool means_no_remainder(const ExprRef& test) const {
    return is_comparison_of(test, Op::Equal, remainder_, 0) ||
           is_comparison_of(test, Op::LessEqual, remainder_, 0) ||
           is_comparison_of(test, Op::Less, remainder_, 1);
  }

  // `IF (N .LT. K)` leaves: the main loop would be empty.
  bool is_short_exit(const Stmt& stmt) const {
    if (!is_exit(stmt) || !is_comparison_of(stmt.as<If>()->condition, Op::Less, length_, copies_))
      return false;
    const std::vector<LabelId> targets = outward_jumps({&stmt, 1});
    return std::find(targets.begin(), targets.end(), skip_label_) == targets.end();
  }

  bool match_clean_up(Block& block, size_t at) {
    const Do* loop = at < block.size() ? block[at].as<Do>() : nullptr;
    clean_up_block_ = &block;
    clean_up_ = at;
    return loop != nullptr && integer_value(loop->first) == 1 && same(loop->last, remainder_) &&
           integer_value(loop->step) == 1;
  }

  bool match_main(size_t at) {
    const auto is_next = [&](const ExprRef& value) {
      return Polynomial(value) == Polynomial(remainder_) + 1;
    };
    const Symbol* next = nullptr;
    bool labelled = skip_label_ == 0;
    for (; at < block_.size() && !block_[at].is<Do>(); ++at) {
      const Stmt& stmt = block_[at];
      if (stmt.is<Label>() && stmt.as<Label>()->id == skip_label_ && next == nullptr) {
        labelled = true;
      } else if (is_integer_scalar(assigned_scalar(stmt)) && next == nullptr &&
                 is_next(stmt.as<Assign>()->value)) {
        next = assigned_scalar(stmt);
      } else if (!is_short_exit(stmt) || clean_up_block_ != &block_ || (labelled && skip_label_ != 0)) {
        // An exit that passes both loops by would leave the index as it was.
        return false;
      }
    }
    if (at == block_.size() || !labelled || next == remainder_->symbol || next == length_->symbol)
      return false;
    main_ = at;
    const Do& loop = *main().as<Do>();
    if (!(next != nullptr ? same(loop.first, variable(next)) : is_next(loop.first))) return false;
    return same(loop.last, length_) && integer_value(loop.step) == copies_ && is_one_loop(next) &&
           is_entered_at_top();
  }

  bool is_one_loop(const Symbol* next) {
    const Do clean_up = without_end_label(*(*clean_up_block_)[clean_up_].as<Do>());
    const Do unrolled = without_end_label(*main().as<Do>());
    if (find_obstacle(unrolled.body) ||
        any_stmt(unrolled.body, [](const Stmt& s) { return !s.is<Assign>() && !s.is<If>(); }))
      return false;
    std::optional<Do> rolled = roll_up(unrolled);
    if (!rolled || rolled->index != clean_up.index || integer_value(rolled->step) != 1) return false;
    if (rolled->index == next) return false;
    if (!alike(rolled->body, clean_up.body) || (next != nullptr && mentions(rolled->body, next)))
      return false;
    Writes writes;
    writes.add_own(main(), context_.summaries, context_.overlaps);
    for_each_stmt(rolled->body,
                  [&](const Stmt& stmt) { writes.add_own(stmt, context_.summaries, context_.overlaps); });
    // Splitting a sum stores its partial totals, which no term may be able to see.
    const bool split = rolled->body.size() * copies_ != unrolled.body.size();
    if (split &&
        !context_.overlaps.partners(unrolled.body.front().as<Assign>()->target->symbol->storage).empty())
      return false;
    rolled_ = std::move(*rolled);
    return !writes.changes(length_) && !writes.changes(remainder_) &&
           (next == nullptr || next->lives_in(Residence::Local));
  }

  bool is_entered_at_top() const {
    return skip_label_ == 0 || (jumps_.to(skip_label_) == 1 && !is_entry_label(skip_label_, context_.unit));
  }

  Block& block_;
  size_t start_;
  const UnitContext& context_;
  JumpCounts& jumps_;
  ExprRef remainder_;
  ExprRef length_;
  int64_t copies_;
  LabelId skip_label_ = 0;
  Block* clean_up_block_ = nullptr;
  size_t clean_up_ = 0;
  size_t main_ = 0;
  Do rolled_;
};

void merge_in(Block& block, const UnitContext& context, JumpCounts& jumps, std::vector<MergedLoops>& merged) {
  std::vector<Splice> splices;
  for (size_t i = 0; i < block.size(); ++i) {
    if (is_remainder(block[i])) {
      if (Idiom idiom(block, i, context, jumps); idiom.match()) merged.push_back(idiom.merge(splices));
    } else if (!block[i].is<Assign>()) {
      update_blocks(block[i], [&](Block& inner) { merge_in(inner, context, jumps, merged); });
    }
  }
  apply_splices(block, std::move(splices));
}

}  // namespace

std::vector<MergedLoops> merge_clean_up_loops(UnitContext& context) {
  std::vector<MergedLoops> merged;
  JumpCounts jumps(context.unit);
  merge_in(context.unit.body, context, jumps, merged);
  return merged;
}

}  // namespace fortvec::analysis::normalize
