// What one statement reads and writes, seeing through its calls.
#pragma once

#include <functional>
#include <unordered_map>

#include "analysis/program/pointer_set.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis {

// What a unit does, with all that it calls.
struct Summary {
  StorageSet written;    // its dummies, and COMMON blocks
  StorageSet mentioned;  // likewise, read or written
  // Its scalars that may be read before they are set. Returning counts as reading the dummies.
  StorageSet exposed;
  bool calls_unknown = false;
};

using Summaries = std::unordered_map<const Unit*, Summary>;

enum class AccessKind : uint8_t {
  Read,
  Write,   // perhaps, or in part
  Define,  // surely and wholly, after the statement's reads
};

class AccessVisitor {
 public:
  virtual void access(const Symbol& variable, AccessKind how) = 0;
  // A procedure runs, which may touch COMMON. Null where nothing is known of it.
  virtual void call(const Summary* /*callee*/) {}

 protected:
  ~AccessVisitor() = default;
};

// The statement's own accesses, not those of its blocks.
void visit_accesses(const Stmt& stmt, const Summaries& summaries, AccessVisitor& visitor);
// The bounds and lengths of a unit's variables, which are evaluated on entry.
void for_each_declared_size(const Unit& unit, const std::function<void(const ExprRef&)>& visit);
// What those read.
void visit_entry_accesses(const Unit& unit, const Summaries& summaries, AccessVisitor& visitor);

// The variable that an expression names all or part of; null for a value.
const Symbol* designated(const ExprRef& expr);

}  // namespace fortvec::analysis
