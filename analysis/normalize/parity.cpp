#include "analysis/normalize/parity.hpp"

#include "analysis/exits.hpp"
#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kLargestColouredBody = 40;  // statements

// `MOD(index + offset, 2) == colour`, or its opposite.
struct ParityTest {
  Polynomial offset;
  Polynomial colour;
  bool is_equality = true;
};

std::optional<ParityTest> as_parity_test(ExprRef condition, const Stmt& stmt) {
  const Symbol* index = stmt.as<Do>()->index;
  bool is_negated = false;
  for (condition = without_parentheses(condition); condition->op == Op::Not; is_negated = !is_negated)
    condition = without_parentheses(condition->operands[0]);
  if (condition->op != Op::Equal && condition->op != Op::NotEqual) return {};
  const size_t side = mentions(condition->operands[0], index) ? 0 : 1;
  const ExprRef remainder = without_parentheses(condition->operands[side]);
  const ExprRef& colour = condition->operands[1 - side];
  if (remainder->op != Op::Mod || remainder->type != index->type || !is_plain(remainder) ||
      !is_plain(colour) || integer_value(remainder->operands[1]) != 2)
    return {};
  const ParityTest test{Polynomial(remainder->operands[0]) - Polynomial::of(index), Polynomial(colour),
                        (condition->op == Op::Equal) != is_negated};
  const Writes writes(stmt);
  return changes(writes, test.offset) || changes(writes, test.colour) ? std::nullopt : std::optional(test);
}

std::optional<Block> by_twos(Stmt& stmt, const Facts& facts, Normalization& normalization) {
  Do& loop = *stmt.as<Do>();
  const If* branch = loop.body.size() == 1 ? loop.body.front().as<If>() : nullptr;
  if (branch == nullptr || branch->then_block.empty() == branch->else_block.empty() ||
      integer_value(loop.step) != 1 || !is_integer_scalar(loop.index) || has_loop(loop.body) ||
      any_stmt(loop.body, is_leave) || count_statements(loop.body) > kLargestColouredBody)
    return {};
  const std::optional<ParityTest> test = as_parity_test(branch->condition, stmt);
  if (!test) return {};
  normalization.note(stmt.location, transform::kIndexSplitting);
  Block result = freeze_bounds(stmt, normalization.unit);

  const Type type = loop.index->type;
  const bool runs_if_equal = test->is_equality == branch->else_block.empty();
  const Polynomial first(loop.first);
  const Polynomial dividend = first + test->offset;
  const Polynomial parity(binary(Op::Mod, dividend.to_expr(type), integer_constant(2, type)));
  const Polynomial wanted = runs_if_equal ? test->colour : 1 - test->colour;
  const Polynomial skipped(unary(Op::Abs, (parity - wanted).to_expr(type)));
  const ExprRef end = binary(Op::Max, loop.first, (Polynomial(loop.last) + 1).to_expr(type));
  Block strided{{stmt.location,
                 Do{loop.index, (first + skipped).to_expr(type), loop.last, integer_constant(2, type),
                    branch->else_block.empty() ? branch->then_block : branch->else_block, loop.directive}},
                set_scalar(loop.index, end, stmt.location)};

  // A negative dividend gives -1, and some colours are never met.
  ExprRef alternates = logical_constant(true);
  for (const Polynomial& value : {dividend, test->colour, 1 - test->colour}) {
    if (facts.proves_nonnegative(value)) continue;
    alternates =
        binary(Op::And, alternates, binary(Op::GreaterEqual, value.to_expr(type), integer_constant(0, type)));
  }
  // An empty loop may start at the greatest integer, from which no step can be taken.
  if (!integer_value(loop.first) || *integer_value(loop.first) >= INT32_MAX)
    alternates = binary(Op::And, alternates, binary(Op::LessEqual, loop.first, loop.last));
  if (logical_value(alternates) == true) {
    append(result, std::move(strided));
  } else {
    result.push_back({stmt.location, If{alternates, std::move(strided), {stmt}}});
  }
  return result;
}

}  // namespace

bool step_over_other_parity(Block& block, Normalization& normalization) {
  return rewrite_loops(block, normalization.facts,
                       [&](Stmt& stmt, const Facts& facts) { return by_twos(stmt, facts, normalization); });
}

}  // namespace fortvec::analysis::normalize
