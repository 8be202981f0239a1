// The translator's outline. The steps for one nest, which are the paper's, are in
// normalize/nest_translation.cpp.
#include "analysis/translate.hpp"

#include "analysis/arrays/expand_array_syntax.hpp"
#include "analysis/normalize/clean_up_merging.hpp"
#include "analysis/normalize/inlining.hpp"
#include "analysis/normalize/nests.hpp"
#include "analysis/normalize/separation.hpp"
#include "analysis/normalize/source_loops.hpp"
#include "analysis/normalize/spelling.hpp"
#include "analysis/program/summarize.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

bool may_have_loops(const Unit& unit) {
  return any_stmt(unit.body,
                  [](const Stmt& stmt) { return stmt.is<Do>() || stmt.is<While>() || stmt.is<Label>(); });
}

void translate_unit(normalize::UnitContext& context, const Constants& constants) {
  const Options& options = context.options;
  std::vector<normalize::MergedLoops> merged;
  std::vector<normalize::SeparatedLoop> separated;
  if (options.vectorize && !options.for_printing) merged = merge_clean_up_loops(context);
  if (options.vectorize) separated = separate_array_work(context);
  if (options.vectorize || !context.overlaps.pairs().empty()) translate_nests(context, constants);
  if (context.remarks == nullptr) return;
  for (const normalize::MergedLoops& loops : merged) add_remark(*context.remarks, loops);
  for (const normalize::SeparatedLoop& loop : separated) add_remark(*context.remarks, loop);
}

UnitEffects effects_of(const Unit& unit, const Program& program, const Summary& summary,
                       const Overlaps& overlaps) {
  UnitEffects effects{.calls_unknown = summary.calls_unknown, .may_overlap = overlaps.pairs()};
  for (const std::deque<Storage>* storages : {&unit.storages, &program.commons}) {
    for (const Storage& storage : *storages) {
      if (summary.written.contains(&storage)) effects.written.push_back(&storage);
    }
  }
  return effects;
}

}  // namespace

Translation translate(Program& program, const std::vector<Unit*>& units, const Options& options,
                      bool with_remarks) {
  Translation translation;
  for (Unit* unit : units) {
    if (!options.for_printing) {
      normalize::standardize_spelling(unit->body);
      expand_array_syntax(*unit, options);
    }
    if (with_remarks) translation.remarks.push_back(normalize::seed_remarks(*unit, options));
  }

  // What the whole program tells: effects from the leaves up, then constants and overlaps from the root down.
  const CallGraph graph = build_call_graph(units);
  const Summaries summaries = summarize(program, graph, options);
  const Constants constants = propagate_constants(graph, summaries, options);
  const auto overlaps = find_overlaps(program, graph, summaries, options);

  std::vector<normalize::UnitContext> contexts;
  for (size_t i = 0; i < units.size(); ++i) {
    Unit& unit = *units[i];
    translation.effects[&unit] = effects_of(unit, program, summaries.at(&unit), overlaps.at(&unit));
    if (options.check_bounds || !may_have_loops(unit)) continue;
    contexts.push_back(
        {unit, options, summaries, overlaps.at(&unit), with_remarks ? &translation.remarks[i] : nullptr});
  }

  // Every call is inlined before any loop is rewritten, so that what is copied is the user's own code.
  for (normalize::UnitContext& context : contexts) {
    if (!options.for_printing) normalize::inline_calls(context);
  }
  for (normalize::UnitContext& context : contexts) {
    translate_unit(context, constants);
    for (OverlappingCall& call :
         find_overlapping_calls(graph.callers.at(&context.unit), context.taken_apart)) {
      translation.overlapping_calls.push_back(std::move(call));
    }
  }
  for (UnitRemarks& remarks : translation.remarks) normalize::complete_remarks(remarks);
  return translation;
}

}  // namespace fortvec::analysis
