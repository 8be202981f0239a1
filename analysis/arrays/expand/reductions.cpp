#include "analysis/arrays/expand/reductions.hpp"

#include <limits>

#include "analysis/arrays/expand/operands.hpp"

namespace fortvec::analysis::expand {
namespace {

ExprRef truth(bool value, Type type) { return convert(logical_constant(value), type); }

// What every value of the type is at least as great as; or as small as.
ExprRef worst_value(Type type, bool maximum) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (type.is(Category::Real)) return real_constant(maximum ? -kInfinity : kInfinity, type);
  const int64_t huge = std::numeric_limits<int64_t>::max() >> (64 - 8 * type.kind);
  return integer_constant(maximum ? -huge - 1 : huge, type);
}

ExprRef extremum_of_nothing(Type type, bool maximum) {
  const double huge = type.kind == 4 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
  return real_constant(maximum ? -huge : huge, type);
}

// Reduces one line of an array along DIM, or all of the array.
class Reducer {
 public:
  // `place` turns a position in the line into one in the array.
  Reducer(Expansion& x, const Expr& call, Shape line, std::function<Position(const Position&)> place,
          Block& out)
      : x_(x),
        call_(call),
        array_(call.operands[0]),
        line_(std::move(line)),
        place_(std::move(place)),
        out_(out) {
    mask_ = operand(call, call.op == Op::FindLoc ? 3 : 2);
    maximum_ = call.op == Op::MaxVal || call.op == Op::MaxLoc;
  }

  // One scalar; for a location, one for each dimension of the line.
  Exprs run() {
    const Type type = call_.type;
    switch (call_.op) {
      case Op::Sum: return {fold(Op::Add, zero_of(type))};
      case Op::Product: return {fold(Op::Multiply, convert(integer_constant(1), type))};
      case Op::Any: return {fold(Op::Or, truth(false, type))};
      case Op::All: return {fold(Op::And, truth(true, type))};
      case Op::Count: return {count()};
      case Op::DotProduct: return {dot_product()};
      case Op::FindLoc: return locate(operand(call_, 4), &Reducer::search);
      default: break;
    }
    if (array_->type.is(Category::Character)) x_.refuse("the maximum or minimum of a character array");
    if (call_.op == Op::MaxLoc || call_.op == Op::MinLoc)
      return locate(operand(call_, 3), &Reducer::locate_extremum);
    if (type.is(Category::Integer)) return {fold(maximum_ ? Op::Max : Op::Min, worst_value(type, maximum_))};
    return {real_extremum()};
  }

 private:
  using Visit = std::function<Block(const ExprRef& value, const Position& position)>;

  Block each_selected(const Visit& visit, bool backward = false) {
    const auto body = [&](const Position& position) {
      const Position in_array = place_(position);
      Block block = visit(x_.at(array_, in_array), position);
      return mask_ ? when(x_.at(mask_, in_array), std::move(block)) : block;
    };
    return x_.each(line_, body, backward);
  }

  Block when(const ExprRef& condition, Block block) const {
    return block_of(if_then(condition, std::move(block), x_.location));
  }

  ExprRef fold(Op op, const ExprRef& start) {
    ExprRef total = x_.hold(start, out_, "total");
    append(out_, each_selected([&](const ExprRef& value, const Position&) {
             return block_of(x_.assign(total, binary(op, total, value)));
           }));
    return total;
  }

  ExprRef count() {
    ExprRef total = x_.hold(zero_of(call_.type), out_, "total");
    append(out_, each_selected([&](const ExprRef& value, const Position&) {
             return when(value, block_of(x_.increment(total)));
           }));
    return total;
  }

  ExprRef dot_product() {
    ExprRef total = x_.hold(zero_of(call_.type), out_, "total");
    append(out_, each_selected([&](const ExprRef& value, const Position& position) {
             const ExprRef left = value->type.is(Category::Complex) ? unary(Op::Conjugate, value) : value;
             return block_of(x_.assign(total, add_product(total, left, x_.at(call_.operands[1], position))));
           }));
    return total;
  }

  Exprs new_location() {
    Exprs location;
    for (size_t d = 0; d < line_.size(); ++d) location.push_back(x_.hold(integer_constant(0), out_, "place"));
    return location;
  }

  Block record(const Exprs& location, const Position& position) const {
    Block block;
    for (size_t d = 0; d < location.size(); ++d) block.push_back(x_.assign(location[d], position[d]));
    return block;
  }

  ExprRef new_best() { return x_.hold(worst_value(array_->type, maximum_), out_, "best"); }

  // The plain loop, which vectorizes. It finds nothing if every element is NaN or the worst value.
  Block scan(const ExprRef& best, const Exprs& location, bool backward) {
    const auto compare = [&](const ExprRef& value, const Position& position) {
      Block update = block_of(x_.assign(best, value));
      append(update, record(location, position));
      return when(binary(maximum_ ? Op::Greater : Op::Less, value, best), std::move(update));
    };
    return each_selected(compare, backward);
  }

  ExprRef is_worst(const ExprRef& value) const {
    return binary(Op::Equal, value, worst_value(value->type, maximum_));
  }

  ExprRef real_extremum() {
    ExprRef best = new_best();
    append(out_, scan(best, {}, false));
    Block again = block_of(x_.assign(best, extremum_of_nothing(best->type, maximum_)));
    append(again, each_selected([&](const ExprRef& value, const Position&) {
             return when(negation(is_worst(best)), block_of(x_.assign(best, value)));
           }));
    append(out_, when(is_worst(best), std::move(again)));
    return best;
  }

  // Failing a better one, the first element that is no NaN; failing that, the first.
  Block locate_extremum(const Exprs& location, bool backward) {
    Block block = scan(new_best(), location, backward);
    const auto note_any = [&](const ExprRef&, const Position& position) {
      return record(location, position);
    };
    const auto note_number = [&](const ExprRef& value, const Position& position) {
      return when(is_worst(value), record(location, position));
    };
    Block again = each_selected(note_any, true);
    append(again, each_selected(note_number, !backward));
    append(block, when(binary(Op::Equal, location[0], integer_constant(0)), std::move(again)));
    return block;
  }

  Block search(const Exprs& location, bool backward) {
    const LabelId done = x_.unit.new_label();
    const auto test = [&](const ExprRef& value, const Position& position) {
      Block found = record(location, position);
      found.push_back({x_.location, GoTo{done}});
      const Op equal = value->type.is(Category::Logical) ? Op::Equivalent : Op::Equal;
      return when(binary(equal, value, call_.operands[1]), std::move(found));
    };
    Block block = each_selected(test, backward);
    block.push_back({x_.location, Label{done}});
    return block;
  }

  Exprs locate(const ExprRef& back, Block (Reducer::*look)(const Exprs&, bool)) {
    Exprs location = new_location();
    if (!back || logical_value(back)) {
      Block block = (this->*look)(location, back && *logical_value(back));
      append(out_, std::move(block));
    } else {
      Block forward = (this->*look)(location, false);
      Block backward = (this->*look)(location, true);
      out_.push_back(if_then(back, std::move(backward), x_.location, std::move(forward)));
    }
    return location;
  }

  Expansion& x_;
  const Expr& call_;
  ExprRef array_;
  Shape line_;
  std::function<Position(const Position&)> place_;
  Block& out_;
  ExprRef mask_;
  bool maximum_ = false;
};

ExprRef reduce_whole(Expansion& x, const ExprRef& call, Scope& scope) {
  const auto same_place = [](const Position& position) { return position; };
  const Exprs values = Reducer(x, *call, x.shape(call->operands[0]), same_place, scope.before).run();
  if (call->rank == 0) return convert(values[0], call->type);
  return prepare(x, make_node(Op::Constructor, call->type, values), scope);
}

ExprRef reduce_lines(Expansion& x, const ExprRef& call, int dimension, Scope& scope) {
  const Shape shape = x.shape(call->operands[0]);
  ExprRef result = x.temporary(call, without(shape, dimension), scope);
  append(scope.before, x.each(x.shape(result), [&](const Position& line) {
    const auto place = [&](const Position& along) { return inserting(line, dimension, along[0]); };
    Block body;
    const ExprRef value = Reducer(x, *call, {shape[dimension]}, place, body).run()[0];
    body.push_back(x.assign(x.at(result, line), value));
    return body;
  }));
  return result;
}

}  // namespace

bool is_reduction(Op op) { return op >= Op::Sum && op <= Op::DotProduct; }

ExprRef reduce(Expansion& x, const ExprRef& call, Scope& scope) {
  Expr prepared = *call;
  for (ExprRef& part : prepared.operands) part = prepare(x, part, scope);
  const int rank = prepared.operands[0]->rank;
  const ExprRef dim = operand(prepared, call->op == Op::FindLoc ? 2 : 1);
  const auto node = std::make_shared<const Expr>(std::move(prepared));
  return dim && rank > 1 ? reduce_lines(x, node, x.dimension_of(dim, rank), scope)
                         : reduce_whole(x, node, scope);
}

ExprRef add_product(const ExprRef& sum, const ExprRef& left, const ExprRef& right) {
  if (sum->type.is(Category::Logical)) return binary(Op::Or, sum, binary(Op::And, left, right));
  return binary(Op::Add, sum, binary(Op::Multiply, left, right));
}

ExprRef zero_of(Type type) {
  if (type.is(Category::Character)) return character_constant(" ");
  return type.is(Category::Logical) ? truth(false, type) : convert(integer_constant(0), type);
}

}  // namespace fortvec::analysis::expand
