// Runs a tree as frontend/vector_plan.hpp allows: every vector loop in lockstep, in strips of random widths.
// It checks all of the vectorizer's marks, of which a back end uses only some. All data is four bytes wide.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <random>
#include <stdexcept>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::testing {

struct OutOfBounds : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class LockstepMachine {
 public:
  // The loops that are running: each one's index value and iteration number.
  struct Trip {
    const Do* loop;
    int64_t index;
    int64_t number;
  };
  using Watcher = std::function<void(const Stmt&, const ExprRef&, const double* cell, bool is_store,
                                     const std::vector<Trip>&)>;

  // With a width of 0, vector plans are ignored.
  LockstepMachine(int widest, unsigned seed) : widest_(widest), random_(seed) {}

  std::map<const Storage*, std::vector<double>> memory;
  Watcher watcher;

  double& cell(const Symbol* symbol, int64_t element = 0) {
    std::vector<double>& cells = memory[symbol->storage];
    if (cells.empty()) cells.resize(std::max<int64_t>(symbol->storage->size / 4, 1), kGarbage);
    const int64_t at = symbol->offset / 4 + element;
    if (at < 0 || at >= std::ssize(cells)) throw OutOfBounds(symbol->name);
    return cells[at];
  }

  // The label that the block jumped out to, or 0.
  LabelId run(const Block& block) {
    Lane top;
    return run(block, {&top});
  }

  double evaluate(const ExprRef& expr) {
    Lane top;
    return evaluate(expr, top);
  }

 private:
  static constexpr double kGarbage = -77777;

  struct Lane {
    Lane* parent = nullptr;
    const Do* loop = nullptr;
    std::map<const Symbol*, std::optional<double>> own;
  };
  using Lanes = std::vector<Lane*>;

  static void require(bool holds, const char* promise) {
    if (!holds) throw std::logic_error(promise);
  }

  static const LaneScalar* role_of(const Symbol* symbol, const Lane& lane) {
    if (lane.loop == nullptr) return nullptr;
    for (const LaneScalar& scalar : lane.loop->vector->scalars) {
      if (scalar.symbol == symbol) return &scalar;
    }
    return nullptr;
  }

  static std::optional<double>* own_copy(const Symbol* symbol, Lane* lane) {
    for (; lane != nullptr; lane = lane->parent) {
      if (const auto found = lane->own.find(symbol); found != lane->own.end()) return &found->second;
    }
    return nullptr;
  }

  double get(const Symbol* symbol, Lane& lane) {
    const std::optional<double>* copy = own_copy(symbol, &lane);
    return copy != nullptr ? copy->value_or(kGarbage) : cell(symbol);
  }

  void set(const Symbol* symbol, Lane& lane, double value) {
    if (std::optional<double>* copy = own_copy(symbol, &lane)) {
      *copy = value;
    } else {
      cell(symbol) = value;
    }
  }

  static int64_t bound(const Symbol* array, size_t dimension, bool upper) {
    const Dimension& declared = array->dimensions[dimension];
    return *integer_value(upper ? declared.upper : declared.lower);
  }

  double& element_cell(const Expr& element, Lane& lane) {
    int64_t offset = 0;
    for (size_t i = element.operands.size(); i-- > 0;) {
      const int64_t lower = bound(element.symbol, i, false);
      offset *= bound(element.symbol, i, true) - lower + 1;
      offset += static_cast<int64_t>(evaluate(element.operands[i], lane)) - lower;
    }
    return cell(element.symbol, offset);
  }

  static double arithmetic(Op op, bool is_integer, double a, double b) {
    const auto i = static_cast<int64_t>(is_integer ? a : 0);
    const auto j = static_cast<int64_t>(is_integer ? b : 0);
    const auto wrap = [](int64_t value) { return static_cast<double>(static_cast<int32_t>(value)); };
    if (is_integer && j == 0 && (op == Op::Divide || op == Op::Mod)) throw OutOfBounds("division by zero");
    switch (op) {
      case Op::Add: return is_integer ? wrap(i + j) : a + b;
      case Op::Subtract: return is_integer ? wrap(i - j) : a - b;
      case Op::Multiply: return is_integer ? wrap(i * j) : a * b;
      case Op::Divide: return is_integer ? wrap(i / j) : a / b;
      case Op::Mod: return wrap(i % j);
      case Op::Max: return b > a ? b : a;
      case Op::Min: return b < a ? b : a;
      case Op::Equal: return a == b ? 1 : 0;
      case Op::NotEqual: return a != b ? 1 : 0;
      case Op::Less: return a < b ? 1 : 0;
      case Op::LessEqual: return a <= b ? 1 : 0;
      case Op::Greater: return a > b ? 1 : 0;
      case Op::GreaterEqual: return a >= b ? 1 : 0;
      case Op::And: return a * b;
      case Op::Or: return std::max(a, b);
      default: throw std::logic_error("an operation that the test machine lacks");
    }
  }

  double evaluate(const ExprRef& expr, Lane& lane) {
    switch (expr->op) {
      case Op::Constant:
        return expr->type.is(Category::Real) ? expr->real : static_cast<double>(expr->integer);
      case Op::Variable: return get(expr->symbol, lane);
      case Op::Element: {
        const double& fetched = element_cell(*expr, lane);
        if (watcher) watcher(*current_, expr, &fetched, false, trips_);
        return fetched;
      }
      case Op::Parentheses:
      case Op::Convert: return evaluate(expr->operands[0], lane);
      case Op::Negate:
        return arithmetic(Op::Subtract, expr->type.is(Category::Integer), 0,
                          evaluate(expr->operands[0], lane));
      case Op::Abs: return std::abs(evaluate(expr->operands[0], lane));
      case Op::Not: return 1 - evaluate(expr->operands[0], lane);
      default: break;
    }
    double value = evaluate(expr->operands[0], lane);
    for (size_t i = 1; i < expr->operands.size(); ++i) {
      value =
          arithmetic(expr->op, expr->type.is(Category::Integer), value, evaluate(expr->operands[i], lane));
    }
    return value;
  }

  LabelId run(const Block& block, const Lanes& lanes) {
    LabelId sought = 0;
    for (const Stmt& stmt : block) {
      if (const auto* label = stmt.as<Label>()) {
        if (label->id == sought) sought = 0;
      } else if (sought == 0 && !lanes.empty()) {
        sought = run(stmt, lanes);
      }
    }
    return sought;
  }

  LabelId run(const Stmt& stmt, const Lanes& lanes) {
    current_ = &stmt;
    if (const auto* test = stmt.as<If>()) return run(*test, lanes);
    if (const auto* loop = stmt.as<Do>()) return run(*loop, lanes);
    if (const auto* jump = stmt.as<GoTo>()) {
      require(lanes[0]->loop == nullptr, "no jump in a vector loop");
      return jump->target;
    }
    if (const auto* recurrence = stmt.as<Recurrence>()) {
      require(lanes[0]->loop == nullptr || lanes.front()->parent == lanes.back()->parent,
              "no Recurrence in lockstep");
      for (Lane* lane : lanes) run(recurrence->body, {lane});
    } else {
      run(*stmt.as<Assign>(), lanes);
    }
    return 0;
  }

  LabelId run(const If& test, const Lanes& lanes) {
    const auto* first = test.then_block.empty() ? nullptr : test.then_block[0].as<Assign>();
    const LaneScalar* role = first != nullptr ? role_of(first->target->symbol, *lanes[0]) : nullptr;
    if (role != nullptr && role->role == ScalarRole::Extremum && lanes.size() > 1) {
      require(
          same(test.condition->operands[0], first->value) && same(test.condition->operands[1], first->target),
          "an Extremum's form");
      for (Lane* lane : lanes) run(test, {lane});
      return 0;
    }
    Lanes taken;
    Lanes others;
    for (Lane* lane : lanes) (evaluate(test.condition, *lane) != 0 ? taken : others).push_back(lane);
    const LabelId jump = run(test.then_block, taken);
    return jump != 0 ? jump : run(test.else_block, others);
  }

  void run(const Assign& assign, const Lanes& lanes) {
    const Symbol* symbol = assign.target->symbol;
    if (assign.target->op == Op::Element) {
      std::vector<std::pair<double*, double>> stores;
      for (Lane* lane : lanes)
        stores.emplace_back(&element_cell(*assign.target, *lane), evaluate(assign.value, *lane));
      for (const auto& [where, value] : stores) *where = value;
      if (watcher) watcher(*current_, assign.target, stores[0].first, true, trips_);
      return;
    }
    const LaneScalar* role = nullptr;
    for (const Lane* lane = lanes[0]; lane != nullptr && role == nullptr; lane = lane->parent)
      role = role_of(symbol, *lane);
    require(role != nullptr || lanes.size() == 1, "every scalar is listed");
    if (role != nullptr && role->role == ScalarRole::Counter) return count(symbol, lanes);
    if (role != nullptr && role->role == ScalarRole::Reduction) {
      require(same(assign.value->operands[0], assign.target), "a Reduction's form");
      for (size_t i = lanes.size(); i-- > 0;) set(symbol, *lanes[i], evaluate(assign.value, *lanes[i]));
      return;
    }
    if (is_opening(symbol, *lanes[0])) return;
    std::vector<double> values;
    for (Lane* lane : lanes) values.push_back(evaluate(assign.value, *lane));
    for (size_t i = 0; i < lanes.size(); ++i) {
      set(symbol, *lanes[i], values[i]);
      if (role == nullptr || role->role != ScalarRole::WrapAround) continue;
      const bool continues = i > 0 && lanes[i - 1]->parent == lanes[i]->parent;
      set(role->previous, *lanes[i], continues ? values[i - 1] : get(symbol, *lanes[i]->parent));
    }
  }

  static bool is_opening(const Symbol* symbol, const Lane& lane) {
    return lane.loop != nullptr &&
           std::any_of(lane.loop->vector->scalars.begin(), lane.loop->vector->scalars.end(),
                       [&](const LaneScalar& scalar) { return scalar.previous == symbol; });
  }

  void count(const Symbol* symbol, const Lanes& active) {
    for (Lane* counted : active) {
      bool is_later = false;
      for (Lane* lane : strips_.back()) {
        is_later |= lane == counted;
        if (is_later && lane->parent == counted->parent) *lane->own[symbol] += 1;
      }
    }
  }

  LabelId run(const Do& loop, const Lanes& lanes) {
    const auto uniform = [&](const ExprRef& expr) {
      const double value = evaluate(expr, *lanes[0]);
      for (Lane* lane : lanes) require(evaluate(expr, *lane) == value, "inner bounds do not vary");
      return static_cast<int64_t>(value);
    };
    const int64_t first = uniform(loop.first);
    const int64_t last = uniform(loop.last);
    const int64_t step = uniform(loop.step);
    if (step == 0 || std::abs(last - first) > 1000) throw OutOfBounds("the loop's bounds");
    const int64_t trips = std::max<int64_t>((last - first + step) / step, 0);
    for (int64_t done = 0; done < trips;) {
      if (loop.vector && !loop.vector->search && widest_ > 0) {
        int64_t width = std::min<int64_t>(1 + random_() % widest_, trips - done);
        if (loop.vector->safe_length > 0) width = std::min(width, loop.vector->safe_length);
        run_strip(loop, lanes, first + done * step, step, width);
        done += width;
        continue;
      }
      cell(loop.index) = static_cast<double>(first + done * step);
      trips_.push_back({&loop, first + done * step, done});
      const LabelId jump = run(loop.body, lanes);
      trips_.pop_back();
      if (jump != 0) return jump;
      ++done;
    }
    cell(loop.index) = static_cast<double>(first + trips * step);
    return 0;
  }

  void run_strip(const Do& loop, const Lanes& parents, int64_t first, int64_t step, int64_t width) {
    std::deque<Lane> storage;
    Lanes lanes;
    for (Lane* parent : parents) {
      for (int64_t i = 0; i < width; ++i) {
        Lane& lane =
            storage.emplace_back(Lane{parent, &loop, {{loop.index, static_cast<double>(first + i * step)}}});
        for (const LaneScalar& scalar : loop.vector->scalars) {
          if (scalar.role == ScalarRole::Private || scalar.role == ScalarRole::WrapAround)
            lane.own[scalar.symbol];
          if (scalar.role == ScalarRole::Counter) lane.own[scalar.symbol] = get(scalar.symbol, *parent);
        }
        lanes.push_back(&lane);
      }
    }
    strips_.push_back(lanes);
    run(loop.body, lanes);
    strips_.pop_back();
    for (Lane* lane : lanes) {
      for (const LaneScalar& scalar : loop.vector->scalars) {
        const auto own = lane->own.find(scalar.symbol);
        if (own == lane->own.end() || !own->second) continue;
        const bool is_kept = scalar.live_after || scalar.role != ScalarRole::Private;
        set(scalar.symbol, *lane->parent, is_kept ? *own->second : kGarbage);
      }
    }
  }

  int widest_;
  std::mt19937 random_;
  const Stmt* current_ = nullptr;
  std::vector<Trip> trips_;
  std::vector<Lanes> strips_;
};

}  // namespace fortvec::testing
