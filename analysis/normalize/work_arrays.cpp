#include "analysis/normalize/work_arrays.hpp"

#include <algorithm>

#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int64_t kMostWorkElements = 36;

bool is_fixed_and_declared(const Expr& element) {
  for (size_t at = 0; at < element.operands.size(); ++at) {
    const Dimension& declared = element.symbol->dimensions[at];
    const std::optional<int64_t> subscript = integer_value(element.operands[at]);
    if (!subscript || subscript < integer_value(declared.lower) || subscript > integer_value(declared.upper))
      return false;
  }
  return true;
}

// The stored elements of the work arrays that the loop reaches only by fixed subscripts.
std::vector<ExprRef> replaceable_elements(const Stmt& loop) {
  std::vector<ExprRef> elements;
  for_each_stmt({&loop, 1}, [&](const Stmt& stmt) {
    const Assign* assign = stmt.as<Assign>();
    if (assign == nullptr || !is_work_array(assign->target->symbol)) return;
    const auto is_target = [&](const ExprRef& known) { return same(known, assign->target); };
    if (std::ranges::none_of(elements, is_target)) elements.push_back(assign->target);
  });
  if (elements.empty()) return {};
  const auto rule_out = [&](const ExprRef& node) {
    if (node->op != Op::Element || !is_work_array(node->symbol) || is_fixed_and_declared(*node)) return;
    std::erase_if(elements, [&](const ExprRef& element) { return element->symbol == node->symbol; });
  };
  for_each_stmt({&loop, 1}, [&](const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) { for_each_node(expr, rule_out); });
  });
  return elements;
}

// Constants of different kinds may name one element.
bool is_same_element(const Expr& node, const Expr& element) {
  return node.op == Op::Element && node.symbol == element.symbol &&
         std::ranges::equal(node.operands, element.operands, {}, integer_value, integer_value);
}

std::optional<Block> with_scalars(Stmt& loop, Normalization& normalization) {
  Block& body = loop.as<Do>()->body;
  if (has_loop(body) || has_exit(body)) return {};
  const std::vector<ExprRef> elements = replaceable_elements(loop);
  if (elements.empty()) return {};
  const Location location = loop.location;
  Block result;
  Block stores;
  for (const ExprRef& element : elements) {
    const ExprRef held = variable(normalization.unit.new_variable(element->symbol->name, element->type));
    const auto replace = [&](const ExprRef& node) {
      return is_same_element(*node, *element) ? held : nullptr;
    };
    update_stmts(
        body, [&](Stmt& stmt) { update_exprs(stmt, [&](ExprRef& expr) { expr = rewrite(expr, replace); }); });
    if (!mentions(body, held->symbol)) continue;
    result.push_back(assignment(held, element, location));
    stores.push_back(assignment(element, held, location));
  }
  normalization.note(location, transform::kScalarReplacement);
  result.push_back(std::move(loop));
  append(result, std::move(stores));
  return result;
}

// An element of a dummy vector that the loop only sets, by a fixed subscript, as with the place of a maximum.
bool is_result(const ExprRef& target, const Stmt& loop) {
  const Symbol* array = target->symbol;
  if (array->rank() != 1 || !array->lives_in(Residence::Dummy) || !integer_value(target->operands[0]))
    return false;
  return !any_stmt({&loop, 1}, [&](const Stmt& stmt) {
    const Assign* assign = stmt.as<Assign>();
    const bool sets_one =
        assign != nullptr && assign->target->symbol == array && integer_value(assign->target->operands[0]);
    return sets_one ? mentions(assign->value, array)
                    : any_expr(stmt, [&](const ExprRef& expr) { return mentions(expr, array); });
  });
}

void redirect_result(Block& block, const Expr& element, const ExprRef& held, const ExprRef& is_set) {
  for (size_t at = 0; at < block.size(); ++at) {
    update_blocks(block[at], [&](Block& arm) { redirect_result(arm, element, held, is_set); });
    Assign* assign = block[at].as<Assign>();
    if (assign == nullptr || !is_same_element(*assign->target, element)) continue;
    assign->target = held;
    const Stmt mark = assignment(is_set, logical_constant(true), block[at].location);
    block.insert(block.begin() + static_cast<ptrdiff_t>(++at), mark);
  }
}

// The element may not exist unless the loop sets it, so a flag decides the store.
std::optional<Block> with_results_held(Stmt& loop, Normalization& normalization) {
  Block& body = loop.as<Do>()->body;
  if (has_loop(body) || has_exit(body)) return {};
  std::vector<ExprRef> results;
  for_each_stmt(body, [&](const Stmt& stmt) {
    const ExprRef target = stmt.is<Assign>() ? stmt.as<Assign>()->target : nullptr;
    const auto is_target = [&](const ExprRef& known) { return is_same_element(*known, *target); };
    if (target && is_result(target, loop) && std::ranges::none_of(results, is_target))
      results.push_back(target);
  });
  if (results.empty()) return {};
  const Location location = loop.location;
  Block code;
  Block stores;
  for (const ExprRef& element : results) {
    const ExprRef held = variable(normalization.unit.new_variable(element->symbol->name, element->type));
    const ExprRef is_set = variable(normalization.unit.new_variable("set", kLogical));
    redirect_result(body, *element, held, is_set);
    code.push_back(assignment(is_set, logical_constant(false), location));
    stores.push_back({location, If{is_set, {assignment(element, held, location)}}});
  }
  normalization.note(location, transform::kScalarReplacement);
  code.push_back(std::move(loop));
  append(code, std::move(stores));
  return code;
}

}  // namespace

bool is_work_array(const Symbol* symbol) {
  return symbol->is_array() && (symbol->lives_in(Residence::Local) || symbol->lives_in(Residence::Saved)) &&
         !symbol->storage->shared && symbol->storage->size > 0 &&
         symbol->storage->size <= kMostWorkElements * symbol->type.bytes();
}

void replace_work_arrays(Block& block, Normalization& normalization) {
  const auto sets_fixed_element = [](const Stmt& stmt) {
    const Assign* assign = stmt.as<Assign>();
    return assign != nullptr && assign->target->op == Op::Element &&
           std::ranges::all_of(assign->target->operands,
                               [](const ExprRef& subscript) { return integer_value(subscript).has_value(); });
  };
  if (!any_stmt(block, sets_fixed_element)) return;
  for (const auto replace : {with_scalars, with_results_held})
    rewrite_loops(block, {},
                  [&](Stmt& loop, const Facts& /*facts*/) { return replace(loop, normalization); });
}

}  // namespace fortvec::analysis::normalize
