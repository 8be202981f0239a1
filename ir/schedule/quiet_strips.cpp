#include "ir/schedule/quiet_strips.hpp"

#include "analysis/dependence/stores.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/eligibility.hpp"
#include "ir/schedule/sieves.hpp"

namespace fortvec::schedule {
namespace {

constexpr int kMostTestsForFinds = 6;

// Follows the ways through an iteration, up to the first statement that does something.
class QuietWays {
 public:
  QuietWays(const Do& loop, size_t setup) : loop_(loop), stores_(loop.body) {
    for (const Stmt& stmt : std::span(loop.body).first(setup)) {
      const Assign& assign = *stmt.as<Assign>();
      if (mentions_any(assign.value, varying_)) varying_.push_back(assign.target->symbol);
      set_afresh_.push_back(assign.target->symbol);
    }
  }

  // Of an iteration that does something; null if that cannot be said, or need not be rare.
  ExprRef condition() {
    const Way way = follow({std::span(loop_.body).subspan(set_afresh_.size())});
    return way.is_rare && tests_ <= kMostTestsForFinds ? way.acts : nullptr;
  }

 private:
  using Rest = std::vector<std::span<const Stmt>>;  // of the enclosing blocks, the innermost last

  struct Way {
    ExprRef acts = logical_constant(true);
    bool is_rare = false;
  };

  Way follow(Rest rest) {
    std::optional<LabelId> wanted;
    while (!rest.empty() && tests_ <= kMostTestsForFinds) {
      if (rest.back().empty()) {
        rest.pop_back();
        continue;
      }
      const Stmt& stmt = rest.back().front();
      rest.back() = rest.back().subspan(1);
      if (const Label* label = stmt.as<Label>(); label != nullptr && wanted == label->id) wanted.reset();
      if (wanted || stmt.is<Label>()) continue;
      if (const GoTo* jump = stmt.as<GoTo>()) {
        wanted = jump->target;
      } else if (const Recurrence* cycle = stmt.as<Recurrence>()) {
        rest.emplace_back(cycle->body);
      } else {
        return stmt.is<If>() ? part(*stmt.as<If>(), rest) : Way{};
      }
    }
    return wanted ? Way{} : Way{logical_constant(false), true};
  }

  Way part(const If& branch, const Rest& rest) {
    ++tests_;
    const auto through = [&](const Block& arm) {
      Rest inside = rest;
      inside.emplace_back(arm);
      return follow(std::move(inside));
    };
    Way yes = through(branch.then_block);
    const Way no = through(branch.else_block);
    if (same(yes.acts, no.acts)) return yes;
    const ExprRef& test = branch.condition;
    const bool is_rare = (yes.is_rare && no.is_rare) || ((yes.is_rare || no.is_rare) && tests_bar(test));
    if (logical_value(yes.acts) == true) return {binary(Op::Or, test, no.acts), is_rare};
    if (logical_value(no.acts) == true) return {binary(Op::Or, negation(test), yes.acts), is_rare};
    const auto both = [](const ExprRef& left, const ExprRef& right) {
      return logical_value(right) == false ? right : binary(Op::And, left, right);
    };
    return {binary(Op::Or, both(test, yes.acts), both(negation(test), no.acts)), is_rare};
  }

  // Whether it compares something of the iteration with a fixed place that the loop sets.
  bool tests_bar(const ExprRef& test) const {
    const auto is_bar = [&](const ExprRef& side) {
      return !mentions_any(side, varying_) && any_node(side, [&](const Expr& node) {
        return (node.op == Op::Variable || node.op == Op::Element) && stores_.changes(node.symbol) &&
               !contains(set_afresh_, node.symbol);
      });
    };
    return any_node(test, [&](const Expr& node) {
      if (!is_comparison(node.op) || node.op == Op::Equal || node.op == Op::NotEqual) return false;
      const ExprRef& left = node.operands[0];
      const ExprRef& right = node.operands[1];
      return (is_bar(left) && mentions_any(right, varying_)) ||
             (is_bar(right) && mentions_any(left, varying_));
    });
  }

  const Do& loop_;
  analysis::dependence::Stores stores_;
  Symbols varying_{loop_.index};
  Symbols set_afresh_;
  int tests_ = 0;
};

// How many statements at the start of the body set a scalar without a value from an earlier iteration.
size_t length_of_setup(const Block& body) {
  const Block leading(body.begin(), std::ranges::find_if_not(body, sets_own_scalar));
  Symbols unset = assigned_scalars(leading);
  for (size_t at = 0; at < leading.size(); ++at) {
    const Assign& assign = *leading[at].as<Assign>();
    if (mentions_any(assign.value, unset)) return 0;
    std::erase(unset, assign.target->symbol);
  }
  return leading.size();
}

// Whether the test loads only elements that every iteration does, and that no find moves or changes.
bool loads_surely(const Do& test, const Do& loop, size_t setup) {
  const auto first_test = std::ranges::find_if_not(std::span(loop.body).subspan(setup), &Stmt::is<Label>);
  Block sure(loop.body.begin(), loop.body.begin() + static_cast<ptrdiff_t>(setup));
  const Stmt& opening =
      first_test->is<Recurrence>() ? first_test->as<Recurrence>()->body.front() : *first_test;
  if (opening.is<If>()) sure.push_back({opening.location, If{opening.as<If>()->condition}});
  const std::vector<ElementUse> loaded = element_uses(sure);
  const Symbols varying = varying_scalars(test);
  const analysis::dependence::Stores stores(loop.body);
  return std::ranges::all_of(element_uses(test.body), [&](const ElementUse& use) {
    const auto is_moved = [&](const ExprRef& subscript) {
      return stores.changes(subscript) || has_element(subscript);
    };
    return std::ranges::any_of(loaded,
                               [&](const ElementUse& other) { return same(other.element, use.element); }) &&
           (!mentions_any(use.element, varying) ||
            (!stores.changes(use.element->symbol) && std::ranges::none_of(use.element->operands, is_moved)));
  });
}

}  // namespace

std::optional<Do> test_for_finds(const Do& loop, const ir::LowerOptions& options) {
  if (!may_be_tested_ahead(loop, options)) return {};
  const size_t setup = length_of_setup(loop.body);
  const ExprRef finds = QuietWays(loop, setup).condition();
  if (!finds || logical_value(finds)) return {};
  Do test = test_loop(loop, std::span(loop.body).first(setup), finds);
  const bool has_slow_part =
      any_node_in(test.body, [](const Expr& node) { return is_library_call(node) && node.op != Op::Abs; });
  if (has_slow_part || !loads_surely(test, loop, setup) ||
      !obstacle_to_lanes(test, options.target, options.fast_math).empty())
    return {};
  test.vector->shape.lanes = lanes_for(test, options.target);
  return test;
}

}  // namespace fortvec::schedule
