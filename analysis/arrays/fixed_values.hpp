#pragma once

#include <unordered_set>

#include "frontend/tree.hpp"

namespace fortvec::analysis {

// Which expressions keep their value from a unit's entry to its return, as declared bounds must if they are
// to stand for an array's shape.
class FixedValues {
 public:
  explicit FixedValues(const Unit& unit);
  bool is_fixed(const ExprRef& expr) const;

 private:
  void note_changes(const Stmt& stmt);
  void note_change(const ExprRef& expr);

  std::unordered_set<const Storage*> changed_;
  bool calls_ = false;
};

}  // namespace fortvec::analysis
