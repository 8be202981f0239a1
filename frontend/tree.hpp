// The typed tree: program units with their names, storage and statements.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/stmt.hpp"
#include "frontend/symbol.hpp"

namespace fortvec {

// A way into a unit: its heading, or an ENTRY statement.
struct Entry {
  std::string name;
  Location location;
  std::vector<const Symbol*> dummies;  // null for an alternate return
  const Symbol* result = nullptr;      // of a function
  LabelId label = 0;                   // where an ENTRY starts; 0 for the heading
};

struct Comment {
  Location location;
  std::string text;
};

// A COMMON block as one unit lists it.
struct CommonList {
  const Storage* block = nullptr;
  std::vector<const Symbol*> members;
};

// `repeat` consecutive elements that DATA sets, or part of one character element.
struct Initializer {
  const Symbol* symbol = nullptr;
  int64_t offset = 0;  // bytes into the symbol
  int64_t repeat = 1;
  ExprRef value;  // a Constant of the symbol's type, as long as what it sets
};

enum class UnitKind : uint8_t { Main, Subroutine, Function, BlockData };

struct Unit {
  UnitKind kind = UnitKind::Main;
  bool recursive = false;
  std::vector<Entry> entries;  // the heading first
  Location end;
  Block body;  // as parsed, no jump enters a block from outside, and every Label is jumped to or an ENTRY
  std::map<LabelId, std::string> formats;  // with their outer parentheses
  std::vector<Comment> comments;
  std::deque<Symbol> symbols;
  std::deque<Storage> storages;  // all but COMMON
  LabelId last_label = 99999;

  // Declarations that only the printer needs: their meaning is already in the symbols and storages.
  std::vector<const Symbol*> definitions;  // constants and statement functions, in the source's order
  std::vector<CommonList> common_lists;
  std::vector<std::vector<ExprRef>> equivalences;
  std::vector<Initializer> initializers;
  std::vector<std::unique_ptr<Unit>> interfaces;

  // For new_variable: the last number that follows each stem, over the first `symbols_numbered` symbols.
  std::map<std::string, int64_t, std::less<>> stem_numbers;
  size_t symbols_numbered = 0;

  const std::string& name() const { return entries.front().name; }
  LabelId new_label() { return ++last_label; }
  // A generated Local scalar, named after `stem` and unlike any other name in the unit.
  Symbol* new_variable(std::string_view stem, Type type);
  // The same, as an Allocatable array.
  Symbol* new_array(std::string_view stem, Type type, int rank);
};

struct Program {
  std::vector<std::unique_ptr<Unit>> units;
  std::deque<Storage> commons;
};

}  // namespace fortvec
