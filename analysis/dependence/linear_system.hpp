// Linear equations and inequalities over the integers.
#pragma once

#include <cstdint>
#include <vector>

namespace fortvec::analysis::dependence {

// A constant plus multiples of unknowns. Callers keep the numbers small enough not to overflow in `plus`.
struct Form {
  struct Term {
    uint64_t unknown = 0;
    int64_t coefficient = 0;
    bool operator==(const Term&) const = default;
  };

  std::vector<Term> terms;  // sorted by unknown; no coefficient is zero
  int64_t constant = 0;

  bool is_zero() const { return terms.empty() && constant == 0; }
  int64_t coefficient_of(uint64_t unknown) const;
  void add(uint64_t unknown, int64_t coefficient);
  Form plus(const Form& other, int64_t times) const;
  Form plus(int64_t value) const { return {terms, constant + value}; }
  Form negated() const { return Form().plus(*this, -1); }
  bool operator==(const Form&) const = default;
};

struct LinearSystem {
  std::vector<Form> zero;
  std::vector<Form> nonnegative;
};

// False only if no integers satisfy the system. The equations are solved exactly, which is the GCD test made
// simultaneous. The inequalities go through Fourier-Motzkin elimination, rounded to integers at each step:
// for one equation in a box that gives Banerjee's inequality, and it extends to triangular and symbolic
// bounds. Overflow or too much work gives true.
bool may_be_solvable(const LinearSystem& system);

}  // namespace fortvec::analysis::dependence
