#include "frontend/print.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "frontend/limits.hpp"
#include "frontend/print/declarations.hpp"
#include "frontend/print/statements.hpp"
#include "frontend/walk.hpp"

namespace fortvec {
namespace {

using frontend::ExpressionPrinter;
using frontend::Lines;
using frontend::StatementPrinter;
using Names = std::unordered_set<std::string>;

// Generated labels are too long for Fortran, so they take free numbers from 1000 up.
void renumber_labels(ExpressionPrinter& expressions, const Unit* unit) {
  constexpr LabelId kFirst = 1000;
  LabelId next = kFirst;
  const std::set<LabelId>& printed = expressions.labels_printed;
  for (auto label = printed.upper_bound(limits::kLargestLabel); label != printed.end(); ++label) {
    while (printed.contains(next) || (unit != nullptr && unit->formats.contains(next))) ++next;
    expressions.new_labels[*label] = next++;
  }
}

// The index of a FORALL or a statement function's dummy may go by the name of a variable like it.
bool may_share_name(const Symbol& first, const Symbol& second) {
  const auto is_plain = [](const Symbol& symbol) {
    return symbol.kind == SymbolKind::Variable && !symbol.is_array() && !symbol.generated;
  };
  return is_plain(first) && is_plain(second) && first.type == second.type &&
         same(first.length, second.length);
}

// Renames each variable whose name is needed for something else, such as a SUM in a loop that now calls SUM.
void settle_names(const Unit& unit, ExpressionPrinter& expressions) {
  Names reserved;
  for (const std::string_view name : expressions.intrinsics_printed) reserved.emplace(name);
  for (const auto& index : expressions.sequence_indices) reserved.insert(index.first);
  for (const Entry& entry : unit.entries) {
    if (entry.result == nullptr || entry.result->name != entry.name) reserved.insert(entry.name);
  }
  std::unordered_map<std::string_view, const Symbol*> owners;
  Names taken = reserved;
  const auto own = [&](const Symbol& symbol) { owners.emplace(symbol.name, &symbol); };
  for (const Symbol& symbol : unit.symbols) {
    taken.insert(symbol.name);
    if (symbol.kind == SymbolKind::Procedure || symbol.kind == SymbolKind::Namelist) own(symbol);
    if (symbol.kind != SymbolKind::Namelist) continue;
    for (const Symbol* member : symbol.members) own(*member);
  }
  // So far, the names that show outside the unit: to the linker, or in what the program prints.
  for (const auto& owner : owners) reserved.erase(std::string(owner.first));
  for (const Symbol& symbol : unit.symbols) {
    const Symbol* owner = owners.emplace(symbol.name, &symbol).first->second;
    if (symbol.intrinsic ||
        (!reserved.contains(symbol.name) && (owner == &symbol || may_share_name(*owner, symbol))))
      continue;
    std::string name = symbol.name + '_';
    for (int number = 2; !taken.insert(name).second; ++number)
      name = fmt::format("{}_{}", symbol.name, number);
    expressions.new_names[&symbol] = std::move(name);
  }
}

// Comments that run straight into the first statement are about it; earlier ones are about the unit.
Location end_of_preamble(const Unit& unit) {
  Location end = unit.body.empty() ? unit.end : unit.body.front().location;
  for (auto comment = unit.comments.rbegin(); comment != unit.comments.rend(); ++comment) {
    if (comment->location.line + 1 == end.line) --end.line;
  }
  if (end.line > 0) --end.line;
  return end;
}

class UnitPrinter {
 public:
  // `defined` names the procedures of the whole program.
  UnitPrinter(const Unit& unit, Dialect dialect, const Names& defined)
      : unit_(unit), dialect_(dialect), defined_(defined), expressions_(dialect) {}

  // A first printing finds the names and labels that the second needs.
  void print(Lines& lines) {
    for (const Entry& entry : unit_.entries) expressions_.procedures.insert(entry.name);
    for (const Symbol& symbol : unit_.symbols) {
      if (symbol.kind == SymbolKind::Procedure && !symbol.intrinsic)
        expressions_.procedures.insert(symbol.name);
    }
    Lines draft(false);
    StatementPrinter(expressions_, draft, &unit_).print(unit_.body);
    frontend::print_declarations(unit_, expressions_, draft);
    settle_names(unit_, expressions_);
    renumber_labels(expressions_, &unit_);
    print_finally(lines);
  }

 private:
  std::string kind_and_name(const std::string& name) const {
    constexpr std::string_view kWords[] = {"program", "subroutine", "function", "block data"};  // by UnitKind
    const bool clashes = unit_.kind == UnitKind::Main && defined_.contains(name);
    return fmt::format("{}{}{}{}", kWords[static_cast<int>(unit_.kind)], name.empty() ? "" : " ", name,
                       clashes ? "_program" : "");
  }

  void print_finally(Lines& lines) {
    StatementPrinter statements(expressions_, lines, &unit_);
    const Entry& heading = unit_.entries.front();
    statements.comments_until(heading.location);
    lines.statement((unit_.recursive ? "recursive " : "") + kind_and_name(statements.signature(heading)));
    lines.indent();
    statements.comments_until(end_of_preamble(unit_));
    lines.statement("implicit none");
    print_procedures(lines);
    frontend::print_declarations(unit_, expressions_, lines);
    if (!unit_.body.empty()) lines.blank();
    statements.print(unit_.body);
    for (const auto& [label, format] : unit_.formats)
      lines.statement(fmt::format("{} format {}", label, format));
    statements.comments_until({unit_.end.file, 0, UINT32_MAX});
    lines.outdent();
    lines.statement("end " + kind_and_name(heading.name));
  }

  void print_procedures(Lines& lines) {
    std::set<std::string_view> insisted = expressions_.intrinsics_passed;
    for (const std::string_view name : expressions_.intrinsics_printed) {
      if (defined_.contains(std::string(name))) insisted.insert(name);
    }
    for (const std::string_view name : insisted) lines.statement(fmt::format("intrinsic :: {}", name));
    if (unit_.interfaces.empty()) return;
    lines.statement("interface");
    lines.indent();
    for (const auto& body : unit_.interfaces) UnitPrinter(*body, dialect_, defined_).print(lines);
    lines.outdent();
    lines.statement("end interface");
  }

  const Unit& unit_;
  Dialect dialect_;
  const Names& defined_;
  ExpressionPrinter expressions_;
};

}  // namespace

std::string to_text(const ExprRef& expr, Dialect dialect) { return ExpressionPrinter(dialect).text(expr); }

std::string to_text(Type type) {
  constexpr std::string_view kWords[] = {"untyped", "integer", "real",
                                         "complex", "logical", "character"};  // by Category
  if (type == kDouble) return "double precision";
  const std::string_view word = kWords[static_cast<int>(type.category)];
  const bool is_default =
      type.kind == kInteger.kind || type.is(Category::Character) || type.is(Category::None);
  return is_default ? std::string(word) : fmt::format("{}({})", word, type.kind);
}

std::string in_quotes(std::string_view text) {
  std::string result = "'";
  for (const char c : text) result.append(c == '\'' ? 2 : 1, c);
  return result + '\'';
}

std::string to_text(const Block& block, Dialect dialect) {
  ExpressionPrinter expressions(dialect);
  Lines draft(false);
  StatementPrinter(expressions, draft, nullptr).print(block);
  renumber_labels(expressions, nullptr);
  Lines lines(false);
  StatementPrinter(expressions, lines, nullptr).print(block);
  return lines.text();
}

std::string print(const Unit& unit, Dialect dialect) {
  Lines lines(true);
  const Names none;
  UnitPrinter(unit, dialect, none).print(lines);
  return lines.text();
}

std::string print(const Program& program, Dialect dialect) {
  Names defined;
  for (const auto& unit : program.units) {
    if (unit->kind == UnitKind::Main) continue;
    for (const Entry& entry : unit->entries) defined.insert(entry.name);
  }
  Lines lines(true);
  for (const auto& unit : program.units) {
    if (unit != program.units.front()) lines.blank();
    UnitPrinter(*unit, dialect, defined).print(lines);
  }
  return lines.text();
}

}  // namespace fortvec
