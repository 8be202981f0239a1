#include "analysis/dependence/loop_body.hpp"

#include <algorithm>

#include "analysis/dependence/surroundings.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::dependence {
namespace {

constexpr size_t kMostSites = 1500;

using Guards = std::vector<int>;

bool contains(const Guards& guards, int guard) {
  return std::find(guards.begin(), guards.end(), guard) != guards.end();
}

bool implies(const Guards& stronger, const Guards& weaker) {
  return std::all_of(weaker.begin(), weaker.end(), [&](int guard) { return contains(stronger, guard); });
}

class Scanner {
 public:
  explicit Scanner(LoopBody& body) : body_(body) {}

  bool scan_body() {
    for (const Stmt& stmt : body_.loop->body) {
      if (!scan(stmt)) return false;
      ++here_.node;
    }
    return true;
  }

 private:
  struct Condition {
    ExprRef expr;
    int number = 0;
  };

  bool scan(const Block& block) {
    return std::all_of(block.begin(), block.end(), [&](const Stmt& stmt) { return scan(stmt); });
  }

  bool scan(const Stmt& stmt) {
    if (const auto* recurrence = stmt.as<Recurrence>()) return scan(recurrence->body);
    if (stmt.is<GoTo>() || stmt.is<Return>() || stmt.is<Stop>() || stmt.is<Label>()) return true;
    if (body_.sites.size() == kMostSites) return false;
    here_.stmt = &stmt;
    body_.sites.push_back(here_);
    if (const auto* assign = stmt.as<Assign>()) return scan(*assign);
    if (const auto* test = stmt.as<If>()) return scan(*test);
    return stmt.is<Do>() && scan(*stmt.as<Do>());
  }

  bool scan(const Assign& assign) {
    if (assign.target->op == Op::Substring || assign.target->rank != 0) return false;
    fetch(assign.value);
    for (const ExprRef& subscript : assign.target->operands) fetch(subscript);
    store(assign.target);
    return true;
  }

  bool scan(const If& test) {
    fetch(test.condition);
    const bool was_under_index_test = here_.under_index_test;
    here_.under_index_test |= tests_index(test.condition, body_.stores);
    here_.guards.push_back(number_of(test.condition));
    if (!scan(test.then_block)) return false;
    here_.guards.back() = -here_.guards.back();
    if (!scan(test.else_block)) return false;
    here_.guards.pop_back();
    here_.under_index_test = was_under_index_test;
    return true;
  }

  bool scan(const Do& loop) {
    for (const ExprRef& bound : {loop.first, loop.last, loop.step}) fetch(bound);
    store(variable(loop.index));
    body_.scalars[scalar_number(loop.index)].is_index = true;
    if (!conditions_.empty()) forget_conditions(Stores(loop.body));
    const int number = ++last_number_;
    here_.guards.push_back(number);
    here_.loops.push_back(&loop);
    if (!scan(loop.body)) return false;
    here_.loops.pop_back();
    here_.guards.pop_back();
    std::erase_if(conditions_, [&](const Condition& condition) { return condition.number > number; });
    return true;
  }

  int number_of(const ExprRef& condition) {
    if (condition->op == Op::Parentheses) return number_of(condition->operands[0]);
    if (condition->op == Op::Not) return -number_of(condition->operands[0]);
    for (const Condition& earlier : conditions_) {
      if (same(earlier.expr, condition)) return earlier.number;
    }
    conditions_.push_back({condition, ++last_number_});
    return last_number_;
  }

  void forget_conditions(const Stores& stores) {
    std::erase_if(conditions_, [&](const Condition& condition) { return stores.changes(condition.expr); });
  }

  size_t scalar_number(const Symbol* symbol) {
    if (const Scalar* known = body_.find_scalar(symbol)) return known - body_.scalars.data();
    body_.scalars.push_back({symbol});
    set_under_.emplace_back();
    return body_.scalars.size() - 1;
  }

  int record(const ExprRef& expr, bool is_store) {
    body_.accesses.push_back({expr, static_cast<int>(body_.sites.size()) - 1, is_store});
    return static_cast<int>(body_.accesses.size()) - 1;
  }

  bool is_set(size_t scalar, const Guards& guards) const {
    return std::any_of(set_under_[scalar].begin(), set_under_[scalar].end(),
                       [&](const Guards& earlier) { return implies(guards, earlier); });
  }

  void fetch(const ExprRef& expr) {
    for_each_fetch(expr, [this](const ExprRef& fetched) {
      if (fetched->op == Op::Variable) {
        fetch_scalar(fetched);
      } else if (body_.stores.touches(fetched->symbol->storage)) {
        record(fetched, false);
      }
    });
  }

  void fetch_scalar(const ExprRef& expr) {
    const Symbol* symbol = expr->symbol;
    if (symbol == body_.loop->index || !body_.stores.changes(symbol)) return;
    if (std::any_of(here_.loops.begin(), here_.loops.end(),
                    [&](const Do* loop) { return loop->index == symbol; })) {
      return;
    }
    const int access = record(expr, false);
    const std::vector<const Symbol*>& stored = body_.stores.symbols();
    if (std::find(stored.begin(), stored.end(), symbol) == stored.end()) return;
    const size_t scalar = scalar_number(symbol);
    body_.scalars[scalar].accesses.push_back(access);
    if (!is_set(scalar, here_.guards)) body_.scalars[scalar].exposed = true;
  }

  void store(const ExprRef& target) {
    const int access = record(target, true);
    if (!conditions_.empty()) {
      Stores stored;
      stored.add(target->symbol);
      forget_conditions(stored);
    }
    if (target->op != Op::Variable) return;
    const size_t scalar = scalar_number(target->symbol);
    body_.scalars[scalar].accesses.push_back(access);
    // Set in both branches of a test, it is set without that test.
    Guards guards = here_.guards;
    while (!guards.empty()) {
      guards.back() = -guards.back();
      const bool in_other_branch = is_set(scalar, guards);
      guards.back() = -guards.back();
      if (!in_other_branch) break;
      guards.pop_back();
    }
    if (!is_set(scalar, guards)) set_under_[scalar].push_back(std::move(guards));
  }

  LoopBody& body_;
  Site here_;
  std::vector<Condition> conditions_;  // those whose value still stands
  int last_number_ = 0;
  std::vector<std::vector<Guards>> set_under_;  // for each scalar
};

}  // namespace

const Scalar* LoopBody::find_scalar(const Symbol* symbol) const {
  const auto found = std::find_if(scalars.begin(), scalars.end(),
                                  [&](const Scalar& scalar) { return scalar.symbol == symbol; });
  return found == scalars.end() ? nullptr : &*found;
}

std::optional<LoopBody> scan_loop(const Do& loop) {
  LoopBody body{&loop, Stores(loop.body)};
  body.stores.add(loop.index);
  if (!Scanner(body).scan_body()) return std::nullopt;
  return body;
}

bool exclude_each_other(const Site& first, const Site& second) {
  // A condition within an inner loop has a value for each of that loop's iterations.
  if (!first.loops.empty() && !second.loops.empty() && first.loops[0] == second.loops[0]) return false;
  return std::any_of(first.guards.begin(), first.guards.end(),
                     [&](int guard) { return contains(second.guards, -guard); });
}

}  // namespace fortvec::analysis::dependence
