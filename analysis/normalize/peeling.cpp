#include "analysis/normalize/peeling.hpp"

#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kMostPeels = 3;
constexpr int kLargestBody = 30;

// Whether a subscript, or another integer, takes the value that the scalar had at the top of the body.
bool carries_into_subscript(const Block& body, const Symbol* scalar) {
  bool found = false;
  const std::function<void(const Stmt&)> search = [&](const Stmt& stmt) {
    const bool copies = is_integer_scalar(assigned_scalar(stmt));
    for_each_expr(stmt, [&](const ExprRef& expr) {
      if (copies && expr == stmt.as<Assign>()->target) return;
      found =
          found || any_node(expr, [&](const Expr& node) {
            const auto uses = [&](const ExprRef& subscript) { return mentions(subscript, scalar); };
            if (node.op == Op::Variable) return copies && node.symbol == scalar;
            return node.op == Op::Element && std::any_of(node.operands.begin(), node.operands.end(), uses);
          });
    });
  };
  for (const Stmt& stmt : body) {
    if (stmt.is<If>() && Writes(stmt).changes(scalar)) break;
    search(stmt);
    for_each_block(stmt, [&](const Block& arm) { for_each_stmt(arm, search); });
    if (assigned_scalar(stmt) == scalar) break;
  }
  return found;
}

// Assignments that give each wrap-around variable its value from the previous iteration's index.
Block carried_values(const Stmt& stmt) {
  const Do& loop = *stmt.as<Do>();
  const Iteration iteration(loop.body);
  if (iteration.values().empty()) return {};
  const Writes writes(loop.body);
  Block assignments;
  for (const auto& [scalar, value] : iteration.values()) {
    if (!value || writes.changes(value) || !carries_into_subscript(loop.body, scalar)) continue;
    const Polynomial previous = Polynomial::of(loop.index) - Polynomial(loop.step);
    const ExprRef carried = Polynomial(value).substitute(loop.index, previous).to_expr(scalar->type);
    assignments.push_back(set_scalar(scalar, carried, stmt.location));
  }
  return assignments;
}

std::optional<Block> peel(Stmt& stmt, int peels, Unit& unit) {
  Block carried = peels < kMostPeels ? carried_values(stmt) : Block{};
  if (carried.empty()) return {};
  const Location location = stmt.location;
  Block result = freeze_bounds(stmt, unit);
  Do& loop = *stmt.as<Do>();
  result.push_back(set_scalar(loop.index, loop.first, location));
  If runs{binary(integer_value(loop.step) > 0 ? Op::LessEqual : Op::GreaterEqual, loop.first, loop.last),
          loop.body};
  loop.first = simplify(binary(Op::Add, loop.first, loop.step));
  loop.body.insert(loop.body.begin(), carried.begin(), carried.end());
  if (std::optional<Block> rest = peel(stmt, peels + 1, unit)) {
    append(runs.then_block, std::move(*rest));
  } else {
    runs.then_block.push_back(std::move(stmt));
  }
  result.push_back({location, std::move(runs)});
  return result;
}

}  // namespace

bool peel_wrap_arounds(Block& block, Normalization& normalization) {
  return rewrite_loops(block, {}, [&](Stmt& stmt, const Facts& /*facts*/) -> std::optional<Block> {
    const Do& loop = *stmt.as<Do>();
    if (!is_integer_scalar(loop.index) || integer_value(loop.step).value_or(0) == 0) return {};
    if (has_loop(loop.body) || has_exit(loop.body) || count_statements(loop.body) > kLargestBody) return {};
    const Location location = stmt.location;
    std::optional<Block> peeled = peel(stmt, 0, normalization.unit);
    if (peeled) normalization.note(location, transform::kPeeling);
    return peeled;
  });
}

}  // namespace fortvec::analysis::normalize
