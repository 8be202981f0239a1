// Polynomials as linear forms: each product of factors is one unknown.
//
// A test compares two moments in one run of a loop. A factor that the loop may change is a different unknown
// at the two; any other is one unknown, so it cancels where it can and is bounded by what is known of it.
#pragma once

#include <optional>
#include <vector>

#include "analysis/dependence/linear_system.hpp"
#include "analysis/dependence/surroundings.hpp"

namespace fortvec::analysis::dependence {

class Symbolic {
 public:
  // A product of up to four factors. A single factor is a Product too.
  using Product = uint64_t;

  // The solver's budget grows with the number of accesses to be tested.
  Symbolic(const Stores& varying, const Surroundings& around, size_t accesses = 0);

  // At the first moment. Nothing if the numbers or the degree are too large.
  std::optional<Form> form_of(const Polynomial& value);
  Product unknown_of(const ExprRef& factor);
  Polynomial polynomial_of(const Form& form) const;

  static Product second(Product product);
  static Form second(const Form& form);
  static bool varies(Product product);
  static bool is_product(Product product);
  static bool is_second(Product product);
  static std::vector<Product> factors_of(Product product);
  // Nothing if the factor is not in it; 0 stands for the empty product.
  static std::optional<Product> without(Product product, Product factor);

  // Takes in the surrounding facts and what MIN, MAX, MOD, ABS, IAND and division imply.
  bool may_be_solvable(LinearSystem system);
  // From then on the answer is always "maybe".
  bool is_exhausted() const { return budget_ <= 0; }
  // Needs a form that is not a constant.
  bool is_nonzero(const Form& form);

 private:
  struct Factor {
    ExprRef expr;
    Product unknown = 0;
    std::optional<std::vector<Form>> bounds;
  };

  std::vector<Form> implied_bounds(Product factor);
  void add_related_facts(LinearSystem& system, std::vector<Product>& unknowns);
  bool round_quotients(LinearSystem& system, const std::vector<Product>& unknowns);
  void load_facts();

  const Stores& varying_;
  const Surroundings& around_;
  int64_t budget_;
  std::vector<Factor> factors_;
  std::optional<std::vector<Form>> nonnegative_;
  std::vector<Form> nonzero_;
};

// Whether `value >= 0` follows from the surroundings.
bool proves_nonnegative(const Surroundings& around, const Polynomial& value);

}  // namespace fortvec::analysis::dependence
