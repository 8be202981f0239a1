#include "analysis/translate.hpp"

#include "analysis/arrays/expand_array_syntax.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

void expand_statement_functions(Unit& unit) {
  update_stmts(unit.body, [](Stmt& stmt) {
    update_exprs(stmt, [](ExprRef& expr) { expr = fortvec::expand_statement_functions(expr); });
  });
}

// Every dummy may be written, and may overlap every other and every COMMON block.
UnitEffects worst_effects(const Program& program, const Unit& unit) {
  UnitEffects effects{.calls_unknown = true};
  for (const Storage& storage : unit.storages) {
    if (storage.residence != Residence::Dummy) continue;
    for (const Storage* earlier : effects.written) effects.may_overlap.emplace_back(earlier, &storage);
    for (const Storage& common : program.commons) effects.may_overlap.emplace_back(&storage, &common);
    effects.written.push_back(&storage);
  }
  return effects;
}

}  // namespace

Translation translate(Program& program, const std::vector<Unit*>& units, const Options& options,
                      bool with_remarks) {
  Translation translation;
  for (Unit* unit : units) {
    if (!options.for_printing) {
      expand_statement_functions(*unit);
      expand_array_syntax(*unit, options);
    }
    translation.effects[unit] = worst_effects(program, *unit);
    if (with_remarks) translation.remarks.push_back({.name = unit->name()});
  }
  return translation;
}

}  // namespace fortvec::analysis
