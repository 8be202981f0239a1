#include "analysis/normalize/iteration.hpp"

#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kLargestSymbolicValue = 60;  // nodes

}  // namespace

ExprRef Iteration::value_of(const Symbol* scalar) const {
  for (const Value& known : values_) {
    if (known.scalar == scalar) return known.value;
  }
  return variable(scalar);
}

void Iteration::set(const Symbol* scalar, ExprRef value) {
  if (!is_integer_scalar(scalar)) return;
  const auto known =
      std::find_if(values_.begin(), values_.end(), [&](const Value& v) { return v.scalar == scalar; });
  (known == values_.end() ? values_.emplace_back() : *known) = {scalar, std::move(value)};
}

ExprRef Iteration::evaluate(const ExprRef& expr) const {
  if (!is_plain(expr)) return nullptr;
  bool known = true;
  const ExprRef value = rewrite(expr, [&](const ExprRef& node) -> ExprRef {
    if (node->op != Op::Variable) return nullptr;
    ExprRef current = value_of(node->symbol);
    known = known && current;
    return current;
  });
  return known && count_nodes(value) <= kLargestSymbolicValue ? simplify(value) : nullptr;
}

void Iteration::run_if(const If& branch) {
  Iteration otherwise = *this;
  run(branch.then_block);
  otherwise.run(branch.else_block);
  for (const Value& theirs : otherwise.values_) {
    if (!same(value_of(theirs.scalar), theirs.value)) set(theirs.scalar, nullptr);
  }
  for (Value& ours : values_) {
    if (!same(ours.value, otherwise.value_of(ours.scalar))) ours.value = nullptr;
  }
}

void Iteration::run(std::span<const Stmt> block) {
  const std::function<void(const Stmt&)> lose = [&](const Stmt& stmt) {
    set(stmt.is<Do>() ? stmt.as<Do>()->index : assigned_scalar(stmt), nullptr);
  };
  for (const Stmt& stmt : block) {
    if (const Symbol* scalar = assigned_scalar(stmt); is_integer_scalar(scalar)) {
      set(scalar, evaluate(stmt.as<Assign>()->value));
    } else if (const auto* loop = stmt.as<Do>()) {
      lose(stmt);
      for_each_stmt(loop->body, lose);
    } else if (stmt.is<If>() && !is_exit(stmt)) {
      run_if(*stmt.as<If>());
    }
  }
}

std::optional<Polynomial> Iteration::increment_of(const Symbol* scalar) const {
  const ExprRef value = value_of(scalar);
  if (!value) return {};
  return Polynomial(value) - Polynomial::of(scalar);
}

bool changes(const Writes& writes, const Polynomial& value) {
  for (const Polynomial::Term& term : value.terms()) {
    for (const ExprRef& factor : term.factors) {
      if (writes.changes(factor)) return true;
    }
  }
  return false;
}

}  // namespace fortvec::analysis::normalize
