#include "analysis/dependence/surroundings.hpp"

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::dependence {
namespace {

bool compares_integers(const Expr& expr) {
  return is_comparison(expr.op) && expr.operands[0]->type.is(Category::Integer);
}

void learn_comparison(const Expr& comparison, Facts& facts) {
  const Polynomial excess = Polynomial(comparison.operands[0]) - Polynomial(comparison.operands[1]);
  switch (comparison.op) {
    case Op::Greater: facts.nonnegative.push_back(excess - 1); break;
    case Op::GreaterEqual: facts.nonnegative.push_back(excess); break;
    case Op::Less: facts.nonnegative.push_back(Polynomial(-1) - excess); break;
    case Op::LessEqual: facts.nonnegative.push_back(Polynomial(0) - excess); break;
    case Op::NotEqual: facts.nonzero.push_back(excess); break;
    default: facts.nonnegative.insert(facts.nonnegative.end(), {excess, Polynomial(0) - excess});
  }
}

void learn(const ExprRef& condition, bool truth, Facts& facts) {
  if (condition->op == Op::Parentheses || condition->op == Op::Not) {
    learn(condition->operands[0], truth == (condition->op == Op::Parentheses), facts);
  } else if (condition->op == (truth ? Op::And : Op::Or)) {
    for (const ExprRef& operand : condition->operands) learn(operand, truth, facts);
  } else if (compares_integers(*condition)) {
    const ExprRef holding = truth ? condition : negation(condition);
    if (compares_integers(*holding)) learn_comparison(*holding, facts);
  }
}

void learn_bounds(const Do& loop, Facts& facts) {
  const std::optional<int64_t> step = integer_value(loop.step);
  if (!step) {
    facts.nonzero.emplace_back(loop.step);
    return;
  }
  const Polynomial index = Polynomial::of(loop.index);
  const ExprRef& low = *step > 0 ? loop.first : loop.last;
  const ExprRef& high = *step > 0 ? loop.last : loop.first;
  if (!mentions(low, loop.index)) facts.nonnegative.push_back(index - Polynomial(low));
  if (!mentions(high, loop.index)) facts.nonnegative.push_back(Polynomial(high) - index);
}

void forget_changed(const Stores& stores, Facts& facts) {
  const auto changed = [&](const Polynomial& fact) { return stores.changes(fact); };
  std::erase_if(facts.nonnegative, changed);
  std::erase_if(facts.nonzero, changed);
}

}  // namespace

bool tests_index(const ExprRef& condition, const Stores& stores) {
  return any_node(condition, [&](const Expr& node) {
    if (node.op == Op::Variable && node.symbol->generated && node.type.is(Category::Logical)) return true;
    return compares_integers(node) && (stores.changes(node.operands[0]) || stores.changes(node.operands[1]));
  });
}

std::vector<const Do*> Surroundings::loops() const {
  std::vector<const Do*> found;
  for (const Surroundings* link = this; link != nullptr; link = link->outer_) {
    if (link->loop_ != nullptr) found.insert(found.begin(), link->loop_);
  }
  return found;
}

bool Surroundings::under_index_test() const {
  for (const Surroundings* link = this; link != nullptr; link = link->outer_) {
    if (link->test_ != nullptr && tests_index(link->test_->condition, nest_)) return true;
  }
  return false;
}

Facts Surroundings::own_facts() const {
  Facts facts;
  if (loop_ != nullptr) {
    learn_bounds(*loop_, facts);
    forget_changed(Stores(loop_->body), facts);
  } else if (test_ != nullptr) {
    learn(test_->condition, truth_, facts);
    forget_changed(Stores(truth_ ? test_->then_block : test_->else_block), facts);
  } else {
    for (const ExprRef& condition : *known_) learn(condition, true, facts);
    forget_changed(nest_, facts);
  }
  return facts;
}

const Facts& Surroundings::facts() const {
  if (facts_) return *facts_;
  facts_ = own_facts();
  if (outer_ != nullptr) {
    const Facts& outer = outer_->facts();
    facts_->nonnegative.insert(facts_->nonnegative.end(), outer.nonnegative.begin(), outer.nonnegative.end());
    facts_->nonzero.insert(facts_->nonzero.end(), outer.nonzero.begin(), outer.nonzero.end());
  }
  return *facts_;
}

}  // namespace fortvec::analysis::dependence
