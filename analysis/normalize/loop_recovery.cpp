#include "analysis/normalize/loop_recovery.hpp"

#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kMostRepeated = 60;  // statements before the test, which run once more after the loop

// `IF (counter relation bound)` leaves the loop.
struct CountedExit {
  const Symbol* counter = nullptr;
  Op relation = Op::Greater;
  Polynomial bound;
  Polynomial step;
  Polynomial lead;   // what the iteration adds to the counter before the test
  Polynomial limit;  // what the source compares with; `bound` is this, less what it adds to the counter
};

void add_alternatives(const ExprRef& condition, std::vector<ExprRef>& alternatives) {
  const ExprRef bare = without_parentheses(condition);
  const ExprRef denied = bare->op == Op::Not ? without_parentheses(bare->operands[0]) : nullptr;
  if (bare->op == Op::Or) {
    for (const ExprRef& operand : bare->operands) add_alternatives(operand, alternatives);
  } else if (denied && denied->op == Op::And) {
    for (const ExprRef& operand : denied->operands) add_alternatives(negation(operand), alternatives);
  } else {
    alternatives.push_back(denied ? negation(denied) : bare);
  }
}

class Recovery {
 public:
  Recovery(const Block& body, Location location, Normalization& normalization)
      : body_(body), location_(location), normalization_(normalization), writes_(body), iteration_(body) {}

  std::optional<Block> run() const {
    for (size_t at = 0; at < body_.size(); ++at) {
      if (!is_exit(body_[at])) continue;
      std::vector<ExprRef> alternatives;
      add_alternatives(body_[at].as<If>()->condition, alternatives);
      for (size_t chosen = 0; chosen < alternatives.size(); ++chosen) {
        const std::optional<CountedExit> exit = match(alternatives[chosen], at);
        if (!exit) continue;
        if (std::optional<Block> loop = count(*exit, at, without(alternatives, chosen))) return loop;
      }
    }
    return normalization_.options.for_printing ? std::nullopt : count_without_bound();
  }

 private:
  static ExprRef without(const std::vector<ExprRef>& alternatives, size_t chosen) {
    ExprRef rest;
    for (size_t i = 0; i < alternatives.size(); ++i) {
      if (i != chosen) rest = rest ? binary(Op::Or, rest, alternatives[i]) : alternatives[i];
    }
    return rest;
  }

  std::optional<Polynomial> invariant_increment(const Iteration& iteration, const Symbol* scalar) const {
    std::optional<Polynomial> increment = iteration.increment_of(scalar);
    return increment && !changes(writes_, *increment) ? increment : std::nullopt;
  }

  std::optional<CountedExit> match(const ExprRef& test, size_t at) const {
    if (!is_comparison(test->op) || !test->operands[0]->type.is(Category::Integer)) return {};
    // A DO finds its bound before anything else runs.
    if (at != 0 && !(is_plain(test->operands[0]) && is_plain(test->operands[1]))) return {};
    const Polynomial excess = Polynomial(test->operands[0]) - Polynomial(test->operands[1]);
    for (const auto& [counter, value] : iteration_.values()) {
      const std::optional<Polynomial> coefficient = excess.coefficient_of(counter);
      const int64_t sign = coefficient ? coefficient->as_constant().value_or(0) : 0;
      if (std::abs(sign) != 1 || counter->type != test->operands[0]->type) continue;
      const Polynomial bound = Polynomial::of(counter) - excess * sign;
      const std::optional<Polynomial> step = invariant_increment(iteration_, counter);
      const std::optional<Polynomial> lead =
          invariant_increment(Iteration(std::span(body_).first(at)), counter);
      if (!step || !lead || changes(writes_, bound)) continue;
      const Polynomial limit(test->operands[mentions(test->operands[0], counter) ? 1 : 0]);
      return CountedExit{counter, sign > 0 ? test->op : mirrored(test->op), bound, *step, *lead, limit};
    }
    return {};
  }

  // The step and the last value with which the test fails. Where it is the only exit, a loop that would count
  // away from its bound for ever need not be considered.
  static std::optional<Do> make_header(const CountedExit& exit, bool only_exit) {
    const Type type = exit.counter->type;
    const std::optional<int64_t> step = exit.step.as_constant();
    int64_t direction = exit.relation == Op::Greater || exit.relation == Op::GreaterEqual ? 1 : -1;
    if (exit.relation == Op::Equal) direction = only_exit && step && std::abs(*step) == 1 ? *step : 0;
    if (exit.relation == Op::NotEqual || direction == 0) return {};
    if (step ? *step * direction <= 0 : !only_exit) return {};
    const bool reaches_bound = exit.relation == Op::Greater || exit.relation == Op::Less;
    const Polynomial last = exit.bound - (reaches_bound ? 0 : direction);
    Do header{.last = last.to_expr(type), .step = exit.step.to_expr(type)};
    // Where the limit is a sentinel such as HUGE(0), a bound beyond it would wrap round.
    const bool is_beyond = (last - exit.limit).as_constant().value_or(0) * direction > 0;
    if (is_beyond && type == kInteger) {
      const ExprRef furthest = integer_constant(direction * kUnboundedCount, kInteger8);
      header.last =
          convert(binary(direction > 0 ? Op::Min : Op::Max, last.to_expr(kInteger8), furthest), type);
    }
    if (!step)
      header.step = binary(direction > 0 ? Op::Max : Op::Min, header.step, integer_constant(direction, type));
    return header;
  }

  std::optional<Block> count(const CountedExit& exit, size_t at, const ExprRef& other_condition) const {
    Block body = body_;
    if (other_condition) {
      body[at].as<If>()->condition = other_condition;
    } else {
      body.erase(body.begin() + at);
    }
    std::optional<Do> header = make_header(exit, !has_exit(body));
    if (!header) return {};
    const std::optional<int64_t> step = exit.step.as_constant();
    const bool tests_last = at + 1 == body_.size() && step && !other_condition;
    const std::span<const Stmt> repeated = std::span(body_).first(tests_last ? 0 : at);
    if (count_statements(repeated) > kMostRepeated) return {};
    if (tests_last)
      header->last = binary(*step > 0 ? Op::Max : Op::Min, variable(exit.counter), header->last);
    Block result = make_loop(std::move(*header), std::move(body), exit.counter, tests_last ? 0 : exit.lead);
    // Where only the counter's own step comes before the test, it cancels the assignment that follows the
    // loop.
    const bool only_steps = repeated.size() == 1 && assigned_scalar(repeated.front()) == exit.counter;
    if (only_steps) result.back().as<Assign>()->value = variable(result.front().as<Do>()->index);
    if (!only_steps) result.insert(result.end(), repeated.begin(), repeated.end());
    append(result, body_[at].as<If>()->then_block);
    return result;
  }

  // The index runs `lead` ahead of the counter's value at the top of each iteration.
  Block make_loop(Do loop, Block body, const Symbol* counter, const Polynomial& lead) const {
    const Type type = counter->type;
    const Symbol* renamed = rename_in_body(body, counter, normalization_.unit);
    // An exit assigns to the counter, which then cannot be the index.
    loop.index = has_exit(body) ? normalization_.unit.new_variable(counter->name, type) : counter;
    loop.first = (Polynomial::of(counter) + lead).to_expr(type);
    const ExprRef at_top = (Polynomial::of(loop.index) - lead).to_expr(type);
    loop.body = {set_scalar(renamed, at_top, location_)};
    append(loop.body, std::move(body));
    Block result;
    result.push_back({location_, std::move(loop)});
    result.push_back(set_scalar(counter, at_top, location_));
    return result;
  }

  bool is_tested_subscript(const Symbol* counter) const {
    return std::any_of(body_.begin(), body_.end(), [&](const Stmt& stmt) {
      return is_exit(stmt) && any_node(stmt.as<If>()->condition, [&](const Expr& node) {
               if (node.op != Op::Element) return false;
               const std::optional<Polynomial> slope = Polynomial(node.operands[0]).coefficient_of(counter);
               return slope && slope->as_constant().value_or(0) != 0;
             });
    });
  }

  // A scan for a sentinel: no array is long enough for its subscript to reach the bound.
  std::optional<Block> count_without_bound() const {
    for (const auto& [counter, value] : iteration_.values()) {
      const std::optional<Polynomial> step = invariant_increment(iteration_, counter);
      const int64_t direction = step ? step->as_constant().value_or(0) : 0;
      if (std::abs(direction) != 1 || counter->type != kInteger || !is_tested_subscript(counter)) continue;
      const Do header{.last = integer_constant(direction * kUnboundedCount),
                      .step = integer_constant(direction)};
      return make_loop(header, body_, counter, 0);
    }
    return {};
  }

  const Block& body_;
  Location location_;
  Normalization& normalization_;
  Writes writes_;
  Iteration iteration_;
};

}  // namespace

std::optional<Block> recover_do_loop(const Block& body, Location location, Normalization& normalization) {
  return Recovery(body, location, normalization).run();
}

}  // namespace fortvec::analysis::normalize
