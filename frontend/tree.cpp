#include "frontend/tree.hpp"

#include <algorithm>
#include <charconv>

namespace fortvec {
namespace {

// Notes a name of the shape stem_number, so that generated names count on from it.
void note_number(Unit& unit, std::string_view name) {
  const size_t mark = name.rfind('_');
  if (mark == std::string_view::npos) return;
  uint32_t number = 0;
  std::from_chars(name.data() + mark + 1, name.data() + name.size(), number);
  if (number == 0) return;
  int64_t& last = unit.stem_numbers[std::string(name.substr(0, mark))];
  last = std::max<int64_t>(last, number);
}

}  // namespace

Symbol* Unit::new_variable(std::string_view stem, Type type) {
  if (symbols_numbered == 0) {
    for (const Entry& entry : entries) note_number(*this, entry.name);
  }
  for (; symbols_numbered < symbols.size(); ++symbols_numbered)
    note_number(*this, symbols[symbols_numbered].name);
  constexpr size_t kLongestStem = 48;  // leaves room for the number within a Fortran name
  const std::string prefix(stem.substr(0, kLongestStem));
  Symbol& symbol = symbols.emplace_back();
  symbol.name = prefix + '_' + std::to_string(++stem_numbers[prefix]);
  symbol.type = type;
  symbol.generated = true;
  symbol.storage = &storages.emplace_back();
  symbol.storage->size = type.is(Category::Character) ? 0 : type.bytes();
  return &symbol;
}

Symbol* Unit::new_array(std::string_view stem, Type type, int rank) {
  Symbol* symbol = new_variable(stem, type);
  symbol->dimensions.resize(rank);
  symbol->storage->residence = Residence::Allocatable;
  symbol->storage->size = 0;
  return symbol;
}

}  // namespace fortvec
