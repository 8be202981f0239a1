#include "analysis/arrays/expand/operands.hpp"

#include <algorithm>

#include "analysis/arrays/expand/reductions.hpp"
#include "analysis/arrays/expand/transformations.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

bool is_computed_ahead(const Expr& node) {
  return node.op == Op::Call || asks_for_shape(node.op) || is_reduction(node.op) ||
         is_transformation(node.op) || (node.op == Op::Length && node.operands[0]->rank > 0);
}

ExprRef prepare_scalar(Expansion& x, const ExprRef& expr, Scope& scope) {
  ExprRef value = scalar_value(x, expr, scope.before);
  const bool may_change = scope.stores_anything
                              ? !x.is_fixed(value)
                              : std::any_of(scope.stored.begin(), scope.stored.end(),
                                            [&](const Symbol* stored) { return reads(value, stored); });
  // Text may have no length that a variable could be declared with; the dependence test looks after it.
  const bool must_hold = has_call(value) || (may_change && !value->type.is(Category::Character));
  return must_hold ? x.hold(value, scope.before) : value;
}

ExprRef inquire_dimension(Expansion& x, Op op, const ExprRef& array, int dimension) {
  ExprRef one = integer_constant(1);
  if (array->op != Op::Variable) return op == Op::LowerBound ? one : at_least_zero(x.shape(array)[dimension]);
  ExprRef lower = x.lower_bound(array->symbol, dimension);
  const Dimension& declared = array->symbol->dimensions[dimension];
  if (op == Op::LowerBound && declared.lower && !declared.upper) return lower;
  const ExprRef upper = x.upper_bound(array->symbol, dimension);
  if (op == Op::Size) return at_least_zero(extent_of(lower, upper, one));
  // An empty dimension has the bounds 1 and 0.
  const ExprRef bound = convert(op == Op::LowerBound ? lower : upper, kInteger);
  return operation(
      Op::Merge, kInteger,
      {bound, integer_constant(op == Op::LowerBound ? 1 : 0), binary(Op::LessEqual, lower, upper)});
}

// With `only_shape` the result is left unset.
ExprRef call_array_function(Expansion& x, const ExprRef& call, Scope& scope, bool only_shape = false);

ExprRef inquire(Expansion& x, const Expr& call, Scope& scope) {
  // A SIZE that the user did not write must call no function whose result is not needed.
  const bool is_made = call.op == Op::Size && call.spelling.empty();
  const ExprRef asked = is_made ? shape_model(call.operands[0]) : call.operands[0];
  const ExprRef array = is_made && asked->op == Op::Call ? call_array_function(x, asked, scope, true)
                                                         : prepare(x, asked, scope);
  const ExprRef dim = prepare(x, operand(call, 1), scope);
  const auto answer = [&](int d) { return convert(inquire_dimension(x, call.op, array, d), call.type); };
  if (integer_value(dim)) return answer(x.dimension_of(dim, array->rank));
  if (!dim && call.op == Op::Size) return convert(size_of(x.shape(array)), call.type);
  Exprs answers;
  for (int d = 0; d < array->rank; ++d) answers.push_back(answer(d));
  if (!dim) return prepare(x, make_node(Op::Constructor, call.type, answers), scope);
  ExprRef chosen = answers[0];
  for (int d = 1; d < array->rank; ++d) {
    chosen = operation(Op::Merge, call.type,
                       {answers[d], chosen, binary(Op::Equal, dim, integer_constant(d + 1))});
  }
  return chosen;
}

// A call stays where it is unless something must happen after it.
ExprRef call_function(Expansion& x, const Expr& call, Scope& scope) {
  Exprs arguments;
  for (const ExprRef& argument : call.operands) {
    arguments.push_back(actual_argument(x, argument, scope, call.symbol->intrinsic));
  }
  ExprRef value = with_operands(call, std::move(arguments));
  return scope.after.empty() ? value : x.hold(value, scope.before);
}

// A bound of the result, in the caller's terms.
ExprRef bound_at_call(Expansion& x, const ExprRef& bound, const Symbol& function, const Exprs& arguments) {
  const std::vector<const Symbol*>& dummies = function.interface->entries.front().dummies;
  return rewrite(bound, [&](const ExprRef& node) -> ExprRef {
    if (asks_for_shape(node->op)) {
      const Symbol* array = node->operands[0]->symbol;
      if (array == nullptr) x.refuse("this bound on a function's result");
      Symbol& view = x.unit.symbols.emplace_back(Symbol{.kind = SymbolKind::Identified, .generated = true});
      for (const auto& [lower, upper] : array->dimensions) {
        view.dimensions.push_back(
            {bound_at_call(x, lower, function, arguments), bound_at_call(x, upper, function, arguments)});
      }
      Scope unused;
      return inquire(x, *with_operands(*node, {variable(&view), operand(*node, 1)}), unused);
    }
    if (node->op != Op::Variable && node->op != Op::Element) return nullptr;
    const auto dummy = std::find(dummies.begin(), dummies.end(), node->symbol);
    const auto place = static_cast<size_t>(dummy - dummies.begin());
    if (node->op == Op::Variable && dummy != dummies.end() && place < arguments.size()) {
      return convert(arguments[place], node->type);
    }
    if (node->op == Op::Element || !node->symbol->lives_in(Residence::Common)) {
      x.refuse("this bound on a function's result");
    }
    Symbol* alias = x.unit.new_variable(node->symbol->name, node->type);
    alias->storage = node->symbol->storage;
    alias->offset = node->symbol->offset;
    alias->storage->shared = true;
    return variable(alias);
  });
}

ExprRef call_array_function(Expansion& x, const ExprRef& call, Scope& scope, bool only_shape) {
  const Symbol& function = *call->symbol;
  Scope passing;
  Exprs arguments;
  for (const ExprRef& argument : call->operands) {
    const bool once = argument->rank == 0 && has_call(argument) && argument->type.is(Category::Integer);
    arguments.push_back(once ? prepare(x, argument, passing) : actual_argument(x, argument, passing, false));
  }
  append(scope.before, std::move(passing.before));
  Shape shape;
  for (const auto& [lower, upper] : function.dimensions) {
    const ExprRef extent = plus(
        minus(bound_at_call(x, upper, function, arguments), bound_at_call(x, lower, function, arguments)), 1);
    shape.push_back(x.is_fixed(extent) ? extent : x.hold(extent, scope.before, "extent"));
  }
  ExprRef result = x.temporary(call, shape, scope);
  Symbol& subroutine = x.unit.symbols.emplace_back(function);
  subroutine.type = {};
  subroutine.length = nullptr;
  subroutine.dimensions.clear();
  if (!only_shape)
    scope.before.push_back(
        {x.location, Call{&subroutine, inserting(arguments, 0, variable(result->symbol))}});
  append(scope.before, std::move(passing.after));
  return result;
}

bool covers_dimension(const Expansion& x, const Symbol* array, int dimension, const Expr& range) {
  return (!range.operands[0] || equal_integers(range.operands[0], x.lower_bound(array, dimension))) &&
         (!range.operands[1] || equal_integers(range.operands[1], x.upper_bound(array, dimension)));
}

bool is_contiguous(const Expansion& x, const Expr& section) {
  if (section.op != Op::Element || section.symbol->kind == SymbolKind::Identified) return false;
  for (int d = 0; d < section.rank; ++d) {
    const Expr& range = *section.operands[d];
    if (range.op != Op::Triplet || (range.operands[2] && integer_value(range.operands[2]) != 1)) return false;
    if (d + 1 < section.rank && !covers_dimension(x, section.symbol, d, range)) return false;
  }
  return true;
}

bool is_definable(const Expr& array) {
  if (array.op == Op::Substring) return is_definable(*array.operands[0]);
  const auto is_vector = [](const ExprRef& part) { return part->op != Op::Triplet && part->rank > 0; };
  return array.op == Op::Variable ||
         (array.op == Op::Element && std::none_of(array.operands.begin(), array.operands.end(), is_vector));
}

}  // namespace

bool has_array_syntax(const ExprRef& expr) {
  if (!expr || expr->op == Op::Variable) return false;
  if (expr->rank > 0 && expr->op != Op::ImpliedDo) return true;
  const bool takes_arrays = expr->op == Op::Call || expr->op == Op::ImpliedDo;
  for (const ExprRef& part : expr->operands) {
    if (has_array_syntax(part) || (part && part->rank > 0 && !takes_arrays)) return true;
  }
  return false;
}

bool is_elementwise(const ExprRef& expr) { return !any_node(expr, is_computed_ahead); }

ExprRef shape_model(const ExprRef& array) {
  if (array->rank == 0 || array->op < Op::Parentheses || array->op > Op::Reinterpret) return array;
  ExprRef model;
  for (const ExprRef& part : array->operands) {
    if (part && part->rank > 0 && (!model || !is_elementwise(model))) model = shape_model(part);
  }
  return model;
}

ExprRef prepare(Expansion& x, const ExprRef& expr, Scope& scope) {
  return rewrite(expr, [&](const ExprRef& node) -> ExprRef {
    if (node->op == Op::Triplet) return nullptr;
    if (node->rank == 0) return prepare_scalar(x, node, scope);
    if (node->op == Op::Call) return call_array_function(x, node, scope);
    if (asks_for_shape(node->op)) return inquire(x, *node, scope);
    if (is_reduction(node->op)) return reduce(x, node, scope);
    if (is_transformation(node->op)) return transform(x, node, nullptr, scope);
    return nullptr;
  });
}

ExprRef scalar_value(Expansion& x, const ExprRef& expr, Block& out) {
  if (!has_array_syntax(expr)) return expr;
  return rewrite(expr, [&](const ExprRef& node) -> ExprRef {
    if (!is_computed_ahead(*node)) return nullptr;
    Scope scope;
    ExprRef value;
    if (node->op == Op::Call) {
      value = call_function(x, *node, scope);
    } else if (node->op == Op::Length) {
      const ExprRef array = prepare(x, node->operands[0], scope);
      value = with_operands(*node, {x.at(array, Position(array->rank, integer_constant(1)))});
      if (!scope.after.empty()) value = x.hold(value, scope.before);
    } else {
      value = asks_for_shape(node->op) ? inquire(x, *node, scope) : reduce(x, node, scope);
    }
    scope.close(out);
    return value;
  });
}

ExprRef actual_argument(Expansion& x, const ExprRef& argument, Scope& scope, bool needs_size) {
  if (!has_array_syntax(argument)) return argument;
  if (argument->rank == 0) {
    ExprRef value = scalar_value(x, argument, scope.before);
    // SIZE(A) must not turn into the variable N, which the callee could then assign.
    const bool became_variable = value->op != argument->op && is_definable(*value);
    return became_variable ? x.hold(value, scope.before) : value;
  }
  // An empty section's first element need not exist.
  if (!needs_size && !x.options.check_bounds && is_contiguous(x, *argument)) {
    return x.at(prepare(x, argument, scope), Position(argument->rank, integer_constant(1)));
  }
  Scope own{.stores_anything = is_definable(*argument)};
  const ExprRef array = prepare(x, argument, own);
  ExprRef passed = array;
  if (!is_computed_ahead(*argument)) {
    passed = x.temporary(array, x.shape(array), own);
    append(own.before, x.copy(passed, array));
    if (own.stores_anything) append(scope.after, x.copy(array, passed));
  }
  append(scope.before, std::move(own.before));
  append(scope.after, std::move(own.after));
  return variable(passed->symbol);
}

}  // namespace fortvec::analysis::expand
