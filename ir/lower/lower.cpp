#include "ir/lower/lower.hpp"

#include <algorithm>

#include "frontend/walk.hpp"
#include "ir/lower/calls.hpp"
#include "ir/lower/finishing.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/pieces.hpp"
#include "ir/lower/statements.hpp"

namespace fortvec::ir {
namespace {

bool returns_text(const Entry& entry) {
  return entry.result != nullptr && entry.result->type.is(Category::Character);
}

// A character result's address and length, the dummies' addresses, then the lengths of character dummies.
void receive_parameters(Context& cx, const Entry& entry) {
  std::vector<Type>& parameters = cx.b.function().parameters;
  const auto next = [&] {
    parameters.push_back(kI64);
    return cx.b.emit(Op::Parameter, kI64, {}, std::ssize(parameters) - 1);
  };
  if (returns_text(entry)) {
    const Value address = next();
    const Value length = next();
    for (const Entry& other : cx.unit.entries) {
      cx.storage_addresses[other.result->storage] = address;
      cx.passed_lengths[other.result] = length;
    }
  }
  for (const Symbol* dummy : entry.dummies) {
    if (dummy != nullptr) cx.storage_addresses[dummy->storage] = next();
  }
  for (const Symbol* dummy : entry.dummies) {
    if (dummy != nullptr && dummy->type.is(Category::Character)) cx.passed_lengths[dummy] = next();
  }
}

Operands results(Context& cx, const Entry& entry) {
  if (cx.alternate_return >= 0) return {cx.b.read(cx.alternate_return)};
  if (entry.result == nullptr || returns_text(entry)) return {};
  const TreeType type = entry.result->type;
  const Number value = read_home(cx, entry.result);
  if (type.is(Category::Logical)) return {cx.b.convert(value.value, ir_type(stored_type(type)).element)};
  if (!type.is(Category::Complex)) return {value.value};
  return type.kind == 4 ? Operands{pack_complex(cx, value)} : Operands{value.value, value.imaginary};
}

// Each ENTRY gets its own copy of the body; the optimiser drops what that entry cannot reach.
void lower_entry(Context& cx, const Entry& entry) {
  Builder& b = cx.b;
  b.location = entry.location;
  receive_parameters(cx, entry);
  if (std::find(entry.dummies.begin(), entry.dummies.end(), nullptr) != entry.dummies.end()) {
    cx.alternate_return = b.new_variable(kI32);
  }
  for (const Symbol& group : cx.unit.symbols) {
    if (group.kind == SymbolKind::Namelist)
      cx.in_namelists.insert(group.members.begin(), group.members.end());
  }
  const BlockId start = lower_unit_body(cx);
  b.location = cx.unit.end;
  const Operands returned = results(cx, entry);
  leave_homes(cx);
  b.return_values(returned);

  b.move_to(cx.prologue);
  b.location = entry.location;
  b.jump(entry.label != 0 ? label_block(cx, entry.label) : start);
}

}  // namespace

Module lower(const Program& program, const std::vector<Unit*>& units,
             const analysis::Translation& translation, const LowerOptions& options,
             const std::function<void(Function&)>& finish, LoopVerdicts* verdicts) {
  ModuleBuilder builder(options.target.vector_length == 0);
  Module& module = builder.module;
  for (const Storage& common : program.commons) builder.place(common);
  for (Unit* unit : units) builder.units[unit] = unit;
  size_t entries = 0;
  for (const Unit* unit : units) entries += unit->kind == UnitKind::BlockData ? 0 : unit->entries.size();
  Finishing finishing(entries, finish);
  int functions = 0;
  const auto add_piece = [&](Function piece) {
    module.procedures.push_back({.name = "(piece)", .function = functions++});
    finishing.add(std::move(piece));
    return static_cast<int>(module.procedures.size()) - 1;
  };
  for (Unit* unit : units) {
    if (unit->kind == UnitKind::BlockData) continue;
    const size_t statements = count_statements(unit->body);
    for (const Entry& entry : unit->entries) {
      // No procedure can have this name, so none clashes with the main program.
      const bool is_main = unit->kind == UnitKind::Main;
      const int procedure = builder.procedure_index(is_main ? "(main)" : entry.name, entry.location);
      if (is_main) module.main_procedure = procedure;

      Function function = finishing.blank(statements);
      function.name = entry.name;
      function.location = entry.location;
      function.fast_math = options.fast_math;
      Builder instructions(function);
      Context cx(builder, translation, options, *unit, instructions, verdicts);
      lower_entry(cx, entry);
      finishing.add(cut_into_pieces(std::move(function), cx.seams, add_piece));
      module.procedures[procedure].function = functions++;
    }
  }
  module.functions = finishing.take_all();
  return std::move(module);
}

}  // namespace fortvec::ir
