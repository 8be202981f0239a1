#include "analysis/polynomial.hpp"

#include <algorithm>
#include <limits>

#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

using FactorSpan = std::span<const ExprRef>;

constexpr size_t kUsualTerms = 3;
constexpr size_t kMostTerms = 48;
constexpr size_t kMostFactors = 8;
constexpr int64_t kLowest = std::numeric_limits<int64_t>::min();

// The lowest value counts as an overflow, so that every coefficient can be negated.
bool add(int64_t left, int64_t right, int64_t& sum) {
  return !__builtin_add_overflow(left, right, &sum) && sum != kLowest;
}

bool multiply(int64_t left, int64_t right, int64_t& product) {
  return !__builtin_mul_overflow(left, right, &product) && product != kLowest;
}

template <class T>
int three_way(const T& left, const T& right) {
  if (left < right) return -1;
  return right < left ? 1 : 0;
}

int compare(FactorSpan left, FactorSpan right);

// Symbols are ordered by name, so that the order does not depend on addresses.
int compare(const ExprRef& left, const ExprRef& right) {
  if (left == right) return 0;
  if (!left || !right) return left ? 1 : -1;
  if (left->op != right->op) return three_way(left->op, right->op);
  if (left->op != Op::Constant && left->symbol != right->symbol) {
    const int by_name = left->symbol->name.compare(right->symbol->name);
    return by_name != 0 ? by_name : three_way(left->symbol, right->symbol);
  }
  if (left->op == Op::Variable) return 0;
  if (left->type.category != right->type.category)
    return three_way(left->type.category, right->type.category);
  if (left->type.kind != right->type.kind) return three_way(left->type.kind, right->type.kind);
  if (left->integer != right->integer) return three_way(left->integer, right->integer);
  if (left->op != Op::Constant) return compare(left->operands, right->operands);
  if (left->type.is(Category::Character)) return left->text.compare(right->text);
  if (same(left, right)) return 0;
  const int by_value =
      three_way(std::pair(left->real, left->imaginary), std::pair(right->real, right->imaginary));
  return by_value != 0 ? by_value : three_way(left.get(), right.get());
}

int compare(FactorSpan left, FactorSpan right) {
  if (left.size() != right.size()) return left.size() > right.size() ? -1 : 1;
  for (size_t i = 0; i < left.size(); ++i) {
    if (const int order = compare(left[i], right[i]); order != 0) return order;
  }
  return 0;
}

bool precedes(const ExprRef& left, const ExprRef& right) { return compare(left, right) < 0; }

bool is_scalar(const ExprRef& factor, const Symbol* scalar) {
  return factor->op == Op::Variable && factor->symbol == scalar;
}

ExprRef product_of(int64_t coefficient, FactorSpan factors, Type type) {
  ExprRef product = coefficient == 1 ? nullptr : integer_constant(coefficient, type);
  for (const ExprRef& factor : factors) {
    ExprRef converted = factor->type == type ? factor : convert(factor, type);
    product = product ? operation(Op::Multiply, type, {product, converted}) : converted;
  }
  return product;
}

std::optional<Polynomial> expand_power(const Expr& power) {
  const std::optional<int64_t> exponent = integer_value(power.operands[1]);
  if (!exponent || *exponent < 1 || *exponent > 3) return std::nullopt;
  const Polynomial base(power.operands[0]);
  std::optional<Polynomial> result = base;
  for (int64_t i = 1; result && i < *exponent; ++i) result = result->multiply_out(base);
  return result;
}

// Of an expression that is no sum; nothing if it is a factor. A product that is too large stays as it was
// written: made again from its terms, it would grow exponentially along a chain.
std::optional<Polynomial> expand(const Expr& expr) {
  if (expr.op == Op::Multiply) return Polynomial(expr.operands[0]).multiply_out(Polynomial(expr.operands[1]));
  if (expr.op == Op::Power) return expand_power(expr);
  const std::optional<int64_t> divisor =
      expr.op == Op::Divide ? integer_value(expr.operands[1]) : std::nullopt;
  return divisor ? Polynomial(expr.operands[0]).divide_exactly(*divisor) : std::nullopt;
}

bool is_widening(const Expr& conversion) {
  const Type from = conversion.operands[0]->type;
  return from.is(Category::Integer) && from.kind <= conversion.type.kind;
}

// Such as `i + 1` and `ip(i)`.
bool is_plainly_simple(const Expr& expr) {
  if (expr.op != Op::Add && expr.op != Op::Subtract) return expr.operands.empty() || expr.op == Op::Element;
  return expr.operands[0]->op == Op::Variable && integer_value(expr.operands[1]).value_or(0) > 0;
}

}  // namespace

Polynomial::Polynomial(const ExprRef& expr) {
  if (expr->type.is(Category::Integer) && add_multiple(expr, 1)) return;
  *this = Polynomial();
  add_term(1, {&expr, 1});
}

bool Polynomial::add_multiple(const ExprRef& expr, int64_t coefficient) {
  const std::vector<ExprRef>& operands = expr->operands;
  int64_t scaled = 0;
  switch (expr->op) {
    case Op::Constant: return multiply(expr->integer, coefficient, scaled) && add_term(scaled, {});
    case Op::Parentheses: return add_multiple(operands[0], coefficient);
    case Op::Negate: return add_multiple(operands[0], -coefficient);
    case Op::Add: return add_multiple(operands[0], coefficient) && add_multiple(operands[1], coefficient);
    case Op::Subtract:
      return add_multiple(operands[0], coefficient) && add_multiple(operands[1], -coefficient);
    case Op::Convert:
      if (is_widening(*expr)) return add_multiple(operands[0], coefficient);
      break;
    default:
      if (const std::optional<Polynomial> expanded = expand(*expr))
        return add_product(*expanded, coefficient, {});
  }
  return add_term(coefficient, {&expr, 1});
}

Polynomial Polynomial::of(const Symbol* scalar) { return Polynomial(variable(scalar)); }

Polynomial Polynomial::opaque(Op op, const Polynomial& left, const Polynomial& right) {
  // Built by hand, since folding would wrap.
  auto node = std::make_shared<Expr>();
  node->op = op;
  node->type = kInteger8;
  node->operands = {left.to_expr(kInteger8), right.to_expr(kInteger8)};
  measure(*node);
  Polynomial result;
  const ExprRef factor = std::move(node);
  result.add_term(1, {&factor, 1});
  return result;
}

bool Polynomial::add_term(int64_t coefficient, FactorSpan factors) {
  if (coefficient == 0) return true;
  if (factors.empty()) return add(constant_, coefficient, constant_);
  if (terms_.capacity() == 0) terms_.reserve(kUsualTerms);
  auto place = terms_.begin();
  int order = 1;
  while (place != terms_.end() && (order = compare(place->factors, factors)) < 0) ++place;
  if (place == terms_.end() || order != 0) {
    terms_.insert(place, {coefficient, Factors(factors)});
    return terms_.size() <= kMostTerms && factors.size() <= kMostFactors;
  }
  if (!add(place->coefficient, coefficient, place->coefficient)) return false;
  if (place->coefficient == 0) terms_.erase(place);
  return true;
}

bool Polynomial::add_product(const Polynomial& other, int64_t coefficient, FactorSpan factors) {
  int64_t scaled = 0;
  if (!multiply(other.constant_, coefficient, scaled) || !add_term(scaled, factors)) return false;
  std::vector<ExprRef> merged;
  for (const Term& term : other.terms_) {
    if (!factors.empty()) {
      merged.clear();
      std::merge(term.factors.begin(), term.factors.end(), factors.begin(), factors.end(),
                 std::back_inserter(merged), precedes);
    }
    if (!multiply(term.coefficient, coefficient, scaled)) return false;
    if (!add_term(scaled, factors.empty() ? FactorSpan(term.factors) : merged)) return false;
  }
  return true;
}

std::optional<int64_t> Polynomial::as_constant() const {
  if (!terms_.empty()) return std::nullopt;
  return constant_;
}

bool Polynomial::mentions(const Symbol* symbol) const {
  for (const Term& term : terms_) {
    for (const ExprRef& factor : term.factors) {
      if (factor->op == Op::Variable ? factor->symbol == symbol : fortvec::mentions(factor, symbol))
        return true;
    }
  }
  return false;
}

std::optional<Polynomial> Polynomial::coefficient_of(const Symbol* scalar) const {
  Polynomial result;
  std::vector<ExprRef> others;
  for (const Term& term : terms_) {
    others.clear();
    for (const ExprRef& factor : term.factors) {
      if (is_scalar(factor, scalar)) continue;
      if (factor->op != Op::Variable && fortvec::mentions(factor, scalar)) return std::nullopt;
      others.push_back(factor);
    }
    const size_t degree = term.factors.size() - others.size();
    if (degree > 1 || (degree == 1 && !result.add_term(term.coefficient, others))) return std::nullopt;
  }
  return result;
}

Polynomial Polynomial::substitute(const Symbol* scalar, const Polynomial& value) const {
  if (!mentions(scalar)) return *this;
  Polynomial result(constant_);
  const auto add_linear = [&](const Term& term) {
    const ExprRef& factor = term.factors.front();
    if (term.factors.size() > 1 || factor->op != Op::Variable) return false;
    return factor->symbol == scalar ? result.add_product(value, term.coefficient, {})
                                    : result.add_term(term.coefficient, term.factors);
  };
  if (std::all_of(terms_.begin(), terms_.end(), add_linear)) return result;
  result = constant_;
  for (const Term& term : terms_) {
    Polynomial product(term.coefficient);
    for (const ExprRef& factor : term.factors) {
      if (is_scalar(factor, scalar)) {
        product = product * value;
      } else if (fortvec::mentions(factor, scalar)) {
        product = product * Polynomial(fortvec::substitute(factor, scalar, value.to_expr(scalar->type)));
      } else {
        product = product * Polynomial(factor);
      }
    }
    result = result + product;
  }
  return result;
}

std::optional<Polynomial> Polynomial::multiply_out(const Polynomial& other) const {
  Polynomial product;
  if (!product.add_product(*this, other.constant_, {})) return std::nullopt;
  for (const Term& term : other.terms_) {
    if (!product.add_product(*this, term.coefficient, term.factors)) return std::nullopt;
  }
  return product;
}

// Long division by the leading term, which is the first: terms are sorted by falling degree.
std::optional<Polynomial> Polynomial::divide_exactly(const Polynomial& divisor) const {
  if (divisor.is_zero() || constant_ == kLowest) return std::nullopt;
  const auto leading = [](const Polynomial& p) {
    return p.terms_.empty() ? Term{p.constant_, Factors({})} : p.terms_[0];
  };
  const Term by = leading(divisor);
  Polynomial quotient;
  Polynomial rest = *this;
  while (!rest.is_zero()) {
    const Term next = leading(rest);
    std::vector<ExprRef> factors;
    std::set_difference(next.factors.begin(), next.factors.end(), by.factors.begin(), by.factors.end(),
                        std::back_inserter(factors), precedes);
    if (factors.size() + by.factors.size() != next.factors.size()) return std::nullopt;
    if (next.coefficient % by.coefficient != 0) return std::nullopt;
    const int64_t times = next.coefficient / by.coefficient;
    if (!quotient.add_term(times, factors) || !rest.add_product(divisor, -times, factors))
      return std::nullopt;
  }
  return quotient;
}

ExprRef Polynomial::to_expr(Type type) const {
  // Addresses are worked out in 64 bits, where a number that had wrapped round would not come right again.
  // A negative number is subtracted, so its magnitude must fit too.
  const auto fits = [&](int64_t number) {
    return type.kind == 8 ||
           (wrap_integer(number, type.kind) == number && wrap_integer(-number, type.kind) == -number);
  };
  if (!terms_.empty() && !(fits(constant_) && std::ranges::all_of(terms_, fits, &Term::coefficient)))
    return convert(to_expr(kInteger8), type);
  if (terms_.empty() || constant_ == kLowest) {
    Polynomial rest = *this;
    rest.constant_ = 0;
    ExprRef constant = integer_constant(constant_, type);
    return terms_.empty() ? constant : operation(Op::Add, type, {rest.to_expr(type), constant});
  }
  ExprRef sum;
  const auto append = [&](bool negative, const ExprRef& part) {
    if (sum) {
      sum = operation(negative ? Op::Subtract : Op::Add, type, {sum, part});
    } else {
      sum = negative ? operation(Op::Negate, type, {part}) : part;
    }
  };
  for (const Term& term : terms_) {
    if (term.coefficient > 0) append(false, product_of(term.coefficient, term.factors, type));
  }
  const bool constant_first = !sum && constant_ > 0;
  if (constant_first) sum = integer_constant(constant_, type);
  for (const Term& term : terms_) {
    if (term.coefficient < 0) append(true, product_of(-term.coefficient, term.factors, type));
  }
  if (!constant_first && constant_ != 0) append(constant_ < 0, integer_constant(std::abs(constant_), type));
  return sum;
}

Polynomial operator+(const Polynomial& left, const Polynomial& right) {
  Polynomial sum = left;
  if (!sum.add_product(right, 1, {})) return Polynomial::opaque(Op::Add, left, right);
  return sum;
}

Polynomial operator-(const Polynomial& left, const Polynomial& right) {
  Polynomial difference = left;
  if (!difference.add_product(right, -1, {})) return Polynomial::opaque(Op::Subtract, left, right);
  return difference;
}

Polynomial operator*(const Polynomial& left, const Polynomial& right) {
  std::optional<Polynomial> product = left.multiply_out(right);
  return product ? std::move(*product) : Polynomial::opaque(Op::Multiply, left, right);
}

bool operator==(const Polynomial& left, const Polynomial& right) {
  const auto alike = [](const Polynomial::Term& a, const Polynomial::Term& b) {
    return a.coefficient == b.coefficient && compare(a.factors, b.factors) == 0;
  };
  return left.constant_ == right.constant_ &&
         std::equal(left.terms_.begin(), left.terms_.end(), right.terms_.begin(), right.terms_.end(), alike);
}

ExprRef simplify(const ExprRef& expr) {
  if (!expr || !expr->type.is(Category::Integer) || is_plainly_simple(*expr) || expr->rank != 0) return expr;
  // Two calls that look alike need not give the same value.
  const auto is_call = [](const Expr& node) { return node.op == Op::Call || node.op == Op::StatementCall; };
  if (any_node(expr, is_call)) return expr;
  return Polynomial(expr).to_expr(expr->type);
}

}  // namespace fortvec::analysis
