#include "analysis/normalize/facts.hpp"

#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr size_t kMostFacts = 32;
constexpr int kLargestValue = 40;  // nodes
constexpr int kProofDepth = 3;

int64_t coefficient_like(const Polynomial& polynomial, const Polynomial::Term& wanted) {
  for (const Polynomial::Term& term : polynomial.terms()) {
    if (std::equal(term.factors.begin(), term.factors.end(), wanted.factors.begin(), wanted.factors.end(),
                   same)) {
      return term.coefficient;
    }
  }
  return 0;
}

// Cancels the leading term against a multiple of something known not to be negative, and goes on with the
// rest.
bool follows(const Polynomial& value, const std::vector<Polynomial>& nonnegative, int depth) {
  if (value.terms().empty()) return value.constant_term() >= 0;
  if (depth == 0) return false;
  const Polynomial::Term& leading = value.terms().front();
  return std::any_of(nonnegative.begin(), nonnegative.end(), [&](const Polynomial& known) {
    const int64_t coefficient = coefficient_like(known, leading);
    if (coefficient == 0 || leading.coefficient % coefficient != 0) return false;
    const int64_t times = leading.coefficient / coefficient;
    return times > 0 && follows(value - known * times, nonnegative, depth - 1);
  });
}

bool shares_variable(const ExprRef& expr, const Polynomial& value) {
  return any_node(expr,
                  [&](const Expr& node) { return node.op == Op::Variable && value.mentions(node.symbol); });
}

}  // namespace

void Facts::add(Fact fact) {
  if (facts_.size() == kMostFacts) facts_.erase(facts_.begin());
  facts_.push_back(std::move(fact));
}

void Facts::assume(const ExprRef& condition, bool truth) {
  const std::vector<ExprRef>& operands = condition->operands;
  if (condition->op == Op::Parentheses) return assume(operands[0], truth);
  if (condition->op == Op::Not) return assume(operands[0], !truth);
  if (condition->op == (truth ? Op::And : Op::Or)) {
    for (const ExprRef& operand : operands) assume(operand, truth);
  } else if (is_comparison(condition->op) && is_plain(operands[0]) && is_plain(operands[1])) {
    const Op relation = truth ? condition->op : negation(condition)->op;
    const bool is_value =
        relation == Op::Equal && operands[0]->op == Op::Variable && integer_value(operands[1]);
    add({relation, operands[0], operands[1], is_value});
  }
}

void Facts::forget(const Writes& writes) {
  if (writes.empty()) return;
  std::erase_if(facts_,
                [&](const Fact& fact) { return writes.changes(fact.left) || writes.changes(fact.right); });
}

void Facts::advance(const Stmt& stmt, const Writes& writes) {
  const Symbol* scalar = assigned_scalar(stmt);
  if (!is_integer_scalar(scalar) || !is_plain(stmt.as<Assign>()->value)) return forget(writes);
  const Assign& assign = *stmt.as<Assign>();
  ExprRef value = rewrite(assign.value, [&](const ExprRef& node) -> ExprRef {
    ExprRef known = node->op == Op::Variable ? value_of(node->symbol) : nullptr;
    return known && (node->symbol == scalar || known->op == Op::Constant) ? known : nullptr;
  });
  forget(writes);
  if (!writes.changes(value) && count_nodes(value) <= kLargestValue) {
    add({Op::Equal, assign.target, std::move(value), true});
  }
}

void Facts::advance(const Stmt& stmt) {
  if (is_exit(stmt)) return assume(stmt.as<If>()->condition, false);
  advance(stmt, Writes(stmt));
}

Facts Facts::inside(const Do& loop, const Writes& writes) const {
  Facts body = *this;
  body.forget(writes);
  const int64_t step = integer_value(loop.step).value_or(0);
  if (step == 0 || !is_integer_scalar(loop.index)) return body;
  const ExprRef index = variable(loop.index);
  const Op onward = step > 0 ? Op::GreaterEqual : Op::LessEqual;
  if (is_plain(loop.first) && !writes.changes(loop.first)) body.add({onward, index, loop.first});
  if (is_plain(loop.last) && !writes.changes(loop.last)) body.add({onward, loop.last, index});
  return body;
}

void Facts::rename(const Symbol* scalar, const Symbol* copy) {
  const ExprRef replacement = variable(copy);
  for (Fact& fact : facts_) {
    fact.left = substitute(fact.left, scalar, replacement);
    fact.right = substitute(fact.right, scalar, replacement);
  }
}

void Facts::meet(const Facts& other) {
  std::erase_if(facts_, [&](const Fact& fact) {
    return std::none_of(other.facts_.begin(), other.facts_.end(), [&](const Fact& theirs) {
      return fact.relation == theirs.relation && same(fact.left, theirs.left) &&
             same(fact.right, theirs.right);
    });
  });
}

ExprRef Facts::equal_to(const Symbol* scalar) const {
  for (const Fact& fact : facts_) {
    if (fact.relation == Op::Equal && fact.left->op == Op::Variable && fact.left->symbol == scalar)
      return fact.right;
  }
  return nullptr;
}

ExprRef Facts::value_of(const Symbol* scalar) const {
  for (auto fact = facts_.rbegin(); fact != facts_.rend(); ++fact) {
    if (fact->is_value && fact->left->symbol == scalar) return fact->right;
  }
  return nullptr;
}

void Facts::withhold_values(const std::function<bool(const Symbol*, const ExprRef&)>& keep) {
  for (Fact& fact : facts_) fact.is_value = fact.is_value && keep(fact.left->symbol, fact.right);
}

bool Facts::proves_nonnegative(const Polynomial& value) const {
  if (value.terms().empty()) return value.constant_term() >= 0;
  const auto is_relevant = [&](const Fact& fact) {
    return fact.relation != Op::NotEqual &&
           (shares_variable(fact.left, value) || shares_variable(fact.right, value));
  };
  if (std::none_of(facts_.begin(), facts_.end(), is_relevant)) return false;
  std::vector<Polynomial> nonnegative;
  for (const Fact& fact : facts_) {
    if (fact.relation == Op::NotEqual) continue;
    const Polynomial excess = Polynomial(fact.left) - Polynomial(fact.right);
    const int64_t margin = fact.relation == Op::Less || fact.relation == Op::Greater ? 1 : 0;
    if (fact.relation != Op::Less && fact.relation != Op::LessEqual) nonnegative.push_back(excess - margin);
    if (fact.relation != Op::Greater && fact.relation != Op::GreaterEqual)
      nonnegative.push_back(-margin - excess);
  }
  return follows(value, nonnegative, kProofDepth);
}

int Facts::sign_of(const Polynomial& value) const {
  if (proves_nonnegative(value)) return 1;
  return proves_nonnegative(0 - value) ? -1 : 0;
}

std::vector<ExprRef> Facts::conditions() const {
  std::vector<ExprRef> conditions;
  conditions.reserve(facts_.size());
  for (const Fact& fact : facts_) conditions.push_back(binary(fact.relation, fact.left, fact.right));
  return conditions;
}

}  // namespace fortvec::analysis::normalize
