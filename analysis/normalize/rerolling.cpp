#include "analysis/normalize/rerolling.hpp"

#include "analysis/normalize/dead_statements.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int64_t kMostCopies = 32;
constexpr int kLargestTemporary = 64;  // nodes

bool alike(const ExprRef& left, const ExprRef& right) {
  if (!left || !right || left->type != right->type) return left == right;
  if (is_plain(left) && is_plain(right)) return same(left, right) || Polynomial(left) == Polynomial(right);
  if (left->operands.empty()) return same(left, right);
  return left->op == right->op && left->symbol == right->symbol &&
         std::equal(left->operands.begin(), left->operands.end(), right->operands.begin(),
                    right->operands.end(), [](const ExprRef& a, const ExprRef& b) { return alike(a, b); });
}

bool alike_statements(const Stmt& left, const Stmt& right) {
  if (left.is<Assign>() && right.is<Assign>()) {
    return alike(left.as<Assign>()->target, right.as<Assign>()->target) &&
           alike(left.as<Assign>()->value, right.as<Assign>()->value);
  }
  const auto* one = left.as<If>();
  const auto* other = right.as<If>();
  return one != nullptr && other != nullptr && alike(one->condition, other->condition) &&
         normalize::alike(one->then_block, other->then_block) &&
         normalize::alike(one->else_block, other->else_block);
}

// `s = s + a + b` as `s = s + a; s = s + b`, which rounds alike. Any other body is returned as it is.
Block split_sum(const Block& body) {
  const auto* assign = body.size() == 1 ? body.front().as<Assign>() : nullptr;
  if (assign == nullptr || assign->target->symbol->storage->shared) return body;
  Block steps;
  const Symbol* total = assign->target->symbol;
  const auto uses_total = [&](const ExprRef& expr) { return mentions(expr, total); };
  if (std::any_of(assign->target->operands.begin(), assign->target->operands.end(), uses_total)) return body;
  ExprRef sum = assign->value;
  for (; sum->op == Op::Add || sum->op == Op::Subtract; sum = sum->operands[0]) {
    if (uses_total(sum->operands[1])) return body;
    const ExprRef step = with_operands(*sum, {assign->target, sum->operands[1]});
    steps.insert(steps.begin(), assignment(assign->target, step, body.front().location));
  }
  return same(sum, assign->target) && !steps.empty() ? steps : body;
}

bool repeats(const Block& body, const Symbol* index, int64_t copies, int64_t step) {
  const size_t length = body.size() / copies;
  for (int64_t copy = 1; copy < copies; ++copy) {
    Block shifted(body.begin(), body.begin() + length);
    substitute(shifted, index, binary(Op::Add, variable(index), integer_constant(copy * step, index->type)));
    if (!normalize::alike(shifted, std::span(body).subspan(copy * length, length))) return false;
  }
  return true;
}

// Whether the value is known to be a multiple of the divisor, as N - MOD(N, 4) is of 4.
bool is_multiple(const ExprRef& value, int64_t divisor, const Facts& facts) {
  constexpr int kDepth = 3;
  ExprRef expanded = value;
  for (int depth = 0; depth < kDepth; ++depth) {
    expanded = rewrite(expanded, [&](const ExprRef& node) {
      return node->op == Op::Variable ? facts.equal_to(node->symbol) : nullptr;
    });
  }
  const Polynomial written(expanded);
  Polynomial congruent = written;
  for (const Polynomial::Term& term : written.terms()) {
    const ExprRef& factor = term.factors.front();
    if (term.factors.size() > 1 || factor->op != Op::Mod) continue;
    if (integer_value(factor->operands[1]).value_or(1) % divisor != 0) continue;
    congruent = congruent + (Polynomial(factor->operands[0]) - Polynomial(factor)) * term.coefficient;
  }
  return congruent.divide_exactly(divisor).has_value();
}

// The last index that the unrolled loop's last copy sees.
ExprRef rolled_last(const Do& loop, int64_t small_step, const Facts& facts, bool for_printing) {
  const Type type = loop.index->type;
  const int64_t step = *integer_value(loop.step);
  const Polynomial span = Polynomial(loop.last) - Polynomial(loop.first);
  if (is_multiple((span + small_step).to_expr(type), step, facts)) return loop.last;
  const Polynomial trips(signed_trips(loop, for_printing));
  return (Polynomial(loop.first) + trips * step - small_step).to_expr(type);
}

bool is_strided(const Stmt& stmt) {
  return stmt.is<Do>() && std::abs(integer_value(stmt.as<Do>()->step).value_or(1)) > 1;
}

// The body with each real temporary replaced by its value; nothing if one is read where that is out of date.
std::optional<Block> without_temporaries(const Block& body, const SymbolSet& live_after) {
  std::unordered_map<const Symbol*, ExprRef> values;
  SymbolSet removed;
  Block result;
  for (Stmt stmt : body) {
    if (!stmt.is<Assign>()) return {};
    const Symbol* scalar = assigned_scalar(stmt);
    const auto value_of = [&](const ExprRef& node) {
      const auto found = values.find(node->symbol);
      return node->op == Op::Variable && found != values.end() ? found->second : nullptr;
    };
    auto& [target, value] = *stmt.as<Assign>();
    value = rewrite(value, value_of);
    if (scalar == nullptr) target = rewrite(target, value_of);
    const Writes writes(stmt);
    std::erase_if(values,
                  [&](const auto& entry) { return entry.first == scalar || writes.changes(entry.second); });
    // A constant is left in its variable, since as an exponent it would be multiplied out.
    if (scalar != nullptr && scalar->type.is(Category::Real) && scalar->type == value->type &&
        !scalar->storage->shared && !live_after.contains(scalar) && count_nodes(value) <= kLargestTemporary &&
        has_element(value)) {
      values[scalar] = value;
      removed.insert(scalar);
    } else {
      result.push_back(std::move(stmt));
    }
  }
  if (std::ranges::any_of(removed, [&](const Symbol* scalar) { return mentions(result, scalar); })) return {};
  return result;
}

// Copies that each have their own temporaries, and fill them all first, are alike only without them.
void remove_temporaries_of_copies(Block& block, const Normalization& normalization) {
  auto live_after = find_live_after_loops(block, normalization);
  update_stmts(block, [&](Stmt& stmt) {
    if (!is_strided(stmt) || roll_up(*stmt.as<Do>())) return;
    std::optional<Block> body = without_temporaries(stmt.as<Do>()->body, live_after.at(&stmt));
    if (!body) return;
    std::swap(stmt.as<Do>()->body, *body);
    if (!roll_up(*stmt.as<Do>())) std::swap(stmt.as<Do>()->body, *body);
  });
}

}  // namespace

bool alike(std::span<const Stmt> left, std::span<const Stmt> right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(), alike_statements);
}

std::optional<Do> roll_up(const Do& loop) {
  const int64_t step = integer_value(loop.step).value_or(1);
  if (std::abs(step) < 2 || !is_integer_scalar(loop.index) || has_loop(loop.body)) return {};
  Block body = split_sum(loop.body);
  const auto size = static_cast<int64_t>(body.size());
  for (int64_t copies = std::min(size, kMostCopies); copies > 1; --copies) {
    if (size % copies != 0 || step % copies != 0 || !repeats(body, loop.index, copies, step / copies))
      continue;
    body.resize(size / copies);
    return Do{loop.index,      loop.first,    loop.last, integer_constant(step / copies, loop.index->type),
              std::move(body), loop.directive};
  }
  return {};
}

void reroll_loops(Block& block, Normalization& normalization) {
  if (!any_stmt(block, is_strided)) return;
  if (!normalization.options.for_printing) remove_temporaries_of_copies(block, normalization);
  rewrite_loops(block, normalization.facts, [&](Stmt& stmt, const Facts& facts) -> std::optional<Block> {
    std::optional<Do> rolled = roll_up(*stmt.as<Do>());
    if (!rolled) return {};
    normalization.note(stmt.location, transform::kRerolling);
    Block result = freeze_bounds(stmt, normalization.unit);
    rolled->first = stmt.as<Do>()->first;
    rolled->last =
        rolled_last(*stmt.as<Do>(), *integer_value(rolled->step), facts, normalization.options.for_printing);
    result.push_back({stmt.location, std::move(*rolled)});
    return result;
  });
}

}  // namespace fortvec::analysis::normalize
