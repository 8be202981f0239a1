// One loop nest, from the user's statements to vector loops.
#pragma once

#include <span>

#include "analysis/normalize/facts.hpp"
#include "analysis/normalize/unit_context.hpp"

namespace fortvec::analysis::normalize {

struct NestSite {
  std::span<const Stmt> statements;  // a Do, a While or a regular JumpLoop
  Facts facts;
  std::function<bool(const Symbol*)> live_after;  // on leaving them, by any way
  int outer_depth = 0;
};

struct NestTranslation {
  enum class Outcome : uint8_t {
    Refused,    // the loops inside may fare better
    Unchanged,  // they would not
    Translated,
  };

  Outcome outcome = Outcome::Refused;
  Block prologue;  // goes before the Nest, and `disjoint` may read what it sets
  Block translated;
  ExprRef disjoint;
  std::vector<const Symbol*> dead_after;
  SymbolSet spent;  // for printing: scalars whose values on entry only the original still needs
  Block epilogue;   // goes after the Nest
  // `disjoint` may well be false where the inner loops' own tests would be true.
  bool wants_inner_guards = false;
};

// Normalizes a copy of the nest, guards it and vectorizes it. A nest that stays scalar is Translated as it
// was written if it has a guard, under which lowering can keep more in registers.
NestTranslation translate_nest(const NestSite& site, UnitContext& context);

}  // namespace fortvec::analysis::normalize
