#include "analysis/normalize/nests.hpp"

#include "analysis/normalize/jumps.hpp"
#include "analysis/normalize/nest_translation.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/program/liveness.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

using Outcome = NestTranslation::Outcome;
// Nothing where control cannot be.
using Flow = std::optional<Facts>;

void join(Flow& flow, const Flow& other) {
  if (flow && other) flow->meet(*other);
  if (!flow) flow = other;
}

// Whether falling into the statements reaches the label at once.
bool starts_with_label(std::span<const Stmt> statements, LabelId label) {
  for (const Stmt& stmt : statements) {
    if (!stmt.is<Label>()) break;
    if (stmt.as<Label>()->id == label) return true;
  }
  return false;
}

// Whether some loop now lies around one that the source starts earlier.
bool is_turned(const Block& translated) {
  return any_stmt(translated, [](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    return loop != nullptr && loop->body.size() == 1 && loop->body[0].is<Do>() &&
           loop->body[0].location < stmt.location;
  });
}

// Moves into the original the assignments just before it, such as IX = 1, that the translation has absorbed.
void move_spent_assignments(const SymbolSet& spent, Block& before, Block& original) {
  for (size_t count = before.size(); count > 0 && assigned_scalar(before[count - 1]) != nullptr; --count) {
    const size_t i = count - 1;
    const Symbol* scalar = assigned_scalar(before[i]);
    const ExprRef& value = before[i].as<Assign>()->value;
    const std::span<const Stmt> passed = std::span(before).subspan(i + 1);
    if (any_node(value, [](const Expr& node) { return node.op == Op::Call || node.op == Op::StatementCall; }))
      return;
    if (!spent.contains(scalar) || !is_plain(value) || mentions(passed, scalar) ||
        Writes(passed).changes(value))
      continue;
    original.insert(original.begin(), std::move(before[i]));
    before.erase(before.begin() + i);
  }
}

// Facts flow forwards only. On entry to a loop, those about what it changes are dropped, so what comes round
// again can teach nothing; at the head of an irregular loop, all are.
class NestWalker {
 public:
  explicit NestWalker(UnitContext& context) : context_(context), liveness_(context.unit, context.summaries) {}

  void walk(Block& block, Flow& flow, int depth) {
    const std::vector<JumpLoop> jump_loops = find_jump_loops(block, context_.unit);
    auto next_loop = jump_loops.begin();
    std::vector<size_t> open;  // the last statements of the refused jump loops around this one
    std::vector<Replacement> replacements;
    for (size_t i = 0; i < block.size(); ++i) {
      std::erase_if(open, [&](size_t last) { return last < i; });
      while (next_loop != jump_loops.end() && next_loop->first < i) ++next_loop;
      const bool heads_loop = next_loop != jump_loops.end() && next_loop->first == i;
      const int here = depth + static_cast<int>(open.size());
      const bool entered = arrive(block[i], flow);
      if (heads_loop && !next_loop->regular) {
        blame(context_.remarks, block[i].location, reason::kBranches);
        flow.emplace();
      } else if (heads_loop || block[i].is<Do>() || block[i].is<While>()) {
        const size_t last = heads_loop ? next_loop->last : i;
        Replacement replacement{i, last, entered,
                                visit_loop(std::span(block).subspan(i, last - i + 1), flow, here)};
        if (replacement.nest.outcome != Outcome::Refused) {
          i = last;
        } else if (heads_loop) {
          open.push_back(last);
        }
        if (replacement.nest.outcome == Outcome::Translated) replacements.push_back(std::move(replacement));
      } else if (!block[i].is<Label>()) {
        step(block[i], flow, here);
      }
    }
    if (!replacements.empty()) replace(block, replacements);
  }

 private:
  struct Replacement {
    size_t first = 0;
    size_t last = 0;
    bool entered_by_jump = false;
    NestTranslation nest;
  };

  // True at a label that something earlier jumps to.
  bool arrive(const Stmt& stmt, Flow& flow) {
    const auto* label = stmt.as<Label>();
    if (label == nullptr) {
      if (!flow) flow.emplace();
      return false;
    }
    if (is_entry_label(label->id, context_.unit)) {
      flow.emplace();
      return true;
    }
    const auto arrival = arrivals_.find(label->id);
    if (arrival == arrivals_.end()) return false;
    join(flow, arrival->second);
    return true;
  }

  Writes writes_of(const Stmt& stmt) const {
    Writes writes;
    writes.add_own(stmt, context_.summaries, context_.overlaps);
    return writes;
  }

  void step(Stmt& stmt, Flow& flow, int depth) {
    const Writes writes = writes_of(stmt);
    flow->advance(stmt, writes);
    const auto given = [&](const ExprRef& condition, bool truth) {
      Flow narrowed = flow;
      if (condition && writes.empty()) narrowed->assume(condition, truth);
      return narrowed;
    };
    if (auto* branch = stmt.as<If>()) {
      Flow taken = given(branch->condition, true);
      flow = given(branch->condition, false);
      walk(branch->then_block, taken, depth);
      walk(branch->else_block, flow, depth);
      join(flow, taken);
    } else if (const auto* jump = stmt.as<ArithmeticIf>()) {
      for (const Branch& way : branches_of(*jump)) {
        join(arrivals_[way.target], given(way.condition, true));
        flow = given(way.condition, false);
      }
      flow.reset();
    } else if (!stmt.is<Assign>()) {
      for_each_jump(stmt, [&](LabelId target) { join(arrivals_[target], flow); });
      if (is_leave(stmt) || stmt.is<AssignedGoTo>()) flow.reset();
    }
  }

  // Leaves `flow` as it is at the top of any iteration, which it also is after the loop.
  NestTranslation visit_loop(std::span<Stmt> statements, Flow& flow, int depth) {
    if (!flow) flow.emplace();
    const std::vector<LabelId> exits = outward_jumps(statements);
    const bool skipped = innermost_only_ && statements.size() == 1 && has_inner_loop(statements.front());
    NestTranslation nest =
        skipped ? NestTranslation{} : translate_nest(site_of(statements, *flow, exits, depth), context_);
    Writes writes;
    for_each_stmt(statements,
                  [&](const Stmt& stmt) { writes.add_own(stmt, context_.summaries, context_.overlaps); });
    flow->forget(writes);
    if (nest.outcome == Outcome::Refused) {
      walk_body(statements.front(), *flow, writes, depth);
    } else {
      for (const LabelId exit : exits) join(arrivals_[exit], flow);
      if (nest.wants_inner_guards && !innermost_only_)
        guard_inner_loops(statements.front(), *flow, writes, depth);
    }
    return nest;
  }

  static bool has_inner_loop(const Stmt& loop) {
    bool found = false;
    for_each_block(loop, [&](const Block& body) { found = has_loop(body); });
    return found;
  }

  void walk_body(Stmt& loop, const Facts& facts, const Writes& writes, int depth) {
    Flow inside = loop.is<Do>() ? facts.inside(*loop.as<Do>(), writes) : facts;
    update_blocks(loop, [&](Block& body) { walk(body, inside, depth + 1); });
  }

  // Gives the version that runs when the guard fails a second chance, loop by loop.
  void guard_inner_loops(Stmt& loop, const Facts& facts, const Writes& writes, int depth) {
    UnitRemarks* remarks = std::exchange(context_.remarks, nullptr);
    innermost_only_ = true;
    walk_body(loop, facts, writes, depth);
    innermost_only_ = false;
    context_.remarks = remarks;
  }

  NestSite site_of(std::span<const Stmt> statements, const Facts& facts, const std::vector<LabelId>& exits,
                   int depth) const {
    std::vector<Liveness::Point> points{liveness_.after(statements.back())};
    for (const LabelId exit : exits) points.push_back(liveness_.at(exit));
    if (any_stmt(statements, [](const Stmt& stmt) { return stmt.is<Return>(); }))
      points.push_back(liveness_.on_return());
    const auto is_live = [this, points](const Symbol* symbol) {
      return std::any_of(points.begin(), points.end(),
                         [&](Liveness::Point point) { return liveness_.is_live(*symbol, point); });
    };
    return {statements, facts, is_live, depth};
  }

  void replace(Block& block, std::vector<Replacement>& replacements) {
    Block result;
    size_t copied = 0;
    const auto take_until = [&](size_t end) {
      const size_t begin = std::exchange(copied, end);
      return Block(std::make_move_iterator(block.begin() + begin),
                   std::make_move_iterator(block.begin() + end));
    };
    for (Replacement& replacement : replacements) {
      append(result, take_until(replacement.first));
      Block original = take_until(replacement.last + 1);
      Block& translated = replacement.nest.translated;
      const GoTo* jump = translated.empty() ? nullptr : translated.back().as<GoTo>();
      if (jump != nullptr && starts_with_label(std::span(block).subspan(copied), jump->target)) {
        translated.pop_back();
      }
      if (replacement.entered_by_jump) {
        result.push_back(original.front());
        original = copy_with_new_labels(original, context_.unit);
      }
      add_nest(std::move(replacement.nest), std::move(original), result);
    }
    append(result, take_until(block.size()));
    block = std::move(result);
  }

  void add_nest(NestTranslation nest, Block original, Block& out) const {
    const Location location = original.front().location;
    if (!nest.spent.empty()) move_spent_assignments(nest.spent, out, original);
    const auto loops_in = [](const Block& block) {
      int count = 0;
      for_each_stmt(block, [&](const Stmt& stmt) { count += stmt.is<Do>() ? 1 : 0; });
      return count;
    };
    const bool may_not_pay =
        is_turned(nest.translated) || loops_in(nest.translated) > loops_in(original) ||
        any_stmt(nest.translated, [](const Stmt& stmt) { return stmt.is<If>() || stmt.is<Recurrence>(); });
    if (!nest.disjoint && !context_.options.for_printing && !may_not_pay) original.clear();
    append(out, std::move(nest.prologue));
    out.push_back({location, Nest{std::move(nest.translated), std::move(original), std::move(nest.disjoint),
                                  std::move(nest.dead_after)}});
    append(out, std::move(nest.epilogue));
  }

  UnitContext& context_;
  Liveness liveness_;
  std::unordered_map<LabelId, Flow> arrivals_;  // what holds on every jump to a label that has been seen
  bool innermost_only_ = false;
};

}  // namespace

void translate_nests(UnitContext& context, const Constants& constants) {
  Flow flow{std::in_place};
  // Otherwise they have been substituted.
  if (context.options.for_printing) {
    for (const Symbol& symbol : context.unit.symbols) {
      const auto constant = symbol.lives_in(Residence::Saved) ? constants.find(&symbol) : constants.end();
      if (constant != constants.end() && is_integer_scalar(&symbol))
        flow->assume(binary(Op::Equal, variable(&symbol), constant->second));
    }
  }
  NestWalker(context).walk(context.unit.body, flow, 0);
}

}  // namespace fortvec::analysis::normalize
