#include "analysis/normalize/forward_substitution.hpp"

#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"

namespace fortvec::analysis::normalize {
namespace {

class Substitution {
 public:
  explicit Substitution(Normalization& normalization) : normalization_(normalization) {}

  void run(Block& block, Facts& facts) {
    for (size_t i = 0; i < block.size();) {
      Stmt& stmt = block[i];
      if (auto* assign = stmt.as<Assign>()) {
        if (assign->target->op == Op::Element) assign->target = fold(assign->target, facts, false);
        assign->value = fold(assign->value, facts, is_integer_scalar(assigned_scalar(stmt)));
        if (assigned_scalar(stmt) != nullptr) facts.advance(stmt);
      } else if (stmt.is<Do>()) {
        run_loop(stmt, facts);
      } else if (auto* branch = stmt.as<If>()) {
        branch->condition = fold(branch->condition, facts, false);
        const std::optional<bool> truth = logical_value(branch->condition);
        if (truth && !(*truth && is_exit(stmt))) {
          const Block arm = std::move(*truth ? branch->then_block : branch->else_block);
          block.insert(block.erase(block.begin() + i), arm.begin(), arm.end());
          continue;
        }
        run_if(stmt, facts);
      }
      ++i;
    }
  }

 private:
  void run_loop(Stmt& stmt, Facts& facts) {
    Do& loop = *stmt.as<Do>();
    const Writes writes(stmt);
    for (ExprRef* bound : {&loop.first, &loop.last, &loop.step}) {
      ExprRef folded = fold(*bound, facts, true);
      if (!writes.changes(folded)) *bound = std::move(folded);
    }
    facts.forget(writes);
    Facts inside = facts;
    const Location outer = std::exchange(loop_, stmt.location);
    run(loop.body, inside);
    loop_ = outer;
  }

  void run_if(Stmt& stmt, Facts& facts) {
    If& branch = *stmt.as<If>();
    Facts taken = facts;
    run(branch.then_block, taken);
    if (is_exit(stmt)) return;
    run(branch.else_block, facts);
    facts.meet(taken);
  }

  // Outside integer contexts the user's own names stay.
  ExprRef fold(const ExprRef& expr, const Facts& facts, bool in_integer_context) {
    if (expr->op == Op::Variable) {
      const bool wanted = expr->type.is(Category::Integer) && (in_integer_context || expr->symbol->generated);
      ExprRef value = wanted ? facts.value_of(expr->symbol) : nullptr;
      if (!value) return expr;
      if (!expr->symbol->generated && value->op != Op::Constant)
        normalization_.note(loop_, transform::kForwardSubstitution);
      return value;
    }
    if (expr->operands.empty()) return expr;
    const bool integer = expr->type.is(Category::Integer);
    const bool compares = is_comparison(expr->op) && expr->operands[0]->type.is(Category::Integer);
    const bool inner_context = expr->op == Op::Element || compares || (in_integer_context && integer);
    std::vector<ExprRef> changed;
    // A constant exponent would be multiplied out, which could change the bits.
    const size_t foldable = expr->op == Op::Power ? 1 : expr->operands.size();
    for (size_t i = 0; i < foldable; ++i) {
      ExprRef operand = expr->operands[i] ? fold(expr->operands[i], facts, inner_context) : nullptr;
      if (operand == expr->operands[i]) continue;
      if (changed.empty()) changed = expr->operands;
      changed[i] = std::move(operand);
    }
    if (changed.empty()) return expr;
    ExprRef folded = with_operands(*expr, std::move(changed));
    if (!integer || !is_plain(folded)) return folded;
    const ExprRef simpler = simplify(folded);
    return count_nodes(simpler) <= count_nodes(folded) ? simpler : folded;
  }

  Normalization& normalization_;
  Location loop_;
};

}  // namespace

void substitute_forward(Block& block, Normalization& normalization) {
  Facts facts = normalization.facts;
  Substitution(normalization).run(block, facts);
}

}  // namespace fortvec::analysis::normalize
