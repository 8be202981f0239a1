#include "api/library/formula.hpp"

#include <algorithm>
#include <cmath>

#include "frontend/build.hpp"
#include "runtime/arithmetic.hpp"
#include "runtime/scalars.hpp"

namespace fortvec::api {
namespace {

constexpr size_t kMaxSteps = 32;
// Values are held within this, so that no step can overflow.
constexpr int64_t kHuge = int64_t{1} << 61;

int64_t held(__int128 value) { return static_cast<int64_t>(std::clamp<__int128>(value, -kHuge, kHuge)); }

std::optional<int64_t> apply(Op op, int64_t left, int64_t right) {
  switch (op) {
    case Op::Add: return held(left + right);
    case Op::Subtract: return held(left - right);
    case Op::Multiply: return held(static_cast<__int128>(left) * right);
    case Op::Min: return std::min(left, right);
    case Op::Max: return std::max(left, right);
    case Op::Power: {
      // It may wrap round even in 64 bits.
      const double size = std::pow(static_cast<double>(left), static_cast<double>(right));
      if (right > 0 && std::abs(size) > static_cast<double>(kHuge)) return size > 0 ? kHuge : -kHuge;
      return held(runtime::integer_power(left, right));
    }
    default: return right != 0 ? std::optional(left / right) : std::nullopt;
  }
}

}  // namespace

Formula::Formula(const Dimension& dimension, std::span<const Symbol* const> passed) {
  if (!dimension.lower || !dimension.upper) return;
  bool known = append(*dimension.upper, passed);
  if (integer_value(dimension.lower) != 1) {
    known = known && append(*dimension.lower, passed);
    steps_.insert(steps_.end(), {{Op::Subtract}, {Op::Constant, 1}, {Op::Add}});
  }
  if (!known || steps_.size() > kMaxSteps) steps_.clear();
}

bool Formula::append(const Expr& expr, std::span<const Symbol* const> passed) {
  if (!expr.type.is(Category::Integer)) return false;
  switch (expr.op) {
    case Op::Constant: steps_.push_back({Op::Constant, held(expr.integer)}); return true;
    case Op::Variable: return append_variable(*expr.symbol, passed);
    case Op::Parentheses:
    case Op::Convert: return append(*expr.operands[0], passed);
    case Op::Negate:
    case Op::Abs:
      if (!append(*expr.operands[0], passed)) return false;
      steps_.push_back({expr.op});
      return true;
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Divide:
    case Op::Power:
    case Op::Min:
    case Op::Max:
      for (size_t at = 0; at < expr.operands.size(); ++at) {
        if (!append(*expr.operands[at], passed)) return false;
        if (at > 0) steps_.push_back({expr.op});
      }
      return true;
    default: return false;
  }
}

bool Formula::append_variable(const Symbol& symbol, std::span<const Symbol* const> passed) {
  const auto found = std::find(passed.begin(), passed.end(), &symbol);
  if (found != passed.end()) {
    steps_.push_back({Op::Variable, found - passed.begin(), symbol.type.kind});
    return true;
  }
  if (!symbol.lives_in(Residence::Common)) return false;
  steps_.push_back({Op::Variable, symbol.offset, symbol.type.kind, symbol.storage});
  return true;
}

std::optional<int64_t> Formula::read(const Step& step, const CallValues& values) {
  if (values.arguments == nullptr) return std::nullopt;
  if (step.block == nullptr)
    return held(runtime::load_integer(values.arguments[step.number].address, step.bytes));
  return held(runtime::load_integer(values.commons->at(step.block) + step.number, step.bytes));
}

// Every call is checked, so the usual bounds, `*` and a plain argument, take a short way.
size_t Formula::evaluate(const CallValues& values) const {
  if (steps_.empty()) return FORTVEC_UNKNOWN;
  const Step& first = steps_[0];
  if (steps_.size() > 1 || first.op != Op::Variable || first.block != nullptr ||
      values.arguments == nullptr) {
    return evaluate_steps(values);
  }
  return std::max<int64_t>(runtime::load_integer(values.arguments[first.number].address, first.bytes), 0);
}

size_t Formula::evaluate_steps(const CallValues& values) const {
  int64_t stack[kMaxSteps];
  size_t depth = 0;
  for (const Step& step : steps_) {
    std::optional<int64_t> value = step.number;
    if (step.op == Op::Variable) {
      value = read(step, values);
    } else if (step.op == Op::Negate || step.op == Op::Abs) {
      const int64_t operand = stack[--depth];
      value = step.op == Op::Negate ? -operand : std::abs(operand);
    } else if (step.op != Op::Constant) {
      depth -= 2;
      value = apply(step.op, stack[depth], stack[depth + 1]);
    }
    if (!value) return FORTVEC_UNKNOWN;
    stack[depth++] = *value;
  }
  return std::max<int64_t>(stack[0], 0);
}

}  // namespace fortvec::api
