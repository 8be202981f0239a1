#include "analysis/normalize/inlining.hpp"

#include "analysis/normalize/expansion.hpp"
#include "analysis/normalize/jumps.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/normalize/short_loops.hpp"
#include "analysis/normalize/writes.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/shape.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kLargestCallee = 30;  // statements
constexpr int kLargestCalleeNodes = 600;
constexpr int kMostGrowth = 1000;  // statements added to one unit
constexpr int kDeepestCall = 4;
constexpr int64_t kLongestInlinedLoop = 16;
constexpr int64_t kLargestLocalArray = 64;  // elements

bool is_movable(const Expr& node) {
  if (node.type.is(Category::Character) || node.op == Op::Procedure || node.op == Op::Label) return false;
  if (node.op == Op::Size || node.op == Op::LowerBound || node.op == Op::UpperBound) return false;
  if (node.op != Op::Variable && node.op != Op::Element) return true;
  const Symbol& symbol = *node.symbol;
  if (symbol.lives_in(Residence::Dummy) || symbol.lives_in(Residence::Common)) return true;
  return symbol.lives_in(Residence::Local) && !symbol.storage->shared &&
         element_count(symbol).value_or(kLargestLocalArray + 1) <= kLargestLocalArray;
}

// A long loop over arrays gains nothing by being inlined: it is vectorized where it is. One that only
// iterates on scalars can run across the lanes of the caller's loop.
bool is_movable(const Stmt& stmt) {
  if (const auto* loop = stmt.as<Do>()) {
    const std::optional<int64_t> trips = integer_value(trip_count(*loop));
    const bool uses_arrays = any_node_in(loop->body, [](const Expr& node) { return node.op == Op::Element; });
    return loop->index->lives_in(Residence::Local) &&
           (!uses_arrays || (trips && *trips <= kLongestInlinedLoop));
  }
  if (const auto* loop = stmt.as<While>()) {
    return !any_stmt(loop->body, [](const Stmt& inner) {
      return inner.is<Assign>() && inner.as<Assign>()->target->op == Op::Element;
    });
  }
  if (const auto* leave = stmt.as<Return>()) return !leave->alternate;
  return stmt.is<Assign>() || stmt.is<If>() || stmt.is<Label>() || stmt.is<GoTo>() ||
         stmt.is<ArithmeticIf>() || stmt.is<ComputedGoTo>() || stmt.is<Call>();
}

bool has_movable_bounds(const Symbol* dummy) {
  const auto is_unfit = [](const Expr& node) {
    return node.op == Op::Call || node.op == Op::Element ||
           (node.op == Op::Variable && !node.symbol->lives_in(Residence::Dummy)) || !is_movable(node);
  };
  return dummy != nullptr &&
         std::none_of(dummy->dimensions.begin(), dummy->dimensions.end(), [&](const Dimension& d) {
           return any_node(d.lower, is_unfit) || any_node(d.upper, is_unfit);
         });
}

bool is_small_and_movable(const Unit& unit) {
  const Entry& entry = unit.entries.front();
  if (unit.entries.size() > 1 || unit.recursive || count_statements(unit.body) > kLargestCallee) return false;
  bool movable = std::all_of(entry.dummies.begin(), entry.dummies.end(), has_movable_bounds) &&
                 (entry.result == nullptr || is_movable(*variable(entry.result)));
  int nodes = 0;
  for_each_stmt(unit.body, [&](const Stmt& stmt) {
    movable = movable && is_movable(stmt);
    for_each_expr(stmt, [&](const ExprRef& expr) {
      nodes += count_nodes(expr);
      movable = movable && !any_node(expr, [](const Expr& node) { return !is_movable(node); });
    });
  });
  return movable && nodes <= kLargestCalleeNodes;
}

bool takes_procedure(const Unit& unit) {
  const std::vector<const Symbol*>& dummies = unit.entries.front().dummies;
  return std::any_of(dummies.begin(), dummies.end(), [](const Symbol* dummy) {
    return dummy != nullptr && dummy->kind == SymbolKind::Procedure;
  });
}

// The loop that a statement stands in.
struct Place {
  bool in_loop = false;
  bool innermost = false;  // but for short loops, which will be unrolled
  Location loop;
  int depth = 0;  // of calls already inlined
};

class Inliner {
 public:
  explicit Inliner(UnitContext& context) : context_(context) {}

  void run(Block& block, const Place& place) {
    const std::vector<JumpLoop> jump_loops = find_jump_loops(block, context_.unit);
    std::vector<Place> places(block.size(), place);
    for (const JumpLoop& loop : jump_loops) {
      if (!loop.regular) continue;
      const auto statements = std::span(block).subspan(loop.first, loop.last - loop.first + 1);
      std::fill_n(places.begin() + loop.first, statements.size(),
                  Place{true, !has_loop(statements), statements.front().location, place.depth});
    }
    Block result;
    result.reserve(block.size());
    for (size_t i = 0; i < block.size(); ++i) add(std::move(block[i]), places[i], result);
    block = std::move(result);
  }

 private:
  void add(Stmt stmt, const Place& place, Block& out) {
    if (const auto* call = stmt.as<Call>()) {
      if (place.innermost && expand(*call->callee, call->arguments, stmt.location, place, out)) return;
    } else if (place.in_loop && (stmt.is<Assign>() || stmt.is<If>() || stmt.is<ArithmeticIf>())) {
      inline_functions(stmt, place, out);
    }
    const bool is_loop = stmt.is<Do>() || stmt.is<While>();
    update_blocks(stmt, [&](Block& inner) {
      run(inner, is_loop ? Place{true, !has_long_loop(inner), stmt.location, place.depth} : place);
    });
    out.push_back(std::move(stmt));
  }

  bool is_inlinable(const Symbol& procedure) {
    const Unit* callee = procedure.definition;
    const auto summary = context_.summaries.find(callee);
    if (summary == context_.summaries.end() || callee == &context_.unit) return false;
    if (summary->second.calls_unknown && !takes_procedure(*callee)) return false;
    const auto [known, is_new] = inlinable_.try_emplace(callee);
    if (is_new) known->second = is_small_and_movable(*callee);
    const Symbol* result = callee->entries.front().result;
    return known->second && procedure.type == (result != nullptr ? result->type : Type{});
  }

  // Gives the function's result, or a null one for a subroutine; nothing if the call must stay.
  std::optional<ExprRef> expand(const Symbol& procedure, const std::vector<ExprRef>& arguments,
                                Location location, Place place, Block& out) {
    if (place.depth == kDeepestCall || growth_ > kMostGrowth || !is_inlinable(procedure)) return {};
    std::optional<Expansion> expansion =
        expand_call(context_.unit, *procedure.definition, arguments, location);
    if (!expansion) return {};
    growth_ += count_statements(expansion->statements);
    note(context_.remarks, place.loop, transform::kInlining);
    ++place.depth;
    run(expansion->statements, place);
    append(out, std::move(expansion->statements));
    return expansion->result;
  }

  // Calls are moved ahead of their statement, so none may change what the rest of it reads.
  bool can_move_calls(const Stmt& stmt) {
    std::vector<const Expr*> calls;
    for_each_expr(stmt, [&](const ExprRef& expr) {
      if (!has_call(expr)) return;
      for_each_node(expr, [&](const ExprRef& node) {
        if (node->op == Op::Call) calls.push_back(node.get());
      });
    });
    if (calls.empty() || !std::all_of(calls.begin(), calls.end(),
                                      [&](const Expr* call) { return is_inlinable(*call->symbol); }))
      return false;
    const auto writes = [&](const Expr* call) {
      const Summary& callee = context_.summaries.at(call->symbol->definition);
      return !callee.written.empty() || callee.calls_unknown;
    };
    if (std::none_of(calls.begin(), calls.end(), writes)) return true;
    return calls.size() == 1 && !rest_sees_effects(stmt, *calls.front());
  }

  bool rest_sees_effects(const Stmt& stmt, const Expr& call) const {
    Writes writes;
    writes.add_own({stmt.location, Call{call.symbol, call.operands}}, context_.summaries, context_.overlaps);
    bool sees = false;
    for_each_expr(stmt, [&](const ExprRef& expr) {
      const auto hide_call = [&](const ExprRef& node) {
        return node.get() == &call ? variable(call.symbol) : nullptr;
      };
      sees = sees || writes.changes(rewrite(expr, hide_call));
    });
    return sees;
  }

  void inline_functions(Stmt& stmt, const Place& place, Block& out) {
    if (!can_move_calls(stmt)) return;
    const std::function<ExprRef(const ExprRef&)> replace = [&](const ExprRef& node) -> ExprRef {
      if (node->op != Op::Call) return nullptr;
      std::vector<ExprRef> arguments = node->operands;
      for (ExprRef& argument : arguments) argument = rewrite(argument, replace);
      const std::optional<ExprRef> result = expand(*node->symbol, arguments, stmt.location, place, out);
      return result ? *result : with_operands(*node, std::move(arguments));
    };
    update_exprs(stmt, [&](ExprRef& expr) { expr = rewrite(expr, replace); });
  }

  UnitContext& context_;
  std::unordered_map<const Unit*, bool> inlinable_;
  int growth_ = 0;
};

}  // namespace

void inline_calls(UnitContext& context) { Inliner(context).run(context.unit.body, {}); }

}  // namespace fortvec::analysis::normalize
