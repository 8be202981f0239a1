#include "analysis/arrays/expand/io_lists.hpp"

#include <algorithm>

#include "analysis/arrays/expand/operands.hpp"
#include "analysis/program/accesses.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

ExprRef implied_do(const Symbol* index, const ExprRef& first, const ExprRef& last, const ExprRef& item) {
  const Exprs operands = {convert(first, kInteger), convert(last, kInteger), integer_constant(1), item};
  return make_node(Op::ImpliedDo, item->type, operands, index);
}

class ListExpander {
 public:
  ListExpander(Expansion& x, Scope& scope, bool is_input) : x_(x), scope_(scope), is_input_(is_input) {}

  ExprRef expand(const ExprRef& item) {
    if (item->op == Op::ImpliedDo && has_array_syntax(item)) return expand_loop(item);
    const size_t known = scope_.before.size();
    ExprRef expanded = has_array_syntax(item) ? expand_value(item) : item;
    require_unaffected(known);
    note_sets(item);
    return expanded;
  }

 private:
  ExprRef expand_value(const ExprRef& item) {
    const bool calls_again = !loops_.empty() && item->rank > 0 && has_call(item);
    if (!is_input_ && (varies(item) || calls_again) && !is_elementwise(item)) return tabulate(item);
    return item->rank == 0 ? scalar_value(x_, item, scope_.before) : elements_of(prepare(x_, item, scope_));
  }

  void note_sets(const ExprRef& item) {
    if (item->op == Op::ImpliedDo) {
      set_.insert(item->symbol);
      for (size_t place = 3; place < item->operands.size(); ++place) note_sets(item->operands[place]);
    } else if (is_input_) {
      set_.insert(designated(item));
    }
  }

  // The scope's statements from `first` on run ahead of the list, so they cannot see what it sets.
  void require_unaffected(size_t first) const {
    const auto reads_set = [&](const ExprRef& expr) {
      return std::any_of(set_.begin(), set_.end(), [&](const Symbol* symbol) {
        return is_input_ ? reads(expr, symbol) : mentions(expr, symbol);
      });
    };
    if (any_stmt(std::span(scope_.before).subspan(first),
                 [&](const Stmt& stmt) { return any_expr(stmt, reads_set); })) {
      x_.refuse("an array expression in an I/O list whose function or intrinsic uses what the list sets");
    }
  }

  bool varies(const ExprRef& expr) const {
    return std::any_of(loops_.begin(), loops_.end(),
                       [&](const ExprRef& loop) { return mentions(expr, loop->symbol); });
  }

  ExprRef expand_loop(const ExprRef& loop) {
    const size_t known = scope_.before.size();
    Exprs operands;
    for (size_t place = 0; place < 3; ++place) {
      const ExprRef& bound = loop->operands[place];
      if (has_array_syntax(bound) && varies(bound)) {
        x_.refuse("an array intrinsic that varies in the bounds of an implied DO");
      }
      operands.push_back(scalar_value(x_, bound, scope_.before));
    }
    require_unaffected(known);
    note_sets(loop);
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
  bool is_input_;
  SymbolSet set_;  // by the list so far, or anywhere in the loops around the current item
  Exprs loops_;    // the ImpliedDo headings around the current item
};

}  // namespace

void expand_io(Expansion& x, Io& io, Scope& scope) {
  io.unit = actual_argument(x, io.unit, scope, true);
  io.format = actual_argument(x, io.format, scope, true);
  for (IoSpecifier& specifier : io.specifiers)
    specifier.value = scalar_value(x, specifier.value, scope.before);
  ListExpander expander(x, scope, io.verb == Io::Verb::Read);
  for (ExprRef& item : io.items) item = expander.expand(item);
}

}  // namespace fortvec::analysis::expand
