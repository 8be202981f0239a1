// What the passes of the scheduler share while they work on one nest.
#pragma once

#include <string_view>

#include "frontend/tree.hpp"
#include "ir/lowering_options.hpp"
#include "ir/schedule/loop_facts.hpp"

namespace fortvec::schedule {

struct Scheduling {
  Unit& unit;
  const ir::LowerOptions& options;
  ir::LoopVerdicts* verdicts = nullptr;
  const Symbols& dead_after_nest;
  Block nest;           // being rewritten
  Symbols temporaries;  // made by the scheduler; each is private to the vector loops around it

  const Symbol* new_temporary(std::string_view stem, Type type);
  // Whether a value that `stmt`, which is in `nest`, leaves in the scalar may be read.
  bool is_read_after(const Stmt& stmt, const Symbol* scalar) const;
  void note(Location loop, std::string_view transform) const;
};

// Whether the loop's bounds keep their values throughout `block`.
bool has_invariant_bounds(const Do& loop, const Block& block);
// Whether it also steps by one, between bounds that may be found before the nest.
bool has_plain_bounds(const Do& loop, const Stmt& nest);
// A copy of the loop with another body, its plan keeping only the scalars that this body assigns.
Stmt with_body(const Stmt& loop, Block body);
ExprRef replaced(const ExprRef& expr, const ExprRef& element, const ExprRef& replacement);
void replace_all(Block& block, const ExprRef& element, const ExprRef& replacement);
void insert_before(Block& block, size_t at, Stmt stmt);
// Puts the statements in the place of one.
void splice(Block& block, size_t at, Block statements);
// Whether the loop runs at least once.
ExprRef is_entered(const Do& loop);

}  // namespace fortvec::schedule
