// Integer expressions in a canonical form, for subscripts and bounds.
#pragma once

#include <optional>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::analysis {

// A sum of terms, each a coefficient times a product of factors. A factor is a scalar variable, or any
// expression that is no sum or product (N/2, IP(I)). Widening conversions are looked through.
// A result whose coefficients would overflow, or that would grow too large, becomes one opaque factor.
class Polynomial {
 public:
  struct Term {
    int64_t coefficient = 0;
    std::vector<ExprRef> factors;  // in a canonical order; never empty
  };

  Polynomial(int64_t constant = 0) : constant_(constant) {}
  explicit Polynomial(const ExprRef& expr);
  static Polynomial of(const Symbol* scalar);

  const std::vector<Term>& terms() const { return terms_; }
  int64_t constant_term() const { return constant_; }
  std::optional<int64_t> as_constant() const;
  bool is_zero() const { return terms_.empty() && constant_ == 0; }
  // Inside factors too.
  bool mentions(const Symbol* symbol) const;

  // c in `c * scalar + rest`, where neither c nor rest mentions the scalar; nothing if there is no such form.
  std::optional<Polynomial> coefficient_of(const Symbol* scalar) const;
  Polynomial substitute(const Symbol* scalar, const Polynomial& value) const;
  std::optional<Polynomial> divide_exactly(const Polynomial& divisor) const;

  // As a person would write it: `n - i + 1`.
  ExprRef to_expr(Type type = kInteger) const;

  friend Polynomial operator+(const Polynomial& left, const Polynomial& right);
  friend Polynomial operator-(const Polynomial& left, const Polynomial& right);
  friend Polynomial operator*(const Polynomial& left, const Polynomial& right);
  friend bool operator==(const Polynomial& left, const Polynomial& right);

 private:
  static Polynomial opaque(Op op, const Polynomial& left, const Polynomial& right);
  // These two answer false, leaving a useless value, on overflow or excessive growth.
  bool add_term(int64_t coefficient, const std::vector<ExprRef>& factors);
  bool add_product(const Polynomial& other, int64_t coefficient, const std::vector<ExprRef>& factors);

  std::vector<Term> terms_;
  int64_t constant_ = 0;
};

// An integer expression through Polynomial and back; any other is returned as it is.
ExprRef simplify(const ExprRef& expr);

}  // namespace fortvec::analysis
