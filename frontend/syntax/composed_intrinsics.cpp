#include "frontend/syntax/composed_intrinsics.hpp"

#include <fmt/core.h>

#include <cfloat>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/syntax/typing.hpp"
#include "frontend/walk.hpp"

namespace fortvec::frontend {
namespace {

// An operand that is used several times. Bounding it keeps nested calls from growing without end.
ExprRef reusable(Scope& scope, const ExprRef& operand) {
  constexpr int kMostUses = 10;
  int64_t size = 0;
  if (any_node(operand, [&](const Expr&) { return ++size * kMostUses > limits::kExpandedOperations; })) {
    throw SourceError(start_of(operand),
                      fmt::format("this expands to more than {} operations", limits::kExpandedOperations));
  }
  return scope.evaluate_once(operand);
}

ExprRef standing_for(Expr call, const ExprRef& meaning) {
  call.op = Op::Call;
  call.height = meaning->height;
  return written_as(*meaning, std::move(call));
}

[[noreturn]] void refuse_transfer(const Expr& call) {
  throw Refusal(call.location, "TRANSFERs between these sizes and shapes");
}

// Element `skip` of each `group` elements of a vector variable; `count` of them, or all if that is null.
ExprRef every(Scope& scope, const Expr& call, int group, int skip, const ExprRef& count) {
  const ExprRef& source = call.operands[0];
  if (source->rank != 1 || (source->op != Op::Variable && source->op != Op::Element)) refuse_transfer(call);
  std::vector<ExprRef> subscripts = source->operands;
  if (subscripts.empty()) subscripts = {operation(Op::Triplet, kInteger, {nullptr, nullptr, nullptr})};
  size_t along = 0;
  while (subscripts[along]->rank == 0) ++along;
  if (subscripts[along]->op != Op::Triplet) refuse_transfer(call);
  const std::vector<ExprRef> parts = subscripts[along]->operands;
  const ExprRef lower =
      operation(Op::LowerBound, kInteger,
                {variable(source->symbol), integer_constant(static_cast<int64_t>(along) + 1)});
  const ExprRef step = parts[2] ? reusable(scope, parts[2]) : integer_constant(1);
  const ExprRef first = binary(Op::Add, parts[0] ? reusable(scope, parts[0]) : lower,
                               binary(Op::Multiply, step, integer_constant(skip)));
  const ExprRef stride = binary(Op::Multiply, step, integer_constant(group));
  const ExprRef last =
      count ? binary(Op::Add, first,
                     binary(Op::Multiply, binary(Op::Subtract, count, integer_constant(1)), stride))
            : parts[1];
  subscripts[along] = operation(Op::Triplet, kInteger, {first, last, stride});
  return element(source->symbol, std::move(subscripts), call.location);
}

// From the exponent field; for a subnormal, from the highest bit that is set.
ExprRef exponent_of(const ExprRef& x) {
  const Type word{Category::Integer, x->type.kind};
  const int width = 8 * word.kind;
  const int fraction_bits = x->type == kReal ? 23 : 52;
  const int largest_field = (1 << (width - 1 - fraction_bits)) - 1;
  const int bias = largest_field / 2 - 1;
  const auto number = [](int64_t value) { return integer_constant(value); };
  const auto choose = [](const ExprRef& test, const ExprRef& yes, const ExprRef& no) {
    return operation(Op::Merge, kInteger, {yes, no, test});
  };
  const ExprRef bits = operation(Op::Reinterpret, word, {unary(Op::Abs, x)});
  const ExprRef field = convert(operation(Op::ShiftRight, word, {bits, number(fraction_bits)}), kInteger);
  const ExprRef subnormal = binary(Op::Subtract, number(width - bias - fraction_bits),
                                   operation(Op::LeadingZeros, kInteger, {bits}));
  const ExprRef tiny = choose(binary(Op::Equal, bits, number(0)), number(0), subnormal);
  const ExprRef normal = choose(binary(Op::Equal, field, number(largest_field)), number(INT32_MAX),
                                binary(Op::Subtract, field, number(bias)));
  return choose(binary(Op::Equal, field, number(0)), tiny, normal);
}

// The value of the call, where its argument is finite.
ExprRef rescaled(const Expr& call, const ExprRef& exponent) {
  const ExprRef& x = call.operands[0];
  const bool is_single = x->type == kReal;
  const ExprRef digits = integer_constant(is_single ? FLT_MANT_DIG : DBL_MANT_DIG);
  const auto with_exponent = [&](const ExprRef& value, const ExprRef& wanted) {
    return operation(Op::Scale, x->type, {value, binary(Op::Subtract, wanted, exponent)});
  };
  if (call.spelling == "fraction") return with_exponent(x, integer_constant(0));
  if (call.spelling == "set_exponent") return with_exponent(x, call.operands[1]);
  if (call.spelling == "rrspacing") return with_exponent(unary(Op::Abs, x), digits);
  const ExprRef tiny = real_constant(is_single ? FLT_MIN : DBL_MIN, x->type);
  const ExprRef last_place =
      operation(Op::Scale, x->type, {real_constant(1, x->type), binary(Op::Subtract, exponent, digits)});
  return operation(
      Op::Merge, x->type,
      {tiny, binary(Op::Max, last_place, tiny), binary(Op::Equal, x, real_constant(0, x->type))});
}

}  // namespace

ExprRef compose_from_exponent(Scope& scope, Expr call) {
  const ExprRef x = call.operands[0] = reusable(scope, call.operands[0]);
  if (call.spelling == "exponent") return standing_for(std::move(call), exponent_of(x));
  const ExprRef zero_or_nan = binary(Op::Subtract, x, x);
  const ExprRef value =
      operation(Op::Merge, x->type,
                {zero_or_nan, rescaled(call, exponent_of(x)), operation(Op::IsNan, kLogical, {zero_or_nan})});
  return standing_for(std::move(call), value);
}

ExprRef compose_transfer(Scope& scope, Expr call) {
  const ExprRef source = call.operands[0];
  const Type type = call.type = call.operands[1]->type;
  const ExprRef count = call.operands[2] ? reusable(scope, call.operands[2]) : nullptr;
  const bool gives_array = count || call.operands[1]->rank > 0;
  if (source->rank != (gives_array ? 1 : 0)) refuse_transfer(call);
  const bool is_text = source->type.is(Category::Character);
  if ((is_text ? std::ssize(source->text) : source->type.bytes()) == type.bytes()) {
    if (!gives_array) return make(Op::Reinterpret, type, {source}, call.location);
    return standing_for(
        call, make(Op::Reinterpret, type, {count ? every(scope, call, 1, 0, count) : source}, call.location));
  }
  if (!type.is(Category::Complex) || source->type != Type{Category::Real, type.kind}) refuse_transfer(call);
  return standing_for(
      call, make(Op::MakeComplex, type, {every(scope, call, 2, 0, count), every(scope, call, 2, 1, count)},
                 call.location));
}

Assign compose_move_bits(Scope& scope, const std::vector<ExprRef>& arguments, Location location) {
  require_definable(scope, arguments[3]);
  std::vector<ExprRef> subscripts = arguments[3]->operands;
  for (ExprRef& subscript : subscripts) subscript = reusable(scope, subscript);
  const ExprRef to = with_operands(*arguments[3], std::move(subscripts));
  const ExprRef length = reusable(scope, arguments[2]);
  const ExprRef position = reusable(scope, arguments[4]);
  const auto bits = [&](Op op, std::vector<ExprRef> operands) {
    return make(op, to->type, std::move(operands), location);
  };
  const auto field = [&](const ExprRef& source, const ExprRef& start) {
    return bits(Op::ShiftLeft, {bits(Op::BitExtract, {source, start, length}), position});
  };
  return {to,
          bits(Op::BitOr, {bits(Op::BitXor, {to, field(to, position)}), field(arguments[0], arguments[1])})};
}

}  // namespace fortvec::frontend
