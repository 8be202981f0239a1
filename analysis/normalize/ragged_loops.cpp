#include "analysis/normalize/ragged_loops.hpp"

#include "analysis/conditions.hpp"
#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/jumps.hpp"
#include "analysis/normalize/loop_recovery.hpp"
#include "analysis/normalize/obstacles.hpp"
#include "analysis/normalize/queries.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kLargestRaggedNest = 80;   // statements
constexpr int kLongestShortSearch = 32;  // iterations

// Whether the first mention of the scalar sets it, and no exit comes before.
bool is_set_first(std::span<const Stmt> body, const Symbol* scalar, bool before_exits) {
  for (const Stmt& stmt : body) {
    if (mentions({&stmt, 1}, scalar))
      return assigned_scalar(stmt) == scalar && !mentions(stmt.as<Assign>()->value, scalar);
    if (before_exits && is_exit(stmt)) break;
  }
  return false;
}

bool is_read(const Block& body, const Symbol* scalar) {
  return any_stmt(body, [&](const Stmt& stmt) {
    if (assigned_scalar(stmt) == scalar) return mentions(stmt.as<Assign>()->value, scalar);
    return any_expr(stmt, [&](const ExprRef& expr) { return mentions(expr, scalar); });
  });
}

// Those that the body assigns, that have no other name, and that are the index of no loop in it.
std::vector<const Symbol*> own_scalars(const Block& body) {
  std::vector<const Symbol*> scalars;
  SymbolSet seen;
  for_each_stmt(body, [&](const Stmt& stmt) {
    if (stmt.is<Do>()) seen.insert(stmt.as<Do>()->index);
  });
  for_each_stmt(body, [&](const Stmt& stmt) {
    const Symbol* scalar = assigned_scalar(stmt);
    if (scalar != nullptr && !scalar->storage->shared && seen.insert(scalar)) scalars.push_back(scalar);
  });
  return scalars;
}

// The value is never read. It shows that none comes from an earlier iteration of the outer loop.
Stmt set_to_anything(const Symbol* scalar, Location location) {
  const ExprRef value = scalar->type.is(Category::Logical) ? logical_constant(false) : integer_constant(0);
  return set_scalar(scalar, convert(value, scalar->type), location);
}

void note_assignments(Block& block, const Symbol* scalar, const Symbol* is_set) {
  for (size_t at = 0; at < block.size(); ++at) {
    update_blocks(block[at], [&](Block& inner) { note_assignments(inner, scalar, is_set); });
    if (assigned_scalar(block[at]) != scalar) continue;
    const Stmt note = set_scalar(is_set, logical_constant(true), block[at].location);
    block.insert(block.begin() + static_cast<ptrdiff_t>(++at), note);
  }
}

// Otherwise its tests do not wait for one another, and a search across its own iterations is quicker.
bool tests_what_it_carries(const Block& body) {
  const Writes writes(body);
  const Iteration iteration(body);
  SymbolSet carried;
  for (const Symbol* symbol : writes.symbols()) {
    const std::optional<Polynomial> step = iteration.increment_of(symbol);
    const bool is_counter = is_integer_scalar(symbol) && step && !changes(writes, *step);
    if (!symbol->is_array() && !is_counter && !is_set_first(body, symbol, false)) carried.insert(symbol);
  }
  const auto is_carried = [&](const Expr& node) {
    return node.op == Op::Variable && carried.contains(node.symbol);
  };
  for (const Stmt& stmt : body) {
    if (is_exit(stmt) && any_node(stmt.as<If>()->condition, is_carried)) return true;
    if (assigned_scalar(stmt) != nullptr && any_node(stmt.as<Assign>()->value, is_carried))
      carried.insert(assigned_scalar(stmt));
  }
  return false;
}

// Turns each exit into an arm that records it, with the rest of the body in the other arm.
class ExitFlattener {
 public:
  ExitFlattener(Unit& unit, Block on_any_exit)
      : going(unit.new_variable("going", kLogical)),
        way(unit.new_variable("way", kInteger)),
        on_any_exit_(std::move(on_any_exit)) {}

  Block flatten(std::span<const Stmt> body) {
    Block result;
    for (size_t at = 0; at < body.size(); ++at) {
      if (is_leave(body[at])) {
        append(result, record(body[at]));
        break;
      }
      if (!is_exit(body[at])) {
        result.push_back(body[at]);
        continue;
      }
      const If& exit = *body[at].as<If>();
      Block path = flatten(exit.then_block);
      result.push_back(
          {body[at].location, If{exit.condition, std::move(path), flatten(body.subspan(at + 1))}});
      break;
    }
    return result;
  }

  const Symbol* going;
  const Symbol* way;  // the place in `leaves`, from 1
  Block leaves;

 private:
  Block record(const Stmt& leave) {
    const auto goes_there = [&](const Stmt& known) {
      return known.is<GoTo>() && leave.is<GoTo>() && known.as<GoTo>()->target == leave.as<GoTo>()->target;
    };
    const int64_t place = std::ranges::find_if(leaves, goes_there) - leaves.begin();
    if (place == std::ssize(leaves)) leaves.push_back(leave);
    Block result = on_any_exit_;
    result.push_back(set_scalar(way, integer_constant(place + 1), leave.location));
    result.push_back(set_scalar(going, logical_constant(false), leave.location));
    return result;
  }

  Block on_any_exit_;
};

bool has_ragged_form(const Do& loop) {
  const If* test = loop.body.size() == 1 ? loop.body.front().as<If>() : nullptr;
  const bool is_endless = integer_value(loop.last) == kUnboundedCount;
  return test != nullptr && test->condition->op == Op::Variable && test->else_block.empty() && !loop.vector &&
         !(is_endless && mentions(loop.body, loop.index));
}

}  // namespace

bool may_hold_ragged_loop(const Stmt& outer, const Unit& unit) {
  const Do* loop = outer.as<Do>();
  if (loop == nullptr || count_statements(loop->body) > kLargestRaggedNest) return false;
  const auto is_ragged = [&](const Stmt& stmt) {
    bool found = stmt.is<While>() || (stmt.is<Do>() && !outward_jumps(stmt.as<Do>()->body).empty());
    for_each_block(stmt, [&](const Block& inner) { found = found || !find_jump_loops(inner, unit).empty(); });
    return found;
  };
  return (any_stmt(loop->body, is_ragged) || !find_jump_loops(loop->body, unit).empty()) &&
         outward_jumps(loop->body).empty() && !find_obstacle(loop->body);
}

bool is_better_ragged(const Block& body, const std::optional<Block>& recovered) {
  if (!recovered) return has_exit(body);
  const auto exits = [](const Stmt& stmt) { return stmt.is<Do>() && has_exit(stmt.as<Do>()->body); };
  return any_stmt(*recovered, exits) && tests_what_it_carries(body);
}

Block RaggedLoops::flatten_endless(const Block& body, Location location) {
  const Symbol* index = unit_.new_variable("turn", kInteger);
  return flatten({index, integer_constant(1), integer_constant(kUnboundedCount), integer_constant(1), body},
                 location, nullptr);
}

std::optional<Block> RaggedLoops::flatten_counted(const Stmt& stmt) {
  Do loop = *stmt.as<Do>();
  const Symbol* old_index = loop.index;
  const Writes writes(outer_);
  const auto is_fixed = [&](const ExprRef& bound) { return is_plain(bound) && !writes.changes(bound); };
  const int64_t step = integer_value(loop.step).value_or(0);
  const bool is_short =
      step != 0 && integer_value(trip_count(loop)).value_or(INT32_MAX) <= kLongestShortSearch;
  if (std::abs(step) != 1 || !is_integer_scalar(old_index) || !is_fixed(loop.first) || !is_fixed(loop.last) ||
      loop.directive == LoopDirective::NoVector || integer_value(loop.last) == kUnboundedCount ||
      !(is_short || tests_what_it_carries(loop.body)))
    return {};
  const ExprRef runs = binary(step > 0 ? Op::LessEqual : Op::GreaterEqual, loop.first, loop.last);
  if (logical_value(runs) == false) return {};
  if (logical_value(runs) != true) provided = both(provided, runs);
  loop.index = unit_.new_variable(old_index->name, old_index->type);
  substitute(loop.body, old_index, variable(loop.index));
  return flatten(std::move(loop), stmt.location, old_index);
}

// Needs a loop that runs at least once.
Block RaggedLoops::flatten(Do loop, Location location, const Symbol* old_index) {
  Block result;
  Block afterwards;
  const Block& around = outer_.as<Do>()->body;
  const std::span opening(around.begin(), std::ranges::find_if(around, &Stmt::is<Label>));
  for (const Symbol* scalar : own_scalars(loop.body)) {
    if (is_set_first(opening, scalar, false)) continue;
    if (is_set_first(loop.body, scalar, true)) {
      result.push_back(set_to_anything(scalar, location));
    } else if (is_set_first(loop.body, scalar, false) || !is_read(loop.body, scalar)) {
      // The loop may end before it is set. Taking the older value then is left to a statement of its own.
      const Symbol* fresh = unit_.new_variable(scalar->name, scalar->type);
      const Symbol* is_set = unit_.new_variable("set", kLogical);
      substitute(loop.body, scalar, variable(fresh));
      note_assignments(loop.body, fresh, is_set);
      append(result,
             {set_to_anything(fresh, location), set_scalar(is_set, logical_constant(false), location)});
      afterwards.push_back({location, If{variable(is_set), {set_scalar(scalar, variable(fresh), location)}}});
    }
  }
  Block on_any_exit;
  if (old_index != nullptr) {
    result.push_back(set_scalar(old_index, binary(Op::Add, loop.last, loop.step), location));
    on_any_exit.push_back(set_scalar(old_index, variable(loop.index), location));
  }
  ExitFlattener flattener(unit_, std::move(on_any_exit));
  loop.body = {{location, If{variable(flattener.going), flattener.flatten(loop.body)}}};
  loop.directive = LoopDirective::NoVector;
  indices_.insert(loop.index);
  locations.push_back(location);
  result.push_back(set_scalar(flattener.way, integer_constant(0), location));
  result.push_back(set_scalar(flattener.going, logical_constant(true), location));
  result.push_back({location, std::move(loop)});
  append(result, std::move(afterwards));
  for (int64_t way = 1; const Stmt& leave : flattener.leaves) {
    const bool is_left = old_index == nullptr && way == std::ssize(flattener.leaves);
    const ExprRef taken = flattener.leaves.size() == 1
                              ? negation(variable(flattener.going))
                              : binary(Op::Equal, variable(flattener.way), integer_constant(way++));
    result.push_back(is_left ? leave : Stmt{leave.location, If{taken, {leave}}});
  }
  return result;
}

bool RaggedLoops::mark(Block& nest) const {
  bool is_good = true;
  int in_lockstep = 0;
  const std::function<void(Block&, bool)> visit = [&](Block& block, bool is_inside) {
    for (Stmt& stmt : block) {
      Do* loop = stmt.as<Do>();
      if (loop != nullptr && indices_.contains(loop->index)) {
        is_good = is_good && is_inside && has_ragged_form(*loop);
        loop->is_ragged = true;
        ++in_lockstep;
      } else if (loop != nullptr) {
        is_good = is_good && loop->vector.has_value() != is_inside;
      } else if (stmt.is<Recurrence>()) {
        is_good = is_good && !has_loop(stmt.as<Recurrence>()->body);
      }
      update_blocks(stmt,
                    [&](Block& inner) { visit(inner, is_inside || (loop != nullptr && loop->vector)); });
    }
  };
  visit(nest, false);
  return is_good && in_lockstep > 0;
}

}  // namespace fortvec::analysis::normalize
