// Integer expressions in a canonical form, for subscripts and bounds.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::analysis {

// A sum of terms, each a coefficient times a product of factors. A factor is a scalar variable, or any
// expression that is no sum or product (N/2, IP(I)). Widening conversions are looked through.
// A result whose coefficients would overflow, or that would grow too large, becomes one opaque factor.
class Polynomial {
 public:
  // A list of factors. Nearly all have one, which needs no allocation.
  class Factors {
   public:
    explicit Factors(std::span<const ExprRef> factors) {
      if (factors.size() == 1) {
        only_ = factors[0];
      } else {
        several_.assign(factors.begin(), factors.end());
      }
    }

    size_t size() const { return only_ ? 1 : several_.size(); }
    const ExprRef* begin() const { return only_ ? &only_ : several_.data(); }
    const ExprRef* end() const { return begin() + size(); }
    const ExprRef& front() const { return *begin(); }
    const ExprRef& operator[](size_t index) const { return begin()[index]; }

   private:
    ExprRef only_;
    std::vector<ExprRef> several_;
  };

  struct Term {
    int64_t coefficient = 0;
    Factors factors;  // in a canonical order; never empty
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
  // Nothing where operator* would give an opaque factor.
  std::optional<Polynomial> multiply_out(const Polynomial& other) const;
  std::optional<Polynomial> divide_exactly(const Polynomial& divisor) const;

  // As a person would write it: `n - i + 1`.
  ExprRef to_expr(Type type = kInteger) const;

  friend Polynomial operator+(const Polynomial& left, const Polynomial& right);
  friend Polynomial operator-(const Polynomial& left, const Polynomial& right);
  friend Polynomial operator*(const Polynomial& left, const Polynomial& right);
  friend bool operator==(const Polynomial& left, const Polynomial& right);

 private:
  static Polynomial opaque(Op op, const Polynomial& left, const Polynomial& right);
  // These answer false, leaving a useless value, on overflow or excessive growth.
  bool add_term(int64_t coefficient, std::span<const ExprRef> factors);
  bool add_product(const Polynomial& other, int64_t coefficient, std::span<const ExprRef> factors);
  bool add_multiple(const ExprRef& expr, int64_t coefficient);

  std::vector<Term> terms_;
  int64_t constant_ = 0;
};

// An integer expression through Polynomial and back; any other is returned as it is.
ExprRef simplify(const ExprRef& expr);

}  // namespace fortvec::analysis
