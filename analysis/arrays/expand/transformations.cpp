#include "analysis/arrays/expand/transformations.hpp"

#include <numeric>
#include <span>

#include "analysis/arrays/expand/operands.hpp"
#include "analysis/arrays/expand/reductions.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

class Transformer {
 public:
  Transformer(Expansion& x, const ExprRef& call, ExprRef destination, Scope& scope)
      : x_(x), call_(call), scope_(scope), result_(std::move(destination)) {}

  ExprRef run() {
    switch (call_->op) {
      case Op::Constructor: construct(); break;
      case Op::MatMul: multiply(); break;
      case Op::Reshape: reshape(); break;
      case Op::Pack: pack(); break;
      case Op::Unpack: unpack(); break;
      default: shift(); break;
    }
    return result_;
  }

 private:
  ExprRef argument(size_t place) { return prepare(x_, operand(*call_, place), scope_); }
  void emit(Block block) { append(scope_.before, std::move(block)); }
  ExprRef new_counter() { return x_.hold(integer_constant(0), scope_.before, "k"); }

  void make_result(const Shape& shape) {
    if (!result_) result_ = x_.temporary(call_, shape, scope_);
  }

  Block store(const Position& position, const ExprRef& value) const {
    return block_of(x_.assign(x_.at(result_, position), value));
  }

  Block store_next(const ExprRef& counter, const ExprRef& value) const {
    Block block = block_of(x_.increment(counter));
    append(block, store({counter}, value));
    return block;
  }

  Block span(const ExprRef& first, const ExprRef& last, const std::function<Block(const ExprRef&)>& body) {
    const Symbol* index = x_.unit.new_variable("i", kInteger);
    return block_of(do_loop({index, first, last, integer_constant(1)}, body(variable(index)), x_.location));
  }

  static IndexRange range_of(const Expr& implied) {
    const ExprRef& step = implied.operands[2];
    return {implied.symbol, implied.operands[0], implied.operands[1], step ? step : integer_constant(1)};
  }

  static Exprs items_of(const Expr& implied) {
    return {implied.operands.begin() + 3, implied.operands.end()};
  }

  // Null if the items must be run through to count them.
  ExprRef size_in_advance(const Exprs& items) const {
    ExprRef total = integer_constant(0);
    for (const ExprRef& item : items) {
      ExprRef size = integer_constant(1);
      if (item->op == Op::ImpliedDo) {
        const auto [index, first, last, step] = range_of(*item);
        const ExprRef trips = at_least_zero(extent_of(first, last, step));
        size = size_in_advance(items_of(*item));
        if (!size || mentions(size, index) || !is_elementwise(trips)) return nullptr;
        size = times(size, trips);
      } else if (item->op == Op::Constructor) {
        size = size_in_advance(item->operands);
      } else if (item->rank > 0) {
        size = is_elementwise(item) ? size_of(x_.shape(item)) : nullptr;
      }
      if (!size) return nullptr;
      total = plus(total, size);
    }
    return total;
  }

  // Visits each value in turn.
  Block enumerate(const Exprs& items, const std::function<Block(const ExprRef&)>& visit) {
    Block out;
    for (const ExprRef& item : items) {
      if (item->op == Op::ImpliedDo) {
        IndexRange range = range_of(*item);
        range.index = x_.unit.new_variable("i", item->symbol->type);
        for (ExprRef* bound : {&range.first, &range.last, &range.step})
          *bound = scalar_value(x_, *bound, out);
        Exprs inner = items_of(*item);
        for (ExprRef& part : inner) part = substitute(part, item->symbol, variable(range.index));
        out.push_back(do_loop(range, enumerate(inner, visit), x_.location));
      } else {
        Scope scope;
        const ExprRef values =
            item->rank > 0 ? prepare(x_, item, scope) : scalar_value(x_, item, scope.before);
        scope.close(out,
                    x_.each(x_.shape(values), [&](const Position& p) { return visit(x_.at(values, p)); }));
      }
    }
    return out;
  }

  // Items of the same sizes, with as few calls as may be.
  static Exprs models_of(Exprs items) {
    for (ExprRef& item : items) {
      const bool is_list = item->op == Op::ImpliedDo || item->op == Op::Constructor;
      if (!is_list) {
        item = shape_model(item);
        if (item->op == Op::Call && item->rank > 0) {
          const ExprRef one = integer_constant(1);
          item =
              make_node(Op::Sequence, kInteger, {one, make_node(Op::Size, kInteger, {item, nullptr}), one});
        }
        continue;
      }
      Exprs parts = item->operands;
      const auto first = parts.begin() + (item->op == Op::ImpliedDo ? 3 : 0);
      std::ranges::copy(models_of({first, parts.end()}), first);
      item = make_node(item->op, item->type, std::move(parts), item->symbol);
    }
    return items;
  }

  // The item with the calls that decide its size made ahead, since it is both counted and stored.
  ExprRef with_settled_size(const ExprRef& item) {
    if (item->op != Op::ImpliedDo) return item->rank > 0 && has_call(item) ? prepare(x_, item, scope_) : item;
    Exprs parts = item->operands;
    for (ExprRef& bound : std::span(parts).first(3)) {
      if (has_call(bound)) bound = prepare(x_, bound, scope_);
    }
    return make_node(item->op, item->type, std::move(parts), item->symbol);
  }

  void construct() {
    Exprs items = call_->operands;
    if (!result_) {
      for (ExprRef& item : items) item = with_settled_size(item);
      const Exprs models = models_of(items);
      ExprRef size = size_in_advance(models);
      if (size) {
        size = prepare(x_, size, scope_);
      } else {
        size = new_counter();
        emit(enumerate(models, [&](const ExprRef&) { return block_of(x_.increment(size)); }));
      }
      make_result({size});
    }
    const ExprRef counter = new_counter();
    emit(enumerate(items, [&](const ExprRef& value) { return store_next(counter, value); }));
  }

  // Each element sums its products in order; the loops walk down columns.
  void multiply() {
    const ExprRef left = argument(0);
    const ExprRef right = argument(1);
    const Shape rows = without(x_.shape(left), left->rank - 1);
    const Shape columns = without(x_.shape(right), 0);
    const auto joined = [](Exprs first, const Exprs& second) {
      first.insert(first.end(), second.begin(), second.end());
      return first;
    };
    make_result(joined(rows, columns));
    emit(x_.copy(result_, zero_of(call_->type)));
    emit(x_.each(columns, [&](const Position& j) {
      return x_.each({x_.shape(right)[0]}, [&](const Position& k) {
        return x_.each(rows, [&](const Position& i) {
          const ExprRef sum = x_.at(result_, joined(i, j));
          return store(joined(i, j), add_product(sum, x_.at(left, joined(i, k)), x_.at(right, joined(k, j))));
        });
      });
    }));
  }

  // The elements of a vector with one for each dimension of the result.
  Exprs list_argument(size_t place) {
    const ExprRef list = operand(*call_, place);
    Exprs values;
    const bool is_plain = list->op == Op::Constructor && list->operands.size() == call_->rank &&
                          std::all_of(list->operands.begin(), list->operands.end(), [](const ExprRef& item) {
                            return item->rank == 0 && item->op != Op::ImpliedDo;
                          });
    const ExprRef vector = is_plain ? nullptr : argument(place);
    for (int d = 0; d < call_->rank; ++d) {
      values.push_back(is_plain ? prepare(x_, list->operands[d], scope_)
                                : x_.hold(x_.at(vector, {integer_constant(d + 1)}), scope_.before));
    }
    return values;
  }

  ExprRef flattened(const ExprRef& array) {
    return prepare(x_, array->rank == 1 ? array : make_node(Op::Constructor, array->type, {array}), scope_);
  }

  void reshape() {
    const ExprRef source = flattened(call_->operands[0]);
    const ExprRef pad = operand(*call_, 2) ? flattened(call_->operands[2]) : nullptr;
    const Shape shape = list_argument(1);
    std::vector<int> order(shape.size());
    std::iota(order.begin(), order.end(), 0);
    if (operand(*call_, 3)) {
      const Exprs given = list_argument(3);
      for (size_t d = 0; d < order.size(); ++d) {
        if (!integer_value(given[d])) x_.refuse("an ORDER argument that is not a list of constants");
        order[d] = x_.dimension_of(given[d], call_->rank);
      }
    }
    make_result(shape);
    emit(x_.each(shape, [&](const Position& position) {
      ExprRef offset = integer_constant(0);
      for (auto d = order.rbegin(); d != order.rend(); ++d) {
        offset = plus(times(offset, shape[*d]), plus(position[*d], -1));
      }
      Block from_source = store(position, x_.at(source, {plus(offset, 1)}));
      if (!pad) return from_source;
      const ExprRef size = size_of(x_.shape(source));
      const ExprRef in_pad = binary(Op::Mod, minus(offset, size), size_of(x_.shape(pad)));
      return block_of(if_then(binary(Op::Less, offset, size), std::move(from_source), x_.location,
                              store(position, x_.at(pad, {plus(in_pad, 1)}))));
    }));
  }

  void pack() {
    const ExprRef array = argument(0);
    const ExprRef mask = argument(1);
    const ExprRef vector = argument(2);
    const auto each_selected = [&](const std::function<Block(const ExprRef&)>& visit) {
      emit(x_.each(x_.shape(array), [&](const Position& p) {
        return block_of(if_then(x_.at(mask, p), visit(x_.at(array, p)), x_.location));
      }));
    };
    if (vector) {
      make_result(x_.shape(vector));
      emit(x_.copy(result_, vector));
    } else if (!result_) {
      const ExprRef size = new_counter();
      each_selected([&](const ExprRef&) { return block_of(x_.increment(size)); });
      make_result({size});
    }
    const ExprRef counter = new_counter();
    each_selected([&](const ExprRef& value) { return store_next(counter, value); });
  }

  void unpack() {
    const ExprRef vector = argument(0);
    const ExprRef mask = argument(1);
    const ExprRef field = argument(2);
    make_result(x_.shape(mask));
    const ExprRef counter = new_counter();
    emit(x_.each(x_.shape(mask), [&](const Position& p) {
      Block next = block_of(x_.increment(counter));
      append(next, store(p, x_.at(vector, {counter})));
      return block_of(if_then(x_.at(mask, p), std::move(next), x_.location, store(p, x_.at(field, p))));
    }));
  }

  void shift() {
    const bool circular = call_->op == Op::CShift;
    const ExprRef array = argument(0);
    const ExprRef shifts = argument(1);
    const int dimension = x_.dimension_of(operand(*call_, circular ? 2 : 3), array->rank);
    const ExprRef boundary = !circular && operand(*call_, 2) ? argument(2) : zero_of(call_->type);
    const Shape shape = x_.shape(array);
    const ExprRef& length = shape[dimension];
    const ExprRef one = integer_constant(1);
    make_result(shape);

    // One shift serves every line at once, so those loops can keep array element order.
    const auto shift_lines = [&](const ExprRef& amount, const Position* only) {
      Block out;
      const auto fill = [&](const ExprRef& first, const ExprRef& last, const ExprRef& offset) {
        const auto move = [&](const Position& line, const ExprRef& i) {
          return store(
              inserting(line, dimension, i),
              offset ? x_.at(array, inserting(line, dimension, plus(i, offset))) : x_.at(boundary, line));
        };
        if (only != nullptr)
          return append(out, span(first, last, [&](const ExprRef& i) { return move(*only, i); }));
        Shape part = shape;
        part[dimension] = extent_of(first, last, one);
        append(out, x_.each(part, [&](const Position& p) {
          return move(without(p, dimension), nth(first, one, p[dimension]));
        }));
      };
      ExprRef by = circular ? binary(Op::Modulo, amount, binary(Op::Max, length, one)) : amount;
      if (!integer_value(by)) by = x_.hold(by, out, "shift");
      const ExprRef first = circular ? one : binary(Op::Max, minus(one, by), one);
      const ExprRef last = circular ? minus(length, by) : binary(Op::Min, minus(length, by), length);
      if (!circular) fill(one, binary(Op::Min, plus(first, -1), length), nullptr);
      fill(first, last, by);
      fill(binary(Op::Max, plus(last, 1), one), length, circular ? minus(by, length) : nullptr);
      return out;
    };
    if (shifts->rank == 0) return emit(shift_lines(shifts, nullptr));
    emit(x_.each(without(shape, dimension),
                 [&](const Position& p) { return shift_lines(x_.at(shifts, p), &p); }));
  }

  Expansion& x_;
  const ExprRef& call_;
  Scope& scope_;
  ExprRef result_;
};

}  // namespace

bool is_transformation(Op op) {
  return op == Op::Constructor || op == Op::MatMul || (op >= Op::Reshape && op <= Op::EOShift);
}

ExprRef transform(Expansion& x, const ExprRef& call, const ExprRef& destination, Scope& scope) {
  return Transformer(x, call, destination, scope).run();
}

}  // namespace fortvec::analysis::expand
