#include "analysis/normalize/nest_translation.hpp"

#include "analysis/conditions.hpp"
#include "analysis/normalize/branch_graph.hpp"
#include "analysis/normalize/control.hpp"
#include "analysis/normalize/dead_statements.hpp"
#include "analysis/normalize/forward_substitution.hpp"
#include "analysis/normalize/induction.hpp"
#include "analysis/normalize/overlap_guard.hpp"
#include "analysis/normalize/parity.hpp"
#include "analysis/normalize/peeling.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/normalize/rerolling.hpp"
#include "analysis/normalize/short_loops.hpp"
#include "analysis/normalize/specialization.hpp"
#include "analysis/normalize/spelling.hpp"
#include "analysis/normalize/vector_loops.hpp"
#include "analysis/normalize/windows.hpp"
#include "analysis/normalize/work_arrays.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

using Outcome = NestTranslation::Outcome;

constexpr int kLargestNest = 1500;  // statements

// Only on the way to an exit could an obstacle be moved out of the loop.
bool could_avoid_obstacles(std::span<const Stmt> statements) {
  const auto leaves = [](const Stmt& stmt) { return is_leave(stmt) || stmt.is<ArithmeticIf>(); };
  const auto is_blocked_loop = [](const Stmt& stmt) { return stmt.is<Do>() && find_obstacle({&stmt, 1}); };
  const Do* loop = statements.front().as<Do>();
  return any_stmt(statements, leaves) &&
         !any_stmt(loop != nullptr ? std::span(loop->body) : statements, is_blocked_loop);
}

bool stores_outside_in_inner_loop(const Block& block) {
  return any_stmt(block, [](const Stmt& stmt) {
    const auto* loop = stmt.as<Do>();
    return loop != nullptr && !has_loop(loop->body) && any_stmt(loop->body, [](const Stmt& inner) {
             const Symbol* target = inner.is<Assign>() ? inner.as<Assign>()->target->symbol : nullptr;
             return target != nullptr &&
                    (target->lives_in(Residence::Dummy) || target->lives_in(Residence::Common));
           });
  });
}

class ReadCollector final : public AccessVisitor {
 public:
  void access(const Symbol& variable, AccessKind how) override {
    if (how == AccessKind::Read) reads.insert(&variable);
  }

  SymbolSet reads;
};

class NestTranslator {
 public:
  NestTranslator(const NestSite& site, UnitContext& context, RaggedLoops* ragged = nullptr)
      : site_(site),
        ragged_(ragged),
        context_(context),
        options_(context.options),
        location_(site.statements.front().location),
        normalization_{context.unit, context.options, site.facts, site.live_after} {}

  NestTranslation run() {
    if (const std::optional<Obstacle> obstacle = copy_and_normalize_control()) return refuse(*obstacle);
    if (ragged_ != nullptr && !explain_ragged_loops()) return {};
    standardize_subscripts();
    // Splitting and unswitching reference no new element, and would only make the guard longer.
    const OverlapGuard guard = build_guard();
    if (guard.obstacle) return refuse(*guard.obstacle);
    if (guard.loose && has_inner_loops()) return refuse({&reason::kInnerGuards});
    result_.disjoint = guard.disjoint;
    has_guard_ = guard.disjoint != nullptr;
    result_.wants_inner_guards = guard.may_interleave && has_inner_loops();
    const bool gains_registers = guard.disjoint && !has_exit_paths_ && stores_outside_in_inner_loop(block_);
    if (const std::optional<ExprRef> provided =
            options_.vectorize ? specialize_and_vectorize() : std::nullopt) {
      if (guard.scanned.disjoint) scan_if_it_pays(guard.scanned);
      if (*provided) result_.disjoint = both(result_.disjoint, *provided);
      return keep_vector_form();
    }
    return gains_registers ? keep_scalar_form() : NestTranslation{Outcome::Unchanged};
  }

 private:
  NestTranslation refuse(const Obstacle& obstacle) {
    blame(context_.remarks, location_, *obstacle.reason, obstacle.subject);
    return {};
  }

  // False if there is none.
  bool explain_ragged_loops() {
    for (const Location loop : ragged_->locations) blame(context_.remarks, loop, reason::kRagged);
    return !ragged_->locations.empty();
  }

  Block fresh_copy() const {
    Block copy = copy_with_new_labels(Block(site_.statements.begin(), site_.statements.end()), context_.unit);
    if (!bounds_.empty())
      update_exprs(copy.front(), [&, next = 0](ExprRef& bound) mutable { bound = bounds_[next++]; });
    return copy;
  }

  ExprRef read_early(const ExprRef& value) {
    const Symbol* copy = context_.unit.new_variable("bound", value->type);
    result_.prologue.push_back(set_scalar(copy, value, location_));
    if (value->op == Op::Variable) normalization_.facts.rename(value->symbol, copy);
    return variable(copy, location_);
  }

  // The outermost bounds are found before anything is stored. What only they read is copied ahead of the
  // nest, and so needs no guard.
  void read_bounds_early(const Stmt& loop) {
    const Block& body = loop.as<Do>()->body;
    Writes writes;
    for_each_stmt(body,
                  [&](const Stmt& stmt) { writes.add_own(stmt, context_.summaries, context_.overlaps); });
    const auto copy_exposed = [&](const ExprRef& node) {
      const bool exposed =
          node->op == Op::Variable && writes.changes(node->symbol) && !mentions(body, node->symbol);
      return exposed ? read_early(node) : nullptr;
    };
    for_each_expr(loop, [&](const ExprRef& bound) {
      bounds_.push_back(is_plain(bound) ? rewrite(bound, copy_exposed) : read_early(bound));
    });
  }

  bool has_inner_loops() const {
    return any_stmt(block_, [](const Stmt& stmt) { return stmt.is<Do>() && has_loop(stmt.as<Do>()->body); });
  }

  std::optional<Obstacle> copy_and_normalize_control() {
    const std::optional<Obstacle> evident = find_obstacle(site_.statements);
    if (evident && !could_avoid_obstacles(site_.statements)) return evident;
    if (count_statements(site_.statements) > kLargestNest) return Obstacle{&reason::kTooLarge};
    const Stmt& first = site_.statements.front();
    if (first.is<Do>() && !evident && !context_.overlaps.pairs().empty()) read_bounds_early(first);
    block_ = fresh_copy();
    if (options_.for_printing) standardize_spelling(block_);
    if (const std::optional<Obstacle> obstacle =
            normalize_control(block_, result_.epilogue, normalization_, ragged_)) {
      return evident ? evident : obstacle;
    }
    has_exit_paths_ = result_.epilogue.size() > 1;
    if (has_exit_paths_) keep_alive_for(result_.epilogue);
    add_outsiders(block_, outsiders_);
    return {};
  }

  void keep_alive_for(const Block& epilogue) {
    ReadCollector collector;
    for_each_stmt(epilogue, [&](const Stmt& stmt) { visit_accesses(stmt, context_.summaries, collector); });
    normalization_.live_after = [reads = collector.reads, this](const Symbol* symbol) {
      return reads.contains(symbol) || site_.live_after(symbol);
    };
  }

  // Section 3 of the paper.
  void standardize_subscripts() {
    // Initial values are always wanted. Other names read better than the expressions that they hold.
    const Writes writes(block_);
    normalization_.facts.withhold_values([&](const Symbol* scalar, const ExprRef& value) {
      return writes.changes(scalar) || (value->op == Op::Constant && !options_.for_printing);
    });
    substitute_forward(block_, normalization_);
    if (rewrites_components() && unroll_short_loops(block_, normalization_)) {
      substitute_forward(block_, normalization_);
      for (const Location loop : normalization_.unrolled) blame(context_.remarks, loop, reason::kUnrolled);
    }
    if (!options_.for_printing && block_.front().is<Do>()) {
      const Block frozen = freeze_bounds(block_.front(), context_.unit);
      block_.insert(block_.begin(), frozen.begin(), frozen.end());
    }
    if (substitute_induction_variables(block_, normalization_)) substitute_forward(block_, normalization_);
    remove_dead_statements(block_, normalization_);
    if (options_.vectorize && peel_wrap_arounds(block_, normalization_)) clean_up();
    if (options_.vectorize) reroll_loops(block_, normalization_);
  }

  // In print, short loops and small arrays read better as the user wrote them.
  bool rewrites_components() const { return options_.vectorize && !options_.for_printing; }

  void clean_up() {
    substitute_forward(block_, normalization_);
    remove_dead_statements(block_, normalization_);
  }

  // The bounds that were just frozen are evaluated ahead of the guard, which can then use them.
  OverlapGuard build_guard() {
    add_outsiders(block_, outsiders_);
    if (options_.for_printing) return {};
    const auto is_frozen = [&](const Stmt& stmt) {
      const Symbol* scalar = assigned_scalar(stmt);
      return scalar != nullptr && scalar->generated && !mentions(site_.statements, scalar);
    };
    const auto rest = std::find_if_not(block_.begin(), block_.end(), is_frozen);
    // The source of a recovered loop fetches its bound again in each iteration.
    Block fetching;

    for (const Stmt& stmt : std::span(block_.begin(), rest)) {
      normalization_.facts.advance(stmt);
      result_.prologue.push_back(stmt);
      const ExprRef& bound = stmt.as<Assign>()->value;
      if (!site_.statements.front().is<Do>() && has_element(bound))
        fetching.push_back({location_, If{binary(Op::Equal, bound, integer_constant(0))}});
    }
    block_.erase(block_.begin(), rest);
    if (!fetching.empty()) append(fetching, block_);
    return build_overlap_guard(fetching.empty() ? block_ : fetching, outsiders_, normalization_,
                               context_.overlaps);
  }

  // Beside a recurrence, the vector part gains too little to pay for a scan.
  void scan_if_it_pays(const ScannedGuard& guard) {
    if (any_stmt(block_, [](const Stmt& stmt) { return stmt.is<Recurrence>(); })) return;
    append(result_.prologue, guard.start);
    result_.disjoint = guard.disjoint;
    if (guard.scan.empty()) return;
    Nest scan{guard.scan};
    for_each_stmt(scan.translated, [&](const Stmt& stmt) {
      if (stmt.is<Do>()) scan.dead_after.push_back(stmt.as<Do>()->index);
    });
    const auto is_live = [&](const Symbol* symbol) { return mentions(guard.start, symbol); };
    const std::optional<ExprRef> provided =
        vectorize_loops(scan.translated, {context_.unit, options_, {}, is_live}, site_.outer_depth, nullptr);
    if (provided && *provided) scan.translated = guard.scan;
    result_.prologue.push_back({location_, If{guard.needs_scan, {Stmt{{}, std::move(scan)}}}});
  }

  // As vectorize_loops.
  std::optional<ExprRef> specialize_and_vectorize() {
    if (any_stmt(block_, [](const Stmt& stmt) { return stmt.is<If>(); })) {
      unswitch_loops(block_, normalization_);
      // The guard is fixed by now, so no further variable may be brought in.
      normalization_.facts.withhold_values(
          [](const Symbol* /*scalar*/, const ExprRef& value) { return value->op == Op::Constant; });
      if (!options_.for_printing && step_over_other_parity(block_, normalization_)) clean_up();
      if (split_index_ranges(block_, normalization_)) clean_up();
    }
    if (rewrites_components() && split_off_window_ends(block_, normalization_)) clean_up();
    if (rewrites_components()) replace_work_arrays(block_, normalization_);
    return vectorize_loops(block_, normalization_, site_.outer_depth, context_.remarks);
  }

  NestTranslation keep_vector_form() {
    for (const auto& [loop, transform] : normalization_.applied) note(context_.remarks, loop, transform);
    if (has_guard_) note(context_.remarks, location_, transform::kOverlapGuard);
    if (options_.for_printing) {
      const std::vector<VariablePair> pairs = pairs_taken_apart(outsiders_);
      context_.taken_apart.insert(context_.taken_apart.end(), pairs.begin(), pairs.end());
    }
    result_.outcome = Outcome::Translated;
    if (options_.for_printing) find_spent_scalars();
    result_.dead_after = dead_after(block_);
    result_.translated = std::move(block_);
    return std::move(result_);
  }

  NestTranslation keep_scalar_form() {
    Block copy = fresh_copy();
    std::vector<const Symbol*> dead = dead_after(copy);
    return {Outcome::Translated, std::move(result_.prologue), std::move(copy), result_.disjoint,
            std::move(dead)};
  }

  void find_spent_scalars() {
    for (const Symbol* scalar : dead_after(Block(site_.statements.begin(), site_.statements.end()))) {
      if (!reads_on_entry(scalar)) result_.spent.insert(scalar);
    }
  }

  bool reads_on_entry(const Symbol* scalar) const {
    const Do* loop = block_.front().as<Do>();
    if (block_.size() > 1 || loop == nullptr || loop->index != scalar) return mentions(block_, scalar);
    return mentions(loop->first, scalar) || mentions(loop->last, scalar) || mentions(loop->step, scalar);
  }

  std::vector<const Symbol*> dead_after(const Block& block) const {
    SymbolSet seen;
    std::vector<const Symbol*> dead;
    for_each_stmt(block, [&](const Stmt& stmt) {
      const Symbol* scalar = stmt.is<Do>() ? stmt.as<Do>()->index : assigned_scalar(stmt);
      if (scalar != nullptr && seen.insert(scalar) && !normalization_.live_after(scalar))
        dead.push_back(scalar);
    });
    return dead;
  }

  const NestSite& site_;
  RaggedLoops* ragged_;
  UnitContext& context_;
  const Options& options_;
  Location location_;
  Normalization normalization_;
  std::vector<ExprRef> bounds_;  // of the outermost loop, where they were read early
  Block block_;
  std::vector<Outsider> outsiders_;
  bool has_exit_paths_ = false;
  bool has_guard_ = false;
  NestTranslation result_;
};

std::optional<NestTranslation> translate_as_ragged(const NestSite& site, UnitContext& context) {
  RaggedLoops ragged(site.statements.front(), context.unit);
  NestTranslation nest = NestTranslator(site, context, &ragged).run();
  if (nest.outcome != Outcome::Translated || !ragged.mark(nest.translated)) return {};
  nest.disjoint = both(ragged.provided, nest.disjoint);
  return nest;
}

}  // namespace

NestTranslation translate_nest(const NestSite& site, UnitContext& context) {
  if (context.options.vectorize && !context.options.for_printing &&
      may_hold_ragged_loop(site.statements.front(), context.unit)) {
    // An attempt that fails must leave no remark.
    UnitRemarks* const remarks = std::exchange(context.remarks, nullptr);
    std::optional<NestTranslation> nest = translate_as_ragged(site, context);
    context.remarks = remarks;
    if (nest && remarks != nullptr) nest = translate_as_ragged(site, context);
    if (nest) return std::move(*nest);
  }
  return NestTranslator(site, context).run();
}

}  // namespace fortvec::analysis::normalize
