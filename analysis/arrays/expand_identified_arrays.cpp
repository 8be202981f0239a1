#include "analysis/arrays/expand_identified_arrays.hpp"

#include <algorithm>

#include "analysis/arrays/expand_array_syntax.hpp"
#include "analysis/normalize/spelling.hpp"

namespace fortvec::analysis {
namespace {

bool identifies_arrays(const Unit* unit) {
  return std::any_of(unit->symbols.begin(), unit->symbols.end(),
                     [](const Symbol& symbol) { return symbol.kind == SymbolKind::Identified; });
}

// Expansion would make such a function a subroutine, which the other units do not expect.
bool has_array_valued_function(const Unit* unit) {
  const Symbol* result = unit->entries.front().result;
  return (result != nullptr && result->is_array()) ||
         std::any_of(unit->symbols.begin(), unit->symbols.end(), [](const Symbol& symbol) {
           return symbol.kind == SymbolKind::Procedure && symbol.is_array();
         });
}

}  // namespace

void expand_identified_arrays(const std::vector<Unit*>& units, const Options& options) {
  for (Unit* unit : units) {
    if (!identifies_arrays(unit) || has_array_valued_function(unit)) continue;
    normalize::standardize_spelling(unit->body);
    expand_array_syntax(*unit, options);
  }
}

}  // namespace fortvec::analysis
