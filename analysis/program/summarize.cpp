#include "analysis/program/summarize.hpp"

#include "analysis/program/liveness.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

class EffectCollector final : public AccessVisitor {
 public:
  explicit EffectCollector(Summary& summary) : summary_(summary) {}

  void access(const Symbol& variable, AccessKind how) override {
    if (!variable.lives_in(Residence::Dummy) && !variable.lives_in(Residence::Common)) return;
    summary_.mentioned.insert(variable.storage);
    if (how != AccessKind::Read) summary_.written.insert(variable.storage);
  }

  void call(const Summary* callee) override {
    summary_.calls_unknown = summary_.calls_unknown || callee == nullptr || callee->calls_unknown;
    if (summary_.calls_unknown || !merged_.insert(callee)) return;
    for (const Storage* storage : callee->mentioned) {
      if (storage->residence != Residence::Common) continue;
      summary_.mentioned.insert(storage);
      if (callee->written.contains(storage)) summary_.written.insert(storage);
    }
  }

 private:
  Summary& summary_;
  PointerSet<Summary> merged_;
};

Summary find_effects(const Program& program, const Unit& unit, const Summaries& summaries) {
  Summary summary;
  EffectCollector collector(summary);
  visit_entry_accesses(unit, summaries, collector);
  for_each_stmt(unit.body, [&](const Stmt& stmt) { visit_accesses(stmt, summaries, collector); });
  if (summary.calls_unknown) {
    for (const Storage& common : program.commons) {
      summary.mentioned.insert(&common);
      summary.written.insert(&common);
    }
  }
  return summary;
}

void settle_locals(Unit& unit, const Summary& summary, const Options& options) {
  if (unit.recursive) return;
  StorageSet results;
  for (const Entry& entry : unit.entries) {
    if (entry.result != nullptr) results.insert(entry.result->storage);
  }
  // A call of something unknown might enter this unit again, and share its saved variables.
  const bool may_release = !options.for_printing && (!summary.calls_unknown || unit.kind == UnitKind::Main);
  for (const Symbol& symbol : unit.symbols) {
    Storage* storage = symbol.storage;
    if (storage == nullptr || symbol.is_array() || symbol.generated || results.contains(storage)) continue;
    const bool fits_register = !storage->shared && !symbol.type.is(Category::Character);
    if (!summary.exposed.contains(storage)) {
      if (storage->residence == Residence::Saved && fits_register && storage->initial.empty() &&
          may_release) {
        storage->residence = Residence::Local;
      }
    } else if (storage->residence == Residence::Local && unit.kind != UnitKind::Main) {
      storage->residence = fits_register ? Residence::Remembered : Residence::Saved;
      storage->saved_unasked = !fits_register;
    }
  }
}

}  // namespace

Summaries summarize(const Program& program, const CallGraph& graph, const Options& options) {
  Summaries summaries;
  for (Unit* unit : graph.bottom_up) {
    Summary summary = find_effects(program, *unit, summaries);
    summary.exposed = Liveness(*unit, summaries).live_on_entry();
    settle_locals(*unit, summary, options);
    summaries.emplace(unit, std::move(summary));
  }
  return summaries;
}

}  // namespace fortvec::analysis
