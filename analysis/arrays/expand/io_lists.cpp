#include "analysis/arrays/expand/io_lists.hpp"

#include <algorithm>

#include "analysis/arrays/expand/operands.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

ExprRef implied_do(const Symbol* index, const ExprRef& first, const ExprRef& last, const ExprRef& item) {
  const Exprs operands = {convert(first, kInteger), convert(last, kInteger), integer_constant(1), item};
  return make_node(Op::ImpliedDo, item->type, operands, index);
}

class ListExpander {
 public:
  ListExpander(Expansion& x, Scope& scope) : x_(x), scope_(scope) {}

  ExprRef expand(const ExprRef& item) {
    if (!has_array_syntax(item)) return item;
    if (item->op == Op::ImpliedDo) return expand_loop(item);
    if (varies(item) && !is_elementwise(item)) return tabulate(item);
    return item->rank == 0 ? scalar_value(x_, item, scope_.before) : elements_of(prepare(x_, item, scope_));
  }

 private:
  bool varies(const ExprRef& expr) const {
    return std::any_of(loops_.begin(), loops_.end(),
                       [&](const ExprRef& loop) { return mentions(expr, loop->symbol); });
  }

  ExprRef expand_loop(const ExprRef& loop) {
    Exprs operands;
    for (size_t place = 0; place < 3; ++place) {
      const ExprRef& bound = loop->operands[place];
      if (has_array_syntax(bound) && varies(bound)) {
        x_.refuse("an array intrinsic that varies in the bounds of an implied DO");
      }
      operands.push_back(scalar_value(x_, bound, scope_.before));
    }
    loops_.push_back(make_node(Op::ImpliedDo, loop->type, operands, loop->symbol));
    for (size_t place = 3; place < loop->operands.size(); ++place)
      operands.push_back(expand(loop->operands[place]));
    loops_.pop_back();
    return make_node(Op::ImpliedDo, loop->type, std::move(operands), loop->symbol);
  }

  ExprRef elements_of(const ExprRef& array) {
    const Shape shape = x_.shape(array);
    Position position;
    for (size_t d = 0; d < shape.size(); ++d)
      position.push_back(variable(x_.unit.new_variable("i", kInteger)));
    ExprRef list = x_.at(array, position);
    for (size_t d = 0; d < shape.size(); ++d) {
      list = implied_do(position[d]->symbol, integer_constant(1), shape[d], list);
    }
    return list;
  }

  // The item's values over all the loops around it.
  ExprRef table_of(ExprRef item) {
    for (auto loop = loops_.rbegin(); loop != loops_.rend(); ++loop) {
      item = make_node(Op::ImpliedDo, item->type, inserting((*loop)->operands, 3, item), (*loop)->symbol);
    }
    return prepare(x_, make_node(Op::Constructor, item->type, {item}), scope_);
  }

  // No statement can run in the middle of a list, so an item such as SUM(A(:,J)) is computed ahead for every
  // J. The index of `(table(k), k = k, k + size - 1)` then ends where the next visit must start.
  ExprRef tabulate(const ExprRef& item) {
    const ExprRef next = x_.hold(integer_constant(1), scope_.before, "k");
    const ExprRef value = x_.at(table_of(item), {next});
    if (item->rank == 0) return implied_do(next->symbol, next, next, value);
    const ExprRef visit = x_.hold(integer_constant(1), scope_.before, "visit");
    const ExprRef size = x_.at(table_of(make_node(Op::Size, kInteger, {item, nullptr})), {visit});
    return implied_do(visit->symbol, visit, visit,
                      implied_do(next->symbol, next, plus(plus(next, size), -1), value));
  }

  Expansion& x_;
  Scope& scope_;
  Exprs loops_;  // the ImpliedDo headings around the current item
};

}  // namespace

void expand_io(Expansion& x, Io& io, Scope& scope) {
  io.unit = actual_argument(x, io.unit, scope, true);
  io.format = actual_argument(x, io.format, scope, true);
  for (IoSpecifier& specifier : io.specifiers)
    specifier.value = scalar_value(x, specifier.value, scope.before);
  ListExpander expander(x, scope);
  for (ExprRef& item : io.items) item = expander.expand(item);
}

}  // namespace fortvec::analysis::expand
