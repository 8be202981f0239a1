// Code generation (section 5.2 of the paper), and the order in which the other transformations are tried.
//
// The paper works from the outermost loop inwards, and distributes each loop around its π-blocks. Here loops
// are decided from the innermost outwards, and none is pulled apart: each step turns a correct serial loop
// into another, which the next loop out analyses afresh. Marking an outer loop around a serial inner one
// takes the place of interchange.
#include "analysis/vectorize/vectorize.hpp"

#include <algorithm>
#include <array>

#include "analysis/conditions.hpp"
#include "analysis/exits.hpp"
#include "analysis/reasons.hpp"
#include "analysis/vectorize/break_recurrences.hpp"
#include "analysis/vectorize/emit.hpp"
#include "analysis/vectorize/idioms.hpp"
#include "analysis/vectorize/report.hpp"
#include "analysis/vectorize/rewrite.hpp"
#include "analysis/vectorize/thresholds.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace vectorize {
namespace {

using dependence::Assumption;
using dependence::Site;
using dependence::Surroundings;

// A loop with more levels inside it than this is not analysed, so the cost stays linear in the depth.
constexpr int kMostInnerLevels = 7;
// How many rewritings of a whole loop may follow one another.
constexpr int kMostRewrites = 2;
// The least vector arithmetic that repays a recurrence beside it. One with branches keeps the processor less
// idle.
constexpr int kWorkBesideSum = 1;
constexpr int kWorkBesideChain = 2;
constexpr int kWorkBesideBranches = 6;

struct Outcome {
  Block code;
  // The same with its partly vector loops left serial, which an outer loop can run in lockstep. Only if it
  // differs.
  std::optional<Block> plain;
  bool has_vector = false;
  bool is_whole = true;  // every innermost loop is wholly vector, or too short to be
  int levels = 0;
  std::vector<Note> notes;
  std::vector<Assumption> assumptions;

  // Takes over all but the code.
  void merge(const Outcome& part) {
    has_vector |= part.has_vector;
    is_whole &= part.is_whole;
    levels = std::max(levels, part.levels);
    notes.insert(notes.end(), part.notes.begin(), part.notes.end());
    assumptions.insert(assumptions.end(), part.assumptions.begin(), part.assumptions.end());
  }

  void append(Outcome part) {
    merge(part);
    if (part.plain && !plain) plain = code;
    if (plain) plain->insert(plain->end(), part.plain_code().begin(), part.plain_code().end());
    code.insert(code.end(), std::make_move_iterator(part.code.begin()),
                std::make_move_iterator(part.code.end()));
  }

  const Block& plain_code() const { return plain ? *plain : code; }
};

Outcome vectorize_loop(const Stmt& stmt, const Place& place, int rewrites_left);

Outcome unchanged(Stmt stmt, bool is_whole) {
  Outcome outcome{.is_whole = is_whole};
  outcome.code.push_back(std::move(stmt));
  return outcome;
}

void blame(const Place& place, const Stmt& loop, const Reason& reason) {
  blame(place.workspace.context().remarks, loop.location, reason);
}

Outcome join(Location location, const ExprRef& condition, Outcome then_part, Outcome else_part) {
  Outcome outcome;
  outcome.merge(then_part);
  outcome.merge(else_part);
  if (then_part.plain || else_part.plain) {
    outcome.plain = Block{{location, If{condition, then_part.plain_code(), else_part.plain_code()}}};
  }
  outcome.code.push_back({location, If{condition, std::move(then_part.code), std::move(else_part.code)}});
  return outcome;
}

Outcome vectorize_block(const Block& block, const Surroundings& around, const Place& outer, bool repeats,
                        int rewrites_left) {
  Outcome outcome;
  for (size_t i = 0; i < block.size(); ++i) {
    const Place place{outer.workspace, around, &outer, std::span(block).subspan(i + 1),
                      repeats ? &block : nullptr};
    const auto* test = block[i].as<If>();
    if (block[i].is<Do>()) {
      outcome.append(vectorize_loop(block[i], place, rewrites_left));
    } else if (test != nullptr && (has_loop(test->then_block) || has_loop(test->else_block))) {
      Outcome then_part =
          vectorize_block(test->then_block, Surroundings(around, *test, true), place, false, rewrites_left);
      Outcome else_part =
          vectorize_block(test->else_block, Surroundings(around, *test, false), place, false, rewrites_left);
      outcome.append(join(block[i].location, test->condition, std::move(then_part), std::move(else_part)));
    } else {
      outcome.append(unchanged(block[i], true));
    }
  }
  return outcome;
}

Outcome apply(Rewrite rewrite, Location location, const Place& outer, int rewrites_left) {
  Outcome outcome{.notes = {{location, rewrite.transform}}};
  for (size_t i = 0; i < rewrite.code.size(); ++i) {
    const Place place{outer.workspace, outer.around, &outer, std::span(rewrite.code).subspan(i + 1)};
    const bool is_chosen = std::find(rewrite.loops.begin(), rewrite.loops.end(), i) != rewrite.loops.end();
    outcome.append(is_chosen ? vectorize_loop(rewrite.code[i], place, rewrites_left - 1)
                             : unchanged(rewrite.code[i], true));
  }
  if (!rewrite.guard) return outcome;
  return join(location, rewrite.guard, std::move(outcome), {std::move(rewrite.otherwise)});
}

// Needs a constant step.
Outcome only_if_entered(const Stmt& serial, Outcome versions) {
  const Do& loop = *serial.as<Do>();
  const Op relation = *integer_value(loop.step) > 0 ? Op::LessEqual : Op::GreaterEqual;
  Outcome outcome = join(serial.location, binary(relation, loop.first, loop.last), std::move(versions),
                         unchanged(assignment(variable(loop.index), loop.first, serial.location), true));
  outcome.plain = Block{serial};
  return outcome;
}

// `serial` is the loop as it was, for the other side of a run-time version.
Outcome accept(const Candidate& candidate, const Stmt& serial, const Place& place) {
  std::vector<std::string_view> transforms = candidate.transforms;
  Outcome outcome = unchanged(emit_vector_loop(candidate, place, transforms), candidate.is_whole());
  outcome.has_vector = true;
  outcome.assumptions = candidate.assumptions;
  const auto is_serial_loop = [&](const Site& site) {
    return site.stmt->is<Do>() && !site.stmt->as<Do>()->vector && !candidate.schedule.is_cyclic(site.node);
  };
  if (std::any_of(candidate.body.sites.begin(), candidate.body.sites.end(), is_serial_loop)) {
    transforms.push_back(transform::kInterchange);
  }
  const auto is_version = [](const Assumption& assumption) { return !assumption.follows_from_standard; };
  if (std::any_of(outcome.assumptions.begin(), outcome.assumptions.end(), is_version))
    transforms.push_back(transform::kVersioning);
  if (place.workspace.context().remarks != nullptr) {
    for (const std::string_view transform : transforms) outcome.notes.push_back({serial.location, transform});
  }
  if (!candidate.version) return outcome;
  outcome = join(serial.location, candidate.version, std::move(outcome), unchanged(serial, true));
  if (dependence::cannot_fault(candidate.version)) return outcome;
  return only_if_entered(serial, std::move(outcome));
}

struct Breaker {
  std::optional<Block> (*rewrite)(const Candidate&, Workspace&);
  std::string_view transform;
};

constexpr std::array kBreakers{
    Breaker{nest_extremum_tests, transform::kIfConversion}, Breaker{advance_counters, transform::kReordering},
    Breaker{rename_scalars, transform::kRenaming},          Breaker{split_ifs, transform::kIfConversion},
    Breaker{split_fetches, transform::kNodeSplitting},      Breaker{split_stores, transform::kNodeSplitting},
};
constexpr std::array kWorkSplitter{Breaker{split_independent_work, transform::kNodeSplitting}};

using CandidateRef = std::shared_ptr<Candidate>;

// One step may pay only together with a later one, so each builds on the last, and the best is kept.
CandidateRef break_recurrences(CandidateRef best, std::span<const Breaker> breakers, const Place& place) {
  CandidateRef latest = best;
  for (const Breaker& breaker : breakers) {
    if (best->is_whole()) break;
    std::optional<Block> body = breaker.rewrite(*latest, place.workspace);
    CandidateRef next = body ? analyse(with_body(latest->stmt, std::move(*body)), place) : nullptr;
    if (!next) continue;
    next->transforms = latest->transforms;
    std::erase(next->transforms, transform::kConstantThreshold);
    next->transforms.push_back(breaker.transform);
    latest = next;
    if (latest->schedule.serial_work < best->schedule.serial_work) best = latest;
  }
  return best;
}

// Whether the part that is off the cycles repays passing values in and out of them.
bool is_worth_distributing(const Candidate& candidate, bool is_innermost) {
  int work = 0;
  bool feeds_sum = false;
  bool branches = false;
  for (const Site& site : candidate.body.sites) {
    const auto* assign = site.stmt->as<Assign>();
    if (assign == nullptr) continue;
    const dependence::Scalar* scalar = candidate.body.find_scalar(assign->target->symbol);
    if (candidate.schedule.is_cyclic(site.node)) {
      feeds_sum |= scalar != nullptr && as_accumulation(*site.stmt);
      branches |= !site.guards.empty();
    } else if (scalar == nullptr || scalar->exposed || !site.loops.empty()) {
      if (scalar == nullptr ||
          candidate.schedule.roles[scalar - candidate.body.scalars.data()] != Role::Carried)
        return true;
    } else if (is_innermost && candidate.body.stores.changes(assign->value)) {
      work += work_of(assign->value);
    }
  }
  if (branches) return work >= kWorkBesideBranches;
  return work >= (feeds_sum ? kWorkBesideSum : kWorkBesideChain);
}

constexpr std::array kLoopRewrites{carry_extremum_value, speculate_on_nan, promote_element,
                                   close_real_induction, split_index_range};

Outcome vectorize_innermost(const Stmt& stmt, const Place& place, int rewrites_left) {
  const CandidateRef original = analyse(stmt, place);
  if (!original) {
    blame(place, stmt, reason::kTooLarge);
    return unchanged(stmt, false);
  }
  report_analysis(*original, place);
  if (std::optional<Rewrite> search = original->is_whole() ? search_backwards(stmt, place) : std::nullopt) {
    Outcome outcome = apply(std::move(*search), stmt.location, place, rewrites_left);
    outcome.has_vector = true;
    return outcome;
  }
  if (original->is_whole()) return accept(*original, stmt, place);
  for (const auto find_rewrite : kLoopRewrites) {
    std::optional<Rewrite> rewrite = rewrites_left > 0 ? find_rewrite(*original, place) : std::nullopt;
    if (!rewrite) continue;
    Outcome outcome = apply(std::move(*rewrite), stmt.location, place, rewrites_left);
    if (!outcome.is_whole || !outcome.has_vector) continue;
    // It trusts the edges of the original, and so what was assumed in finding them.
    if (find_rewrite == promote_element)
      outcome.assumptions.insert(outcome.assumptions.end(), original->assumptions.begin(),
                                 original->assumptions.end());
    return outcome;
  }
  CandidateRef best = break_recurrences(original, kBreakers, place);
  if (!best->is_whole()) apply_constant_threshold(*best, place);
  if (!best->is_whole()) apply_versioning(*best, place);
  if (best->is_whole()) return accept(*best, stmt, place);
  if (best->safe_length == 0) best = break_recurrences(best, kWorkSplitter, place);
  if (!is_worth_distributing(*best, true)) return unchanged(stmt, false);
  Outcome outcome = accept(*best, stmt, place);
  outcome.plain = Block{stmt};
  return outcome;
}

// Rewriting the body is for the statements between inner loops. It cannot help a cycle within one.
CandidateRef analyse_outer(const Stmt& stmt, Block body, const Place& place) {
  CandidateRef candidate = analyse(with_body(stmt, std::move(body)), place);
  if (!candidate) return nullptr;
  const Schedule& schedule = candidate->schedule;
  const auto is_within_loop = [&](int obstacle) { return !schedule.arcs[obstacle].inner.empty(); };
  if (schedule.obstacles.empty() ||
      std::any_of(schedule.obstacles.begin(), schedule.obstacles.end(), is_within_loop)) {
    return candidate;
  }
  return break_recurrences(candidate, kBreakers, place);
}

// Whether some statement of the body holds an array assignment, and no loop whose bounds move with the index.
bool may_have_vector_part(const Do& loop) {
  return std::any_of(loop.body.begin(), loop.body.end(), [&](const Stmt& node) {
    if (const auto* assign = node.as<Assign>()) return assign->target->op == Op::Element;
    bool moves = false;
    const auto check = [&](const Stmt& stmt) {
      const auto* inner = stmt.as<Do>();
      moves |= inner != nullptr && (mentions(inner->first, loop.index) || mentions(inner->last, loop.index));
    };
    check(node);
    for_each_block(node, [&](const Block& block) { for_each_stmt(block, check); });
    return !moves;
  });
}

Outcome serial_around(const Stmt& stmt, Outcome inner) {
  if (inner.plain) inner.plain = Block{with_body(stmt, std::move(*inner.plain))};
  Stmt loop = with_body(stmt, std::move(inner.code));
  inner.code.clear();
  inner.code.push_back(std::move(loop));
  return inner;
}

Outcome vectorize_outer(const Stmt& stmt, Outcome inner, const Place& place, int rewrites_left) {
  const Do& loop = *stmt.as<Do>();
  const auto accept_around = [&](const Candidate& candidate, bool keeps_inner) {
    Outcome outcome = accept(candidate, stmt, place);
    if (keeps_inner) outcome.merge(inner);
    outcome.is_whole = candidate.is_whole() || inner.is_whole;
    return outcome;
  };
  const bool is_pair = rewrites_left > 0 && loop.body.size() == 1 && loop.body[0].is<Do>() &&
                       inner.levels == 1 && loop.body[0].as<Do>()->directive != LoopDirective::NoVector;
  if (is_pair) {
    if (std::optional<Rewrite> rewrite = interchange_triangle(stmt, inner.is_whole, place)) {
      Outcome outcome = apply(std::move(*rewrite), stmt.location, place, 1);
      if (outcome.is_whole && outcome.has_vector) return outcome;
    }
  }
  const bool is_hopeless = !may_have_vector_part(loop);
  if (is_hopeless && place.workspace.context().remarks == nullptr)
    return serial_around(stmt, std::move(inner));
  CandidateRef best = analyse_outer(stmt, inner.plain_code(), place);
  if (!best) {
    blame(place, stmt, reason::kTooLarge);
    return serial_around(stmt, std::move(inner));
  }
  report_analysis(*best, place);
  if (is_hopeless) return serial_around(stmt, std::move(inner));
  if (!inner.has_vector && !best->is_whole()) apply_constant_threshold(*best, place);
  if (best->is_whole()) return accept_around(*best, true);
  if (std::optional<Rewrite> rewrite = is_pair ? reverse_inner_loop(stmt, *best, place) : std::nullopt) {
    Outcome outcome = apply(std::move(*rewrite), stmt.location, place, 1);
    if (outcome.is_whole && outcome.code[0].as<Do>()->vector) return outcome;
  }
  if (std::optional<Rewrite> rewrite = is_pair && !inner.is_whole ? skew(stmt, *best, place) : std::nullopt) {
    Outcome outcome = apply(std::move(*rewrite), stmt.location, place, 1);
    if (outcome.is_whole && outcome.has_vector) return outcome;
  }
  if (std::optional<Rewrite> rewrite =
          is_pair && !inner.is_whole ? carry_work_vector(stmt, *best, place) : std::nullopt) {
    Outcome outcome = apply(std::move(*rewrite), stmt.location, place, 1);
    if (outcome.is_whole && outcome.code[0].as<Do>()->vector) return outcome;
  }
  if (inner.has_vector && outer_stride_advantage(loop) > 0) {
    const CandidateRef alone = analyse_outer(stmt, loop.body, place);
    if (alone && alone->is_whole()) return accept_around(*alone, false);
  }
  if (!is_worth_distributing(*best, false)) return serial_around(stmt, std::move(inner));
  // A loop that runs in lockstep gains more from that than from being partly vector itself.
  const auto is_loop_on_cycle = [&](const Site& site) {
    return site.stmt->is<Do>() && best->schedule.is_cyclic(site.node);
  };
  if (inner.plain && std::ranges::any_of(best->body.sites, is_loop_on_cycle))
    best = analyse_outer(stmt, inner.code, place);
  if (!best || !is_worth_distributing(*best, false)) return serial_around(stmt, std::move(inner));
  Outcome outcome = accept_around(*best, true);
  outcome.plain = Block{with_body(stmt, inner.plain_code())};
  return outcome;
}

Outcome vectorize_with_exits(const Stmt& stmt, const Place& place) {
  if (std::optional<Rewrite> rewrite = split_at_exit(stmt, place)) {
    const bool only_searches = rewrite->loops.empty();
    Outcome outcome = apply(std::move(*rewrite), stmt.location, place, kMostRewrites);
    if (outcome.has_vector || only_searches) {
      outcome.has_vector = true;
      outcome.plain.reset();
      return outcome;
    }
  }
  blame(place, stmt, reason::kExit);
  return unchanged(stmt, false);
}

const Reason* reason_to_skip(const Do& loop, const Outcome& inner, const Options& options) {
  if (loop.directive == LoopDirective::NoVector) return &reason::kNoVectorDirective;
  if (is_shorter_than(loop, options.theta)) return &reason::kTooShort;
  if (inner.levels > kMostInnerLevels) return &reason::kTooLarge;
  if (any_stmt(loop.body, is_leave)) return inner.levels > 0 ? &reason::kInnerExit : nullptr;
  if (inner.levels > 0 && any_stmt(inner.code, is_leave)) return &reason::kInnerExit;
  const bool assigns = any_stmt(loop.body, [](const Stmt& stmt) { return stmt.is<Assign>(); });
  return assigns ? nullptr : &reason::kNoWork;
}

Outcome vectorize_loop(const Stmt& stmt, const Place& place, int rewrites_left) {
  const Do& loop = *stmt.as<Do>();
  Outcome inner;
  if (has_loop(loop.body))
    inner = vectorize_block(loop.body, Surroundings(place.around, loop), place, true, rewrites_left);
  const int inner_levels = inner.levels;
  Outcome outcome;
  if (const Reason* reason = reason_to_skip(loop, inner, place.options())) {
    blame(place, stmt, *reason);
    outcome = inner_levels > 0 ? serial_around(stmt, std::move(inner))
                               : unchanged(stmt, reason == &reason::kTooShort);
  } else if (inner_levels > 0) {
    outcome = vectorize_outer(stmt, std::move(inner), place, rewrites_left);
  } else {
    outcome = any_stmt(loop.body, is_leave) ? vectorize_with_exits(stmt, place)
                                            : vectorize_innermost(stmt, place, rewrites_left);
  }
  outcome.levels = inner_levels + 1;
  return outcome;
}

ExprRef conjunction(const std::vector<Assumption>& assumptions, bool for_printing) {
  std::vector<ExprRef> conditions;
  for (const Assumption& assumption : assumptions) {
    const auto is_same = [&](const ExprRef& earlier) { return same(earlier, assumption.condition); };
    if ((for_printing && assumption.follows_from_standard) || logical_value(assumption.condition) == true)
      continue;
    if (std::none_of(conditions.begin(), conditions.end(), is_same))
      conditions.push_back(assumption.condition);
  }
  ExprRef all;
  for (const ExprRef& condition : conditions) all = both(all, condition);
  return all;
}

}  // namespace
}  // namespace vectorize

std::optional<Block> vectorize_nest(const Stmt& nest, NestContext& context) {
  vectorize::Workspace workspace(nest, context);
  const dependence::Surroundings around(workspace.stores(), context.known);
  vectorize::report_dependences(nest, context);
  vectorize::Outcome outcome = vectorize::vectorize_loop(nest, {workspace, around}, vectorize::kMostRewrites);
  vectorize::report_result(outcome.code, outcome.notes, workspace);
  if (!outcome.has_vector) return std::nullopt;
  const ExprRef condition = vectorize::conjunction(outcome.assumptions, context.options.for_printing);
  if (condition && context.options.for_printing) {
    return Block{
        {nest.location, If{condition, std::move(outcome.code), copy_with_new_labels({nest}, context.unit)}}};
  }
  context.provided = condition;
  return std::move(outcome.code);
}

}  // namespace fortvec::analysis
