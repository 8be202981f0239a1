// One iteration of a normalized loop, run on symbols.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/normalize/writes.hpp"
#include "analysis/polynomial.hpp"

namespace fortvec::analysis::normalize {

// The integer scalars after some statements, in terms of the values before them, where no exit is taken.
class Iteration {
 public:
  struct Value {
    const Symbol* scalar = nullptr;
    ExprRef value;  // plain, or null if unknown
  };

  explicit Iteration(std::span<const Stmt> block) { run(block); }

  // Those that the statements assign, in the order of their first assignments.
  const std::vector<Value>& values() const { return values_; }
  // What the statements add to the scalar, which may itself mention the scalar.
  std::optional<Polynomial> increment_of(const Symbol* scalar) const;

 private:
  void run(std::span<const Stmt> block);
  void run_if(const If& branch);
  ExprRef value_of(const Symbol* scalar) const;
  ExprRef evaluate(const ExprRef& expr) const;
  void set(const Symbol* scalar, ExprRef value);

  std::vector<Value> values_;
};

bool changes(const Writes& writes, const Polynomial& value);

}  // namespace fortvec::analysis::normalize
