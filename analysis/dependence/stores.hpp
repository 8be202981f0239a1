// What a piece of code assigns, and so which expressions it may change.
#pragma once

#include <functional>
#include <vector>

#include "analysis/polynomial.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis::dependence {

// Whether two variables share a byte as declared. An array whose last extent is 1 or unknown has no end.
bool may_overlap(const Symbol* left, const Symbol* right);

// Whether the expression can be evaluated where the program would not have evaluated it.
bool cannot_fault(const ExprRef& expr);

// Calls `visit` on each Variable and Element that is fetched to evaluate the expression.
void for_each_fetch(const ExprRef& expr, const std::function<void(const ExprRef&)>& visit);

class Stores {
 public:
  Stores() = default;
  explicit Stores(const Block& block) { add(block); }

  void add(const Symbol* symbol);
  void add(const Stmt& stmt);
  void add(const Block& block);

  const std::vector<const Symbol*>& symbols() const { return symbols_; }
  bool touches(const Storage* storage) const;
  bool changes(const Symbol* symbol) const;
  bool changes(const ExprRef& expr) const;
  bool changes(const Polynomial& value) const;
  bool changes_bounds(const Do& loop) const;

 private:
  std::vector<const Symbol*> symbols_;
};

}  // namespace fortvec::analysis::dependence
