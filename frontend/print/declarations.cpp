#include "frontend/print/declarations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <unordered_set>

#include "frontend/build.hpp"
#include "frontend/shape.hpp"

namespace fortvec::frontend {
namespace {

class DeclarationPrinter {
 public:
  DeclarationPrinter(const Unit& unit, ExpressionPrinter& expressions, Lines& lines)
      : unit_(unit),
        expressions_(expressions),
        lines_(lines),
        used_(expressions.symbols_printed.begin(), expressions.symbols_printed.end()) {}

  void run() {
    print_types();
    for (const CommonList& list : unit_.common_lists) {
      lines_.statement(fmt::format(
          "common {}{}", list.block->name.empty() ? "" : '/' + list.block->name + "/ ", names(list.members)));
    }
    for (const std::vector<ExprRef>& set : unit_.equivalences)
      lines_.statement(fmt::format("equivalence ({})", expressions_.list(set)));
    for (const Symbol& symbol : unit_.symbols) {
      if (symbol.kind == SymbolKind::Namelist)
        lines_.statement(fmt::format("namelist /{}/ {}", symbol.name, names(symbol.members)));
    }
    print_saved();
    print_data();
    for (const Symbol* symbol : unit_.definitions) {
      if (symbol->kind != SymbolKind::StatementFunction) continue;
      lines_.statement(fmt::format("{}({}) = {}", expressions_.name(*symbol), names(symbol->members),
                                   expressions_.assigned(symbol->value)));
    }
  }

 private:
  std::string names(const std::vector<const Symbol*>& symbols) {
    std::string list;
    for (const Symbol* symbol : symbols) append_item(list, expressions_.name(*symbol));
    return list;
  }

  bool is_wanted(const Symbol& symbol) const {
    const bool matters_only_if_used =
        symbol.generated || (symbol.lives_in(Residence::Local) && !symbol.storage->shared);
    return !matters_only_if_used || used_.contains(&symbol);
  }

  // Arguments, then other variables, then procedures; within each, by type.
  std::vector<const Symbol*> grouped_symbols() const {
    std::map<std::tuple<bool, bool, bool, Category, int>, std::vector<const Symbol*>> groups;
    for (const Symbol& symbol : unit_.symbols) {
      if (!is_wanted(symbol)) continue;
      groups[{symbol.kind == SymbolKind::Procedure, !symbol.lives_in(Residence::Dummy),
              symbol.lives_in(Residence::Allocatable), symbol.type.category, symbol.type.kind}]
          .push_back(&symbol);
    }
    std::vector<const Symbol*> all;
    for (const auto& group : groups) all.insert(all.end(), group.second.begin(), group.second.end());
    return all;
  }

  void print_types() {
    for (const Entry& entry : unit_.entries) {
      if (entry.result == nullptr || entry.result->name != entry.name) declared_.insert(entry.name);
    }
    for (const Symbol* symbol : unit_.definitions) {
      if (symbol->kind == SymbolKind::Constant) declare(*symbol);
    }
    for (const Symbol* symbol : grouped_symbols()) declare(*symbol);
    for (const auto& [index, type] : expressions_.sequence_indices) add_entity(to_text(type), index);
    add_entity("", "");
  }

  std::string attributes(const Symbol& symbol) {
    if (symbol.type.is(Category::None)) return "external";
    std::string text = to_text(symbol.type);
    if (symbol.type.is(Category::Character))
      text += fmt::format("(len={})", symbol.length ? expressions_.subscript(symbol.length) : "*");
    if (symbol.kind == SymbolKind::Constant) text += ", parameter";
    if (symbol.kind == SymbolKind::Procedure) text += ", external";
    if (symbol.lives_in(Residence::Allocatable)) text += ", allocatable";
    return text;
  }

  std::string entity(const Symbol& symbol) {
    const std::string& name = expressions_.name(symbol);
    if (symbol.kind == SymbolKind::Constant) return name + " = " + expressions_.assigned(symbol.value);
    std::string bounds;
    for (const Dimension& dimension : symbol.dimensions) append_item(bounds, expressions_.bounds(dimension));
    return bounds.empty() ? name : fmt::format("{}({})", name, bounds);
  }

  // What a declaration mentions is declared before it.
  void declare(const Symbol& symbol) {
    const bool has_no_type = symbol.kind == SymbolKind::Namelist || symbol.kind == SymbolKind::Identified;
    if (has_no_type || symbol.intrinsic || symbol.interface != nullptr ||
        !declared_.insert(expressions_.name(symbol)).second)
      return;
    const size_t first = expressions_.symbols_printed.size();
    const std::string start = attributes(symbol);
    const std::string text = entity(symbol);
    for (size_t i = first, last = expressions_.symbols_printed.size(); i < last; ++i)
      declare(*expressions_.symbols_printed[i]);
    add_entity(start, text);
  }

  // Neighbours with the same attributes share a statement.
  void add_entity(const std::string& start, const std::string& text) {
    constexpr size_t kLongestList = 400;
    if (start != start_ || entities_.size() > kLongestList) {
      if (!entities_.empty()) lines_.statement(start_ + " :: " + entities_);
      start_ = start;
      entities_.clear();
    }
    append_item(entities_, text);
  }

  void print_saved() {
    std::vector<const Symbol*> saved;
    std::vector<const Symbol*> zeroed;
    for (const Symbol& symbol : unit_.symbols) {
      const bool is_result = std::any_of(unit_.entries.begin(), unit_.entries.end(), [&](const Entry& entry) {
        return entry.result != nullptr && entry.result->storage == symbol.storage;
      });
      const bool is_remembered = symbol.lives_in(Residence::Remembered);
      if (!is_wanted(symbol) || is_result || !(is_remembered || symbol.lives_in(Residence::Saved))) continue;
      saved.push_back(&symbol);
      if (is_remembered && !symbol.storage->shared && !symbol.type.is(Category::Character))
        zeroed.push_back(&symbol);
    }
    if (!saved.empty()) lines_.statement("save :: " + names(saved));
    std::string sets;
    for (const Symbol* symbol : zeroed) {
      append_item(
          sets,
          fmt::format("{} /{}/", expressions_.name(*symbol),
                      expressions_.data_value(std::make_shared<const Expr>(Expr{.type = symbol->type}))));
    }
    if (!sets.empty()) lines_.statement("data " + sets);
  }

  // Elements in storage order, as the fewest sections.
  std::string sections(const Symbol& array, int64_t position, int64_t count) {
    if (count == element_count(array)) return expressions_.name(array);
    std::string list;
    while (count > 0) {
      std::vector<ExprRef> subscripts = subscripts_at(array, position);
      int64_t stride = 1;
      size_t cut = 0;
      for (; cut + 1 < subscripts.size(); ++cut) {
        const int64_t next = stride * *constant_extent(array.dimensions[cut]);
        if (position % next != 0 || count < next) break;
        subscripts[cut] = operation(Op::Triplet, kInteger, {nullptr, nullptr, nullptr});
        stride = next;
      }
      const ExprRef first = subscripts[cut];
      const int64_t steps =
          std::min(count / stride, array.dimensions[cut].upper->integer - first->integer + 1);
      if (steps > 1)
        subscripts[cut] =
            operation(Op::Triplet, kInteger,
                      {first, integer_constant(first->integer + steps - 1, array.dimensions[cut].upper->type),
                       nullptr});
      append_item(list, expressions_.text(element(&array, std::move(subscripts))));
      position += steps * stride;
      count -= steps * stride;
    }
    return list;
  }

  static bool sets_substring(const Initializer& initializer) {
    return initializer.value->type.is(Category::Character) &&
           std::ssize(initializer.value->text) != element_bytes(*initializer.symbol);
  }

  std::string substring(const Initializer& initializer) {
    const Symbol& symbol = *initializer.symbol;
    const int64_t stride = *element_bytes(symbol);
    const ExprRef whole = symbol.is_array()
                              ? element(&symbol, subscripts_at(symbol, initializer.offset / stride))
                              : variable(&symbol);
    const int64_t start = initializer.offset % stride;
    return fmt::format("{}({}:{})", expressions_.text(whole), start + 1,
                       start + std::ssize(initializer.value->text));
  }

  // DATA takes no expression, so text that cannot be quoted is first made a PARAMETER.
  std::string data_value(const ExprRef& value) {
    if (value->symbol != nullptr || value->text.find_first_of(kUnquotable) == std::string::npos)
      return expressions_.data_value(value);
    std::string name;
    const auto has_name = [&](const Symbol& symbol) { return symbol.name == name; };
    do {
      name = fmt::format("data_text_{}", ++named_texts_);
    } while (declared_.contains(name) || std::any_of(unit_.symbols.begin(), unit_.symbols.end(), has_name));
    lines_.statement(fmt::format("character(len=*), parameter :: {} = {}", name,
                                 expressions_.text(character_constant(value->text))));
    return name;
  }

  void print_data() {
    constexpr size_t kLongestList = 4000;  // keeps within the standard's count of continuation lines
    const std::vector<Initializer>& all = unit_.initializers;
    for (size_t next = 0; next < all.size();) {
      const Initializer& first = all[next];
      const int64_t stride = *element_bytes(*first.symbol);
      int64_t count = 0;
      std::string values;
      const auto carries_on = [&](const Initializer& each) {
        return each.symbol == first.symbol && each.offset == first.offset + count * stride &&
               !sets_substring(first) && !sets_substring(each);
      };
      do {
        const Initializer& each = all[next++];
        append_item(values,
                    (each.repeat > 1 ? fmt::format("{}*", each.repeat) : "") + data_value(each.value));
        count += each.repeat;
      } while (next < all.size() && values.size() < kLongestList && carries_on(all[next]));
      const std::string targets =
          sets_substring(first) ? substring(first) : sections(*first.symbol, first.offset / stride, count);
      lines_.statement(fmt::format("data {} /{}/", targets, values));
    }
  }

  const Unit& unit_;
  ExpressionPrinter& expressions_;
  Lines& lines_;
  std::unordered_set<const Symbol*> used_;
  std::unordered_set<std::string> declared_;
  std::string start_;
  std::string entities_;
  int named_texts_ = 0;
};

}  // namespace

void print_declarations(const Unit& unit, ExpressionPrinter& expressions, Lines& lines) {
  DeclarationPrinter(unit, expressions, lines).run();
}

}  // namespace fortvec::frontend
