#include "frontend/syntax/data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <tuple>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/shape.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/typing.hpp"
#include "frontend/walk.hpp"

namespace fortvec::frontend {
namespace {

struct RepeatedValue {
  int64_t repeat = 1;
  ExprRef value;
};

// Evaluates the implied DOs and subscripts of one list, which must all be constant.
class Evaluator {
 public:
  explicit Evaluator(Scope& scope) : scope_(scope) {}

  ExprRef constant(const ExprRef& expr) {
    if (expr->op == Op::Constant) return expr;
    if (expr->op == Op::Variable) return integer_constant(integer(expr), expr->type);
    std::vector<ExprRef> operands;
    operands.reserve(expr->operands.size());
    for (const ExprRef& operand : expr->operands) operands.push_back(operand ? constant(operand) : nullptr);
    step(expr->location);
    ExprRef value = expr->symbol == nullptr
                        ? make(expr->op, expr->type, std::move(operands), expr->location)
                        : constant_element(scope_, *with_operands(*expr, std::move(operands)));
    if (!value || value->op != Op::Constant) throw SourceError(start_of(expr), "this must be constant");
    return scope_.charged(std::move(value));
  }

  int64_t integer(const ExprRef& expr) {
    if (expr->op != Op::Variable) return constant(expr)->integer;
    for (const auto& [index, value] : indices_) {
      if (index == expr->symbol) return value;
    }
    fail_name(expr->location, expr->symbol->name, "is not a constant");
  }

  template <class Visit>
  void for_each_in_range(int64_t first, int64_t last, int64_t stride, Location location, const Visit& visit) {
    if (stride == 0) throw SourceError(location, "the step of a loop may not be zero");
    for (__int128 value = first; stride > 0 ? value <= last : value >= last; value += stride) {
      step(location);
      visit(static_cast<int64_t>(value));
    }
  }

  // Visits the item, or each item that it repeats.
  void for_each_item(const ExprRef& item, const std::function<void(const ExprRef&)>& visit) {
    step(item->location);
    if (item->op != Op::ImpliedDo) return visit(item);
    const std::vector<ExprRef>& parts = item->operands;
    for_each_in_range(integer(parts[0]), integer(parts[1]), integer(parts[2]), item->location,
                      [&](int64_t value) {
                        indices_.emplace_back(item->symbol, value);
                        for (size_t i = 3; i < parts.size(); ++i) for_each_item(parts[i], visit);
                        indices_.pop_back();
                      });
  }

 private:
  void step(Location location) {
    if (++scope_.context.data_steps > limits::kDataSteps) {
      throw SourceError(location, fmt::format("implied DOs in DATA may take at most {} steps in one program",
                                              limits::kDataSteps));
    }
  }

  Scope& scope_;
  std::vector<std::pair<const Symbol*, int64_t>> indices_;
};

// Each initializer that sets bytes which another of them sets too.
std::vector<const Initializer*> overlapping_initializers(std::span<const Initializer> all) {
  std::vector<const Initializer*> sorted;
  for (const Initializer& each : all) sorted.push_back(&each);
  std::sort(sorted.begin(), sorted.end(), [](const Initializer* a, const Initializer* b) {
    return std::tie(a->symbol->name, a->offset) < std::tie(b->symbol->name, b->offset);
  });
  std::vector<const Initializer*> found;
  const Symbol* symbol = nullptr;
  int64_t end = 0;
  for (const Initializer* each : sorted) {
    if (std::exchange(symbol, each->symbol) != each->symbol) end = 0;
    if (each->offset < end) found.push_back(each);
    const Expr& value = *each->value;
    const int64_t width = value.type.is(Category::Character) ? std::ssize(value.text) : value.type.bytes();
    end = std::max(end, each->offset + each->repeat * width);
  }
  return found;
}

// Deals a list of values out to a list of variables.
class Dealer {
 public:
  Dealer(Scope& scope, std::vector<RepeatedValue> values, Location location)
      : scope_(scope), evaluator_(scope), values_(std::move(values)), location_(location) {}

  void deal(const std::vector<ExprRef>& targets) {
    std::vector<Initializer>& all = scope_.unit.initializers;
    const size_t earlier = all.size();
    for (const ExprRef& target : targets)
      evaluator_.for_each_item(target, [&](const ExprRef& item) { deal_item(item); });
    // Within one list the last value counts, whereas among a unit's initializers the first does.
    const std::span own = std::span(all).subspan(earlier);
    if (!overlapping_initializers(own).empty()) std::reverse(own.begin(), own.end());
    if (ran_out_ || has_value()) {
      scope_.context.diagnostics.warning(
          location_, ran_out_ ? "there are more variables than values; the rest start at zero"
                              : "there are more values than variables; the rest are ignored");
    }
  }

 private:
  void deal_item(const ExprRef& item) {
    const Expr& base = item->op == Op::Substring ? *item->operands[0] : *item;
    symbol_ = base.symbol;
    const Extent size = total_bytes(*symbol_);
    if (!size)
      fail_name(base.location, symbol_->name, "has no constant size, so it cannot have an initial value");
    if (*size > limits::kStorageBytes) return;  // reported when storage is laid out
    stride_ = *element_bytes(*symbol_);
    start_ = 0;
    width_ = stride_;
    if (item->op == Op::Substring) take_substring(*item);
    if (base.op == Op::Variable) return deal_elements(0, *element_count(*symbol_));
    deal_section(base, base.operands.size(), 0);
  }

  void take_substring(const Expr& substring) {
    const int64_t first = substring.operands[1] ? evaluator_.integer(substring.operands[1]) : 1;
    const int64_t last = substring.operands[2] ? evaluator_.integer(substring.operands[2]) : stride_;
    if (first < 1 || last > stride_ || last < first)
      fail_name(substring.location, symbol_->name, "has no such substring");
    start_ = first - 1;
    width_ = last - start_;
  }

  // Runs over the first `rank` subscripts, the later ones having led to `position`.
  void deal_section(const Expr& section, size_t rank, int64_t position) {
    if (rank == 0) return deal_elements(position, 1);
    const Dimension& dimension = symbol_->dimensions[rank - 1];
    const int64_t lower = dimension.lower->integer;
    const int64_t upper = dimension.upper->integer;
    const auto position_of = [&](int64_t subscript) {
      if (subscript < lower || subscript > upper) {
        fail_name(section.location, symbol_->name,
                  fmt::format("has no element with the subscript {}", subscript));
      }
      return position * *constant_extent(dimension) + (subscript - lower);
    };
    const auto deal_at = [&](int64_t subscript) { deal_section(section, rank - 1, position_of(subscript)); };
    const ExprRef& subscript = section.operands[rank - 1];
    if (subscript->op != Op::Triplet) return deal_at(evaluator_.integer(subscript));
    const auto part = [&](size_t i, int64_t absent) {
      return subscript->operands[i] ? evaluator_.integer(subscript->operands[i]) : absent;
    };
    evaluator_.for_each_in_range(part(0, lower), part(1, upper), part(2, 1), section.location, deal_at);
  }

  bool has_value() {
    while (next_ < values_.size() && values_[next_].repeat == 0) ++next_;
    return next_ < values_.size();
  }

  void deal_elements(int64_t position, int64_t count) {
    while (count > 0 && width_ > 0) {
      ran_out_ = !has_value();
      if (ran_out_) return;
      const int64_t taken = width_ == stride_ ? std::min(count, values_[next_].repeat) : 1;
      record(position * stride_ + start_, taken);
      values_[next_].repeat -= taken;
      position += taken;
      count -= taken;
    }
  }

  // The next value, as the current variable holds it.
  const ExprRef& converted_value() {
    const ExprRef& value = values_[next_].value;
    const bool is_text = symbol_->type.is(Category::Character);
    if (converted_from_ == value && converted_->type == symbol_->type &&
        (!is_text || std::ssize(converted_->text) == width_)) {
      return converted_;
    }
    converted_ = assignable(value, symbol_->type);
    converted_from_ = value;
    if (converted_->op != Op::Constant)
      throw SourceError(start_of(value), "this value is out of the variable's range");
    if (is_text && std::ssize(converted_->text) != width_) {
      std::string text = converted_->text;
      text.resize(width_, ' ');
      converted_ = character_constant(std::move(text));
    }
    return converted_;
  }

  void record(int64_t offset, int64_t repeat) {
    constexpr int64_t kBytesInRun = 256;  // about what we hold for one, besides its value
    int64_t& spent = scope_.context.data_bytes;
    if (spent + width_ > limits::kDataBytes) {
      throw SourceError(location_,
                        fmt::format("a program's initial values may take at most {} MiB to describe",
                                    limits::kDataBytes >> 20));
    }
    const ExprRef& value = converted_value();
    std::vector<Initializer>& all = scope_.unit.initializers;
    if (!all.empty() && width_ == stride_ && all.back().symbol == symbol_ &&
        all.back().offset + all.back().repeat * stride_ == offset && same(all.back().value, value)) {
      all.back().repeat += repeat;
      return;
    }
    spent += kBytesInRun + width_;
    all.push_back({symbol_, offset, repeat, value});
  }

  Scope& scope_;
  Evaluator evaluator_;
  std::vector<RepeatedValue> values_;
  Location location_;
  size_t next_ = 0;
  bool ran_out_ = false;
  ExprRef converted_from_;
  ExprRef converted_;

  // The variable being set: the bytes in each element, and which of them are set.
  const Symbol* symbol_ = nullptr;
  int64_t stride_ = 0;
  int64_t start_ = 0;
  int64_t width_ = 0;
};

// constant: [sign] primary
ExprRef parse_constant(Scope& scope, Cursor& cursor) {
  const Cursor start = cursor;
  const bool negates = cursor.accept('-');
  const bool has_sign = negates || cursor.accept('+');
  ExprRef value = scope.charged(parse_primary(scope, cursor));
  if (value->op != Op::Constant) start.fail("an initial value must be a constant");
  if (has_sign && !is_numeric(value->type)) start.fail("only a number may have a sign");
  return negates ? typed_unary(Op::Negate, value, start.location()) : value;
}

// values: [repeat *] constant, ...
std::vector<RepeatedValue> parse_values(Scope& scope, Cursor cursor) {
  std::vector<RepeatedValue> values;
  do {
    const Cursor start = cursor;
    RepeatedValue item{1, parse_constant(scope, cursor)};
    if (cursor.accept('*')) {
      item.repeat = integer_value(item.value).value_or(-1);
      if (item.repeat < 0) start.fail("a repeat count must be an integer that is not negative");
      if (item.repeat > limits::kStorageBytes)
        start.fail(fmt::format("a repeat count may be at most {}", limits::kStorageBytes));
      item.value = parse_constant(scope, cursor);
    }
    values.push_back(std::move(item));
  } while (cursor.accept(','));
  cursor.expect_end();
  return values;
}

// data: item, ... / values / [[,] item, ... / values /]...
void parse_data_sets(Scope& scope, Cursor cursor) {
  do {
    const Location location = cursor.location();
    std::vector<ExprRef> targets;
    parse_list(scope, cursor, ListKind::Data, targets);
    cursor.expect('/');
    const Cursor values = cursor.split(std::min(cursor.find('/'), cursor.rest().size()));
    cursor.expect('/');
    Dealer(scope, parse_values(scope, values), location).deal(targets);
  } while (cursor.accept(',') || !cursor.at_end());
}

const std::vector<ExprRef>* known_elements(Scope& scope, const Symbol* array) {
  const Name* name = scope.find(array->name);
  return name != nullptr && name->symbol == array && !name->elements.empty() ? &name->elements : nullptr;
}

// Lists the elements of a constant expression in order.
class Flattener {
 public:
  explicit Flattener(Scope& scope) : scope_(scope), evaluator_(scope) {}

  std::vector<ExprRef> elements_of(const ExprRef& expr) {
    std::vector<ExprRef> values;
    add(expr, values);
    return values;
  }

 private:
  void add(const ExprRef& expr, std::vector<ExprRef>& values) {
    if (expr->op == Op::Constructor) {
      for (const ExprRef& operand : expr->operands)
        evaluator_.for_each_item(operand, [&](const ExprRef& item) { add(item, values); });
    } else if (expr->op == Op::Reshape && !expr->operands[2] && !expr->operands[3]) {
      add_reshaped(*expr, values);
    } else if (expr->rank == 0) {
      if (std::ssize(values) >= limits::kInitialElements) {
        throw SourceError(start_of(expr), fmt::format("an initial value may list at most {} elements",
                                                      limits::kInitialElements));
      }
      values.push_back(evaluator_.constant(expr));
    } else if (expr->op >= Op::Parentheses && expr->op < Op::Sum) {
      add_elemental(*expr, values);
    } else if (const auto* known =
                   expr->op == Op::Variable ? known_elements(scope_, expr->symbol) : nullptr) {
      for (int64_t at = 0, count = *element_count(*expr->symbol); at < count; ++at)
        add((*known)[at % known->size()], values);
    } else {
      throw Refusal(start_of(expr), "array operations in initial values, other than elemental ones,");
    }
  }

  // The source may have more elements than the shape takes.
  void add_reshaped(const Expr& reshape, std::vector<ExprRef>& values) {
    const std::vector<ExprRef> source = elements_of(reshape.operands[0]);
    const int64_t available = std::ssize(source);
    int64_t count = 1;
    for (const ExprRef& extent : elements_of(reshape.operands[1]))
      count = std::min(count * std::clamp<int64_t>(extent->integer, 0, available), available);
    for (int64_t at = 0; at < count; ++at) add(source[at], values);
  }

  void add_elemental(const Expr& expr, std::vector<ExprRef>& values) {
    std::vector<std::vector<ExprRef>> columns;
    columns.reserve(expr.operands.size());
    size_t count = SIZE_MAX;
    for (const ExprRef& operand : expr.operands) {
      const bool is_array = operand && operand->rank > 0;
      columns.push_back(is_array ? elements_of(operand) : std::vector{operand});
      if (is_array) count = std::min(count, columns.back().size());
    }
    for (size_t at = 0; at < count; ++at) {
      Expr element{.op = expr.op, .type = expr.type, .location = expr.location};
      for (const std::vector<ExprRef>& column : columns)
        element.operands.push_back(column[at % column.size()]);
      add(std::make_shared<const Expr>(std::move(element)), values);
    }
  }

  Scope& scope_;
  Evaluator evaluator_;
};

// Keeps an array PARAMETER's elements for the constant expressions that follow it.
void keep_elements(Scope& scope, Name& name, const ExprRef& value) {
  const Symbol& array = *name.symbol;
  const Extent count = element_count(array);
  if (!count || array.type.is(Category::Character)) return;
  std::vector<ExprRef> elements = Flattener(scope).elements_of(value);
  if (value->rank > 0 && std::ssize(elements) != *count) return;
  scope.context.kept_elements += std::ssize(elements);
  if (scope.context.kept_elements > limits::kInitialElements) return;
  for (ExprRef& element : elements) element = assignable(element, array.type);
  name.elements = std::move(elements);
}

ExprRef whole_variable(Scope& scope, Name& name) {
  if (!name.is(SymbolKind::Variable))
    fail_name(name.symbol->location, name.symbol->name,
              "is not a variable, so it cannot have an initial value");
  scope.settle(name);
  return variable(name.symbol, name.symbol->location);
}

}  // namespace

void parse_data(Scope& scope, Cursor& cursor) {
  scope.postponed.emplace_back(
      [&scope, text = cursor.split(cursor.rest().size())] { parse_data_sets(scope, text); });
}

void initialize_with_values(Scope& scope, Name& name, const Cursor& values) {
  scope.postponed.emplace_back([&scope, &name, values] {
    Dealer(scope, parse_values(scope, values), values.location()).deal({whole_variable(scope, name)});
  });
}

void initialize_with_expression(Scope& scope, Name& name, const ExprRef& value) {
  if (name.read_only) keep_elements(scope, name, value);
  scope.postponed.emplace_back([&scope, &name, value] {
    const ExprRef target = whole_variable(scope, name);
    if (target->rank == 0) require_scalar(value, "the initial value of a scalar");
    require_conforming(target, value, value->location);
    std::vector<RepeatedValue> values;
    for (ExprRef& element : Flattener(scope).elements_of(value)) values.push_back({1, std::move(element)});
    if (value->rank == 0) values.front().repeat = element_count(*name.symbol).value_or(0);
    Dealer(scope, std::move(values), value->location).deal({target});
  });
}

void warn_of_second_values(Scope& scope) {
  const Symbol* last = nullptr;
  for (const Initializer* each : overlapping_initializers(scope.unit.initializers)) {
    if (std::exchange(last, each->symbol) == each->symbol) continue;
    scope.context.diagnostics.warning(
        last->location,
        fmt::format("'{}' is given an initial value twice; as under gfortran, the first list counts",
                    last->name));
  }
}

ExprRef constant_element(Scope& scope, const Expr& element) {
  const std::vector<ExprRef>* known =
      element.op == Op::Element ? known_elements(scope, element.symbol) : nullptr;
  if (known == nullptr) return nullptr;
  int64_t position = 0;
  for (size_t d = element.operands.size(); d-- > 0;) {
    const Dimension& dimension = element.symbol->dimensions[d];
    const Extent subscript = integer_value(element.operands[d]);
    if (!subscript || *subscript < dimension.lower->integer || *subscript > dimension.upper->integer)
      return nullptr;
    position = position * *constant_extent(dimension) + (*subscript - dimension.lower->integer);
  }
  // The array is printed as a variable, so the constant must not be printed in terms of it.
  Expr value = *(*known)[position % known->size()];
  value.written = nullptr;
  value.location = element.location;
  return std::make_shared<const Expr>(std::move(value));
}

}  // namespace fortvec::frontend
