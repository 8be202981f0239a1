#include "frontend/syntax/inquiries.hpp"

#include <limits>

#include "frontend/build.hpp"
#include "frontend/shape.hpp"
#include "frontend/syntax/scope.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

template <class Number>
ExprRef model_number(std::string_view name, Type type) {
  using Model = std::numeric_limits<Number>;
  const auto number = [&](Number value) {
    return Model::is_integer ? integer_constant(static_cast<int64_t>(value), type)
                             : real_constant(static_cast<double>(value), type);
  };
  if (name == "epsilon") return number(Model::epsilon());
  if (name == "tiny") return number(Model::min());
  if (name == "huge") return number(Model::max());
  if (name == "bit_size") return number(Model::digits + 1);
  if (name == "digits") return integer_constant(Model::digits);
  if (name == "radix") return integer_constant(Model::radix);
  if (name == "precision") return integer_constant(Model::digits10);
  if (name == "range") return integer_constant(Model::is_integer ? Model::digits10 : -Model::min_exponent10);
  return integer_constant(name == "minexponent" ? Model::min_exponent : Model::max_exponent);
}

ExprRef ask_type(std::string_view name, Type type) {
  if (name == "kind") return integer_constant(type.kind);
  if (!type.is(Category::Integer))
    return type.kind == 4 ? model_number<float>(name, type) : model_number<double>(name, type);
  switch (type.kind) {
    case 1: return model_number<int8_t>(name, type);
    case 2: return model_number<int16_t>(name, type);
    case 4: return model_number<int32_t>(name, type);
    default: return model_number<int64_t>(name, type);
  }
}

// The least kind that has the decimal precision and range. Failing that, for a real: -1 if no kind has the
// precision, -2 if none has the range, and -3 if none has either.
ExprRef select_kind(const Expr& call, Category category) {
  const auto wanted = [&](const ExprRef& operand) {
    if (operand && !integer_value(operand))
      fail_name(call.location, call.spelling, "needs constant arguments");
    return operand ? operand->integer : 0;
  };
  const bool is_real = category == Category::Real;
  int lacking = 0;
  for (uint8_t kind = is_real ? 4 : 1; kind <= 8; kind *= 2) {
    lacking = ask_type("range", {category, kind})->integer < wanted(call.operands.back()) ? 2 : 0;
    if (is_real && ask_type("precision", {category, kind})->integer < wanted(call.operands.front()))
      ++lacking;
    if (lacking == 0) return integer_constant(kind);
  }
  return integer_constant(is_real ? -lacking : -1);
}

Extent ask_shape(const Expr& call) {
  const ExprRef& array = call.operands[0];
  const std::vector<Extent> extents = constant_extents(array);
  if (!call.operands[1]) {
    int64_t size = 1;
    for (const Extent extent : extents) {
      if (call.op != Op::Size || !extent || __builtin_mul_overflow(size, *extent, &size)) return {};
    }
    return size;
  }
  const Extent dimension = integer_value(call.operands[1]);
  if (!dimension) return {};
  const Extent extent = extents[*dimension - 1];
  if (call.op == Op::Size || !extent) return extent;
  if (array->op != Op::Variable || extent == 0) return call.op == Op::LowerBound ? 1 : extent;
  const Dimension& declared = array->symbol->dimensions[*dimension - 1];
  return integer_value(call.op == Op::LowerBound ? declared.lower : declared.upper);
}

ExprRef find_answer(const Expr& call) {
  if (call.op != Op::Constant) {
    const Extent value = call.op == Op::Length ? constant_length(call.operands[0]) : ask_shape(call);
    return value ? integer_constant(*value, call.type) : nullptr;
  }
  if (call.spelling == "selected_int_kind") return select_kind(call, Category::Integer);
  if (call.spelling == "selected_real_kind") return select_kind(call, Category::Real);
  return ask_type(call.spelling, call.operands[0]->type);
}

}  // namespace

ExprRef answer_inquiry(const Expr& call) {
  const ExprRef answer = find_answer(call);
  if (!answer) return nullptr;
  Expr written = call;
  // With no symbol, a Call prints by its spelling.
  if (written.op == Op::Constant) written.op = Op::Call;
  for (const ExprRef& operand : call.operands) {
    if (operand && operand->height >= written.height) written.height = operand->height + 1;
  }
  return written_as(*answer, std::move(written));
}

}  // namespace fortvec::frontend
