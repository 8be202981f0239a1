// Statements that update a scalar in a way that vector hardware can follow.
#pragma once

#include <optional>

#include "frontend/tree.hpp"

namespace fortvec::analysis::vectorize {

// `target = target op operand`, where the operand does not use the target.
struct Accumulation {
  ExprRef target;
  Op op = Op::Add;
  ExprRef operand;

  // Add and Subtract are one kind of reduction.
  Op kind() const { return op == Op::Subtract ? Op::Add : op; }
  // Whether every order of the updates gives the same bits.
  bool is_exact() const { return target->type.is(Category::Integer) || target->type.is(Category::Logical); }
  Stmt to_stmt(Location location) const;
};

// Finds the target anywhere in a chain of like operations, and knows `IF (x > s) s = x` as a Max. For real
// numbers the result is the same only up to rounding and the sign of zero.
std::optional<Accumulation> as_accumulation(const Stmt& stmt);

// `IF (value comparison best) THEN; best = value; companions; END IF`
struct RunningExtremum {
  ExprRef best;
  ExprRef value;
  Op comparison = Op::Greater;
  Block companions;   // assignments to other scalars
  Location location;  // of the assignment to `best`
  // The source also takes the branch when either side is NaN, as in `IF (x <= s) GO TO skip`.
  bool takes_nan = false;

  Stmt to_stmt(Location if_location) const;
};

// Knows `s = MAX(s, x)` too.
std::optional<RunningExtremum> as_extremum(const Stmt& stmt);

// The comparison that an If's only branch depends on, with its operands as written.
struct OneSidedTest {
  ExprRef comparison;
  bool negated = false;
  const Block* block = nullptr;
};
std::optional<OneSidedTest> as_one_sided_test(const Stmt& stmt);

}  // namespace fortvec::analysis::vectorize
