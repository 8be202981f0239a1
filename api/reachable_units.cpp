#include "api/reachable_units.hpp"

#include <unordered_set>

namespace fortvec::api {
namespace {

const Unit* starting_unit(const Program& program, const Options& options) {
  for (const auto& unit : program.units) {
    if (options.callers == Callers::MainProgram && unit->kind == UnitKind::Main) return unit.get();
    if (options.callers != Callers::Entry || unit->kind == UnitKind::Main) continue;
    for (const Entry& entry : unit->entries) {
      if (entry.name == options.entry) return unit.get();
    }
  }
  throw SourceError({}, options.callers == Callers::Entry
                            ? "there is no procedure named '" + options.entry + "'"
                            : "there is no main program");
}

}  // namespace

std::vector<Unit*> reachable_units(const Program& program, const Options& options) {
  std::unordered_set<const Unit*> reached;
  std::vector<const Unit*> waiting;
  const auto reach = [&](const Unit* unit) {
    if (unit != nullptr && reached.insert(unit).second) waiting.push_back(unit);
  };
  if (options.callers != Callers::Anyone) reach(starting_unit(program, options));
  while (!waiting.empty()) {
    const Unit* unit = waiting.back();
    waiting.pop_back();
    for (const Symbol& symbol : unit->symbols) reach(symbol.definition);
  }
  std::vector<Unit*> units;
  for (const auto& unit : program.units) {
    if (options.callers == Callers::Anyone || reached.contains(unit.get())) units.push_back(unit.get());
  }
  return units;
}

}  // namespace fortvec::api
