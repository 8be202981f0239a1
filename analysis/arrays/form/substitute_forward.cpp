#include "analysis/arrays/form/substitute_forward.hpp"

#include <algorithm>

#include "frontend/walk.hpp"

namespace fortvec::analysis::form {
namespace {

// In nodes. A value that is written twice, or inside an inner loop, must be small.
constexpr int kLargestValue = 32;
constexpr int kLargestRepeatedInteger = 9;

bool is_cheap(const ExprRef& value) {
  return value->op == Op::Element ||
         (value->type.is(Category::Integer) && count_nodes(value) <= kLargestRepeatedInteger);
}

// Whether no value of the scalar is read outside the block that directly assigns it.
bool stays_in_blocks(const Block& block, const Symbol* scalar) {
  const auto first = std::find_if(block.begin(), block.end(),
                                  [&](const Stmt& stmt) { return assigns_directly(stmt, scalar); });
  if (first != block.end()) {
    const auto touches = [&](const Stmt& stmt) { return mentioned_in(stmt, scalar); };
    const auto hides_assignment = [&](const Stmt& stmt) {
      return !stmt.is<Assign>() && assigns(stmt, scalar);
    };
    return std::none_of(block.begin(), first, touches) && count_reads(*first, scalar) == 0 &&
           std::none_of(first, block.end(), hides_assignment);
  }
  bool stays = true;
  for (const Stmt& stmt : block) {
    for_each_expr(stmt, [&](const ExprRef& expr) { stays = stays && !mentions(expr, scalar); });
    for_each_block(stmt, [&](const Block& inner) { stays = stays && stays_in_blocks(inner, scalar); });
  }
  return stays;
}

// Follows one value through the statements after its assignment.
struct Uses {
  const Symbol* scalar;
  ExprRef value;
  int count = 0;
  bool stale = false;  // something that the value reads has changed
  bool blocked = false;

  void pass(const Stmt& stmt) {
    const auto* branch = stmt.as<If>();
    if (branch == nullptr) {
      const bool repeats = !stmt.is<Assign>();
      stale = stale || (repeats && changes(stmt, value));
      note(count_reads(stmt, scalar) * (stmt.is<Do>() ? 2 : 1));
      stale = stale || changes(stmt, value);
      return;
    }
    for_each_node(branch->condition, [&](const ExprRef& node) { note(node->symbol == scalar ? 1 : 0); });
    for_each_block(stmt, [&](const Block& block) {
      for (const Stmt& inner : block) pass(inner);
    });
  }

  void note(int reads) {
    count += reads;
    blocked = blocked || (reads > 0 && stale);
  }
};

void replace_reads(Stmt& stmt, const Symbol* scalar, const ExprRef& value) {
  const bool is_next_assignment = assigns_directly(stmt, scalar);
  update_exprs(stmt, [&](ExprRef& expr) {
    if (is_next_assignment && &expr == &stmt.as<Assign>()->target) return;
    if (mentions(expr, scalar)) expr = at_index(expr, scalar, value);
  });
  update_blocks(stmt, [&](Block& block) {
    for (Stmt& inner : block) replace_reads(inner, scalar, value);
  });
}

void substitute_in(Block& block, const Symbol* scalar, bool keeps_last) {
  for (size_t place = 0; place < block.size(); ++place) {
    update_blocks(block[place], [&](Block& inner) { substitute_in(inner, scalar, false); });
    if (!assigns_directly(block[place], scalar)) continue;
    Uses uses{scalar, block[place].as<Assign>()->value};
    size_t end = place + 1;
    bool is_last = true;
    for (; end < block.size() && is_last; ++end) {
      uses.pass(block[end]);
      is_last = !assigns_directly(block[end], scalar);
    }
    const bool stays = is_last && keeps_last;
    // A constant would let another compiler fold a library function, to other bits.
    const bool is_constant = !any_node(
        uses.value, [](const Expr& node) { return node.op == Op::Variable || node.op == Op::Element; });
    const auto folds = [&](const Stmt& stmt) { return feeds_library_function(stmt, scalar); };
    if (is_constant && std::ranges::any_of(std::span(block).subspan(place + 1, end - place - 1), folds))
      continue;
    if (uses.blocked || mentions(uses.value, scalar) || count_nodes(uses.value) > kLargestValue ||
        (is_constant && !scalar->type.is(Category::Integer)) || (uses.count > 1 && !is_cheap(uses.value))) {
      continue;
    }
    for (size_t later = place + 1; later < end; ++later) replace_reads(block[later], scalar, uses.value);
    if (!stays) block.erase(block.begin() + static_cast<std::ptrdiff_t>(place--));
  }
}

}  // namespace

void substitute_forward(Block& body, const Symbol* scalar, bool is_live) {
  const bool set_in_body =
      std::any_of(body.begin(), body.end(), [&](const Stmt& stmt) { return assigns_directly(stmt, scalar); });
  if ((set_in_body || !is_live) && stays_in_blocks(body, scalar)) substitute_in(body, scalar, is_live);
}

bool feeds_library_function(const Stmt& stmt, const Symbol* scalar) {
  const auto is_fed = [&](const Expr& node) {
    const bool is_library = (node.op >= Op::Exp && node.op <= Op::Hypot) ||
                            (node.op == Op::Power && !node.type.is(Category::Integer));
    return is_library && std::ranges::none_of(node.operands, has_element) &&
           std::ranges::any_of(node.operands, [&](const ExprRef& part) { return mentions(part, scalar); });
  };
  return any_node_in({&stmt, 1}, is_fed);
}

bool assigns_directly(const Stmt& stmt, const Symbol* scalar) {
  const auto* assign = stmt.as<Assign>();
  return assign != nullptr && assign->target->symbol == scalar;
}

bool assigns(const Stmt& stmt, const Symbol* scalar) {
  return any_stmt({&stmt, 1}, [&](const Stmt& each) { return assigns_directly(each, scalar); });
}

int count_reads(const Stmt& stmt, const Symbol* scalar) {
  int count = assigns_directly(stmt, scalar) ? -1 : 0;
  for_each_expr(stmt, [&](const ExprRef& expr) {
    for_each_node(expr, [&](const ExprRef& node) { count += node->symbol == scalar ? 1 : 0; });
  });
  for_each_block(stmt, [&](const Block& block) {
    for (const Stmt& inner : block) count += count_reads(inner, scalar);
  });
  return count;
}

}  // namespace fortvec::analysis::form
