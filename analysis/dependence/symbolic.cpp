#include "analysis/dependence/symbolic.hpp"

#include <algorithm>
#include <cstdlib>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::dependence {
namespace {

using Product = Symbolic::Product;

// A factor takes 16 bits of a Product: its number from 1, then whether it varies, then which moment.
constexpr int kFactorBits = 16;
constexpr Product kFactorMask = 0xffff;
constexpr Product kVaryingBits = 0x0002000200020002;
constexpr Product kSecondBits = 0x0001000100010001;
constexpr size_t kMostFactors = 4000;
constexpr size_t kMostDegree = 4;
constexpr size_t kMostUnknowns = 28;
constexpr int64_t kLargest = int64_t{1} << 40;

// A system costs the square of its number of inequalities.
constexpr int64_t kBudget = 200000;
constexpr int64_t kBudgetForEachAccess = 1000;

size_t number_of(Product factor) { return (factor >> 2) - 1; }
bool is_small(int64_t value) { return value > -kLargest && value < kLargest; }

int64_t positive_operand(const Expr& expr) {
  const int64_t value = expr.operands.size() == 2 ? integer_value(expr.operands[1]).value_or(0) : 0;
  return value > 0 && is_small(value) ? value : 0;
}

// A loop's count is divided out in 64 bits, and fits the kind of its index.
bool is_wide_count(const Expr& conversion) {
  const Expr& quotient = *conversion.operands[0];
  return conversion.type == kInteger && conversion.spelling.empty() && quotient.type == kInteger8 &&
         quotient.op == Op::Divide;
}

// Polynomials that are never negative, given only what the factor computes.
std::vector<Polynomial> bounds_of(const ExprRef& factor) {
  if (factor->op == Op::Variable || factor->op == Op::Element) return {};
  const Polynomial self(factor);
  const int64_t by = positive_operand(*factor);
  std::vector<Polynomial> bounds;
  if (factor->op == Op::Min || factor->op == Op::Max) {
    for (const ExprRef& operand : factor->operands) {
      bounds.push_back((self - Polynomial(operand)) * (factor->op == Op::Max ? 1 : -1));
    }
  } else if (factor->op == Op::Abs || factor->op == Op::Size) {
    bounds = {self};
  } else if (factor->op == Op::Convert && is_wide_count(*factor)) {
    const Polynomial excess = self - Polynomial(factor->operands[0]);
    bounds = {excess, Polynomial(0) - excess};
  } else if (by > 0 && factor->op == Op::Divide) {
    const Polynomial remainder = Polynomial(factor->operands[0]) - self * by;
    bounds = {remainder + (by - 1), Polynomial(by - 1) - remainder};
  } else if (by > 0 && (factor->op == Op::Mod || factor->op == Op::Modulo)) {
    bounds = {self + (factor->op == Op::Mod ? by - 1 : 0), Polynomial(by - 1) - self};
  } else if (by > 0 && factor->op == Op::BitAnd) {
    bounds = {self, Polynomial(by) - self};
  }
  return bounds;
}

void note_unknowns(const Form& form, std::vector<Product>& unknowns) {
  for (const Form::Term& term : form.terms) {
    if (std::find(unknowns.begin(), unknowns.end(), term.unknown) == unknowns.end()) {
      unknowns.push_back(term.unknown);
    }
  }
}

}  // namespace

Symbolic::Symbolic(const Stores& varying, const Surroundings& around, size_t accesses)
    : varying_(varying),
      around_(around),
      budget_(kBudget + kBudgetForEachAccess * static_cast<int64_t>(accesses)) {}

Product Symbolic::unknown_of(const ExprRef& factor) {
  for (const Factor& known : factors_) {
    if (known.expr->symbol == factor->symbol && same(known.expr, factor)) return known.unknown;
  }
  const Product unknown = (factors_.size() + 1) << 2 | (varying_.changes(factor) ? 2 : 0);
  factors_.push_back({factor, unknown, {}});
  return unknown;
}

std::optional<Form> Symbolic::form_of(const Polynomial& value) {
  Form form{{}, value.constant_term()};
  if (!is_small(form.constant) || factors_.size() > kMostFactors) return std::nullopt;
  for (const Polynomial::Term& term : value.terms()) {
    if (!is_small(term.coefficient) || term.factors.size() > kMostDegree) return std::nullopt;
    Product product = 0;
    for (const ExprRef& factor : term.factors) product = product << kFactorBits | unknown_of(factor);
    form.add(product, term.coefficient);
  }
  return form;
}

Polynomial Symbolic::polynomial_of(const Form& form) const {
  Polynomial sum(form.constant);
  for (const Form::Term& term : form.terms) {
    Polynomial product(term.coefficient);
    for (const Product factor : factors_of(term.unknown)) {
      product = product * Polynomial(factors_[number_of(factor)].expr);
    }
    sum = sum + product;
  }
  return sum;
}

Product Symbolic::second(Product product) { return product | (product & kVaryingBits) >> 1; }

Form Symbolic::second(const Form& form) {
  Form later{{}, form.constant};
  later.terms.reserve(form.terms.size());
  for (const Form::Term& term : form.terms) later.add(second(term.unknown), term.coefficient);
  return later;
}

bool Symbolic::varies(Product product) { return (product & kVaryingBits) != 0; }
bool Symbolic::is_product(Product product) { return product > kFactorMask; }
bool Symbolic::is_second(Product product) { return (product & kSecondBits) != 0; }

std::vector<Product> Symbolic::factors_of(Product product) {
  std::vector<Product> factors;
  for (; product != 0; product >>= kFactorBits) factors.insert(factors.begin(), product & kFactorMask);
  return factors;
}

std::optional<Product> Symbolic::without(Product product, Product factor) {
  Product rest = 0;
  bool found = false;
  for (const Product each : factors_of(product)) {
    if (each == factor && !found) {
      found = true;
    } else {
      rest = rest << kFactorBits | each;
    }
  }
  return found ? std::optional(rest) : std::nullopt;
}

void Symbolic::load_facts() {
  if (nonnegative_) return;
  nonnegative_.emplace();
  const auto load = [&](const std::vector<Polynomial>& facts, std::vector<Form>& forms) {
    for (const Polynomial& fact : facts) {
      if (varying_.changes(fact)) continue;
      if (std::optional<Form> form = form_of(fact)) forms.push_back(std::move(*form));
    }
  };
  load(around_.facts().nonnegative, *nonnegative_);
  load(around_.facts().nonzero, nonzero_);
}

std::vector<Form> Symbolic::implied_bounds(Product factor) {
  const size_t number = number_of(factor);
  if (!factors_[number].bounds) {
    std::vector<Form> bounds;
    for (const Polynomial& bound : bounds_of(factors_[number].expr)) {
      if (std::optional<Form> form = form_of(bound)) bounds.push_back(std::move(*form));
    }
    factors_[number].bounds = std::move(bounds);
  }
  std::vector<Form> bounds = *factors_[number].bounds;
  if (is_second(factor)) {
    for (Form& bound : bounds) bound = second(bound);
  }
  return bounds;
}

void Symbolic::add_related_facts(LinearSystem& system, std::vector<Product>& unknowns) {
  std::vector<bool> taken(nonnegative_->size());
  const auto take = [&](Form fact) {
    note_unknowns(fact, unknowns);
    system.nonnegative.push_back(std::move(fact));
  };
  for (size_t next = 0; next < unknowns.size() && next < kMostUnknowns; ++next) {
    const Product unknown = unknowns[next];
    if (!is_product(unknown)) {
      for (Form& bound : implied_bounds(unknown)) take(std::move(bound));
    }
    for (size_t i = 0; i < taken.size(); ++i) {
      if (taken[i] || (*nonnegative_)[i].coefficient_of(unknown) == 0) continue;
      taken[i] = true;
      take((*nonnegative_)[i]);
    }
  }
}

// Division rounds towards zero, so a quotient is a floor only once its dividend is known not to be negative.
bool Symbolic::round_quotients(LinearSystem& system, const std::vector<Product>& unknowns) {
  bool rounded = false;
  for (const Product unknown : unknowns) {
    if (is_product(unknown)) continue;
    const ExprRef quotient = factors_[number_of(unknown)].expr;
    if (quotient->op != Op::Divide || positive_operand(*quotient) == 0) continue;
    std::optional<Form> dividend = form_of(Polynomial(quotient->operands[0]));
    if (!dividend) continue;
    if (is_second(unknown)) dividend = second(*dividend);
    system.nonnegative.push_back(dividend->negated().plus(-1));
    const bool may_be_negative = dependence::may_be_solvable(system);
    system.nonnegative.pop_back();
    if (may_be_negative) continue;
    dividend->add(unknown, -positive_operand(*quotient));
    system.nonnegative.push_back(std::move(*dividend));
    rounded = true;
  }
  return rounded;
}

bool Symbolic::may_be_solvable(LinearSystem system) {
  if (is_exhausted()) return true;
  load_facts();
  std::vector<Product> unknowns;
  for (const Form& form : system.zero) note_unknowns(form, unknowns);
  for (const Form& form : system.nonnegative) note_unknowns(form, unknowns);
  add_related_facts(system, unknowns);
  budget_ -= std::ssize(system.nonnegative) * std::ssize(system.nonnegative);
  if (!dependence::may_be_solvable(system)) return false;
  return !round_quotients(system, unknowns) || dependence::may_be_solvable(system);
}

bool Symbolic::is_nonzero(const Form& form) {
  load_facts();
  const Form opposite = form.negated();
  const auto says_so = [&](const Form& fact) { return fact == form || fact == opposite; };
  const auto bounds_it = [&](const Form& fact) { return fact.coefficient_of(form.terms[0].unknown) != 0; };
  if (std::any_of(nonzero_.begin(), nonzero_.end(), says_so)) return true;
  return std::any_of(nonnegative_->begin(), nonnegative_->end(), bounds_it) && !may_be_solvable({{form}, {}});
}

bool proves_nonnegative(const Surroundings& around, const Polynomial& value) {
  if (const std::optional<int64_t> constant = value.as_constant()) return *constant >= 0;
  const Stores nothing;
  Symbolic symbolic(nothing, around);
  const std::optional<Form> form = symbolic.form_of(value);
  return form && !symbolic.may_be_solvable({{}, {form->negated().plus(-1)}});
}

}  // namespace fortvec::analysis::dependence
