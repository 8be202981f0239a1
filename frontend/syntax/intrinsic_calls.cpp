#include "frontend/syntax/intrinsic_calls.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/print.hpp"
#include "frontend/shape.hpp"
#include "frontend/syntax/composed_intrinsics.hpp"
#include "frontend/syntax/inquiries.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

constexpr Type kDoubleComplex{Category::Complex, 8};

bool takes(const IntrinsicParameter& parameter, char letter) {
  return parameter.takes.find(letter) != std::string_view::npos;
}

bool is_inquiry(Op op) { return op == Op::Constant || op == Op::Length || asks_for_shape(op); }

ExprRef checked(const Intrinsic& row, const IntrinsicParameter& parameter, const ExprRef& value) {
  const auto fail = [&](std::string_view problem) {
    throw SourceError(start_of(value),
                      fmt::format("argument '{}' of '{}' {}", parameter.keyword, row.name, problem));
  };
  if (!is_inquiry(row.op) || value->op != Op::Variable) require_value(value);
  if (takes(parameter, 'A') && value->rank == 0) fail("must be an array");
  if (takes(parameter, 'S') && value->rank > 0) fail("must be a scalar");
  if (takes(parameter, 'd') && value->type.is(Category::Real)) return coerce(value, kDouble);
  if (takes(parameter, 'z') && value->type.is(Category::Complex)) return coerce(value, kDoubleComplex);
  constexpr std::string_view kLetters = "?irclt";  // in the order of Category
  if (takes(parameter, kLetters[static_cast<int>(value->type.category)])) return value;
  if (value->hollerith && takes(parameter, 'i')) return coerce(value, kInteger);
  fail(fmt::format("cannot be {}", to_text(value->type)));
  return nullptr;
}

void share_type(const Intrinsic& row, const std::vector<ExprRef*>& values) {
  Type shared;
  for (const ExprRef* value : values) {
    const Type type = (*value)->type;
    if (is_typeless(**value)) continue;
    if (!shared.is(Category::None) && shared.category != type.category &&
        !(is_numeric(shared) && is_numeric(type))) {
      fail_name(start_of(*value), row.name,
                fmt::format("cannot take {} with {}", to_text(type), to_text(shared)));
    }
    shared = shared.is(Category::None) ? type : common_type(shared, type);
  }
  for (ExprRef* value : values)
    *value = coerce(*value, shared.is(Category::None) ? (*values[0])->type : shared);
}

Type result_type(const Scope& scope, const Intrinsic& row, Type argument) {
  switch (row.gives) {
    case Gives::Part: return argument.is(Category::Complex) ? Type{Category::Real, argument.kind} : argument;
    case Gives::Integer: return kInteger;
    case Gives::Integer2: return {Category::Integer, 2};
    case Gives::Integer8: return kInteger8;
    case Gives::Real:
      return argument.is(Category::Complex) ? Type{Category::Real, argument.kind} : scope.default_real();
    case Gives::Double: return kDouble;
    case Gives::Complex: return scope.default_complex();
    case Gives::DoubleComplex: return kDoubleComplex;
    case Gives::Logical: return kLogical;
    case Gives::Character: return kCharacter;
    default: return argument;
  }
}

// Takes KIND out of the operands and into the type, and checks DIM.
void apply_kind_and_dim(const Intrinsic& row, Expr& call) {
  const std::vector<IntrinsicParameter>& parameters = parameters_of(row);
  for (size_t i = parameters.size(); i-- > 0;) {
    const ExprRef value = call.operands[i];
    if (parameters[i].keyword == "kind") {
      call.operands.erase(call.operands.begin() + static_cast<ptrdiff_t>(i));
      if (value && !integer_value(value))
        throw SourceError(start_of(value), "a kind must be an integer constant");
      if (value) call.type = type_of_kind(call.type.category, value->integer, start_of(value));
    } else if (parameters[i].keyword == "dim" && integer_value(value)) {
      const int rank = call.operands[0]->rank + (row.op == Op::Spread ? 1 : 0);
      if (value->integer < 1 || value->integer > rank) {
        throw SourceError(start_of(value), fmt::format("DIM must be from 1 to {}", rank));
      }
    }
  }
}

ExprRef conversion(Expr call) {
  const ExprRef value = call.operands[0];
  if (is_typeless(*value)) return coerce(value, call.type);
  call.op = value->type == call.type ? Op::Parentheses : Op::Convert;
  call.operands.resize(1);
  return make(std::move(call));
}

// The operation works in its operands' type, and the result is then converted.
ExprRef converted_afterwards(Expr call) {
  const Type natural = call.operands[0]->type;
  if (natural == call.type) return make(std::move(call));
  Expr inner = call;
  inner.type = natural;
  call.operands = {make(std::move(inner))};
  return conversion(std::move(call));
}

// As in gfortran, AMAX1 and MAX0 give the default kind, unless their arguments are all constant.
ExprRef extremum_call(Expr call) {
  const Type natural = call.operands[0]->type;
  const auto is_constant = [](const ExprRef& operand) { return operand->op == Op::Constant; };
  if (natural.is(call.type.category) && std::all_of(call.operands.begin(), call.operands.end(), is_constant))
    call.type = natural;
  return converted_afterwards(std::move(call));
}

ExprRef make_complex(Expr call) {
  if (!call.operands[1]) return conversion(std::move(call));
  if (call.operands[0]->type.is(Category::Complex))
    fail_name(call.location, call.spelling, "takes a complex argument only alone");
  for (ExprRef& part : call.operands) part = coerce(part, {Category::Real, call.type.kind});
  return make(std::move(call));
}

// AND, OR and XOR take logicals too.
ExprRef on_bits_or_logicals(Expr call) {
  if (call.type.is(Category::Logical))
    call.op = call.op == Op::BitAnd ? Op::And : call.op == Op::BitOr ? Op::Or : Op::NotEquivalent;
  return make(std::move(call));
}

ExprRef merge_on_sign(Expr call) {
  call.operands[2] = typed_binary(call.op, call.operands[2], integer_constant(0), call.location);
  call.op = Op::Merge;
  return make(std::move(call));
}

ExprRef ask(Expr call) {
  if (call.op != Op::LowerBound && call.operands.size() == 2 && call.op != Op::Constant &&
      integer_value(call.operands[1]).value_or(call.operands[0]->rank) == call.operands[0]->rank) {
    require_value(call.operands[0]);
  }
  ExprRef answer = answer_inquiry(call);
  return answer ? answer : make(std::move(call));
}

ExprRef shape_of(const Expr& call) {
  std::vector<ExprRef> sizes;
  const ExprRef& array = call.operands[0];
  for (int dimension = 1; dimension <= array->rank; ++dimension) {
    sizes.push_back(ask({.op = Op::Size,
                         .type = call.type,
                         .location = call.location,
                         .operands = {array, integer_constant(dimension)}}));
  }
  return make(Op::Constructor, call.type, std::move(sizes), call.location);
}

void check_matrix_product(const Expr& call) {
  const std::vector<Extent> left = constant_extents(call.operands[0]);
  const std::vector<Extent> right = constant_extents(call.operands[1]);
  if (left.size() > 2 || right.size() > 2 || left.size() + right.size() < 3) {
    fail_name(call.location, call.spelling, "needs two matrices, or a matrix and a vector");
  }
  if (left.back() && right.front() && left.back() != right.front()) {
    fail_name(call.location, call.spelling,
              fmt::format("cannot multiply {} columns by {} rows", *left.back(), *right.front()));
  }
}

void check_shapes(Expr& call) {
  const std::vector<ExprRef>& operands = call.operands;
  const auto need = [&](bool holds, std::string_view what) {
    if (!holds) fail_name(call.location, call.spelling, fmt::format("needs {}", what));
  };
  const auto conform = [&](size_t left, size_t right) {
    if (operands[right]) require_conforming(operands[left], operands[right], call.location);
  };
  switch (call.op) {
    case Op::MatMul: return check_matrix_product(call);
    case Op::Transpose: return need(operands[0]->rank == 2, "a matrix");
    case Op::Spread: return need(operands[0]->rank < limits::kRank, "a source of fewer dimensions");
    case Op::FindLoc: return conform(0, 3);
    case Op::Pack: return conform(0, 1);
    case Op::Unpack: need(operands[0]->rank == 1, "a vector"); return conform(1, 2);
    case Op::DotProduct: need(operands[0]->rank == 1, "two vectors"); return conform(0, 1);
    case Op::Reshape: {
      const int64_t rank = constant_extents(operands[1]).front().value_or(0);
      need(operands[1]->rank == 1 && rank >= 1 && rank <= limits::kRank, "a shape of constant size");
      call.rank = rank;
      return;
    }
    default: break;
  }
  if (call.op >= Op::Sum && call.op <= Op::MinLoc) return conform(0, 2);
  if (call.op >= Op::Sum || call.op == Op::Constant) return;
  const auto array = std::find_if(operands.begin(), operands.end(),
                                  [](const ExprRef& each) { return each && each->rank > 0; });
  for (size_t first = array - operands.begin(), i = first + 1; i < operands.size(); ++i) conform(first, i);
}

}  // namespace

std::vector<ExprRef> match_arguments(std::string_view callee,
                                     const std::vector<IntrinsicParameter>& parameters,
                                     const std::vector<Argument>& arguments, Location location) {
  std::vector<ExprRef> values(parameters.size());
  size_t next = 0;
  for (const auto& [keyword, value] : arguments) {
    if (!keyword.empty()) {
      const auto is_named = [name = keyword](const IntrinsicParameter& each) { return each.keyword == name; };
      next = std::find_if(parameters.begin(), parameters.end(), is_named) - parameters.begin();
      if (next == parameters.size())
        fail_name(start_of(value), callee, fmt::format("has no argument '{}'", keyword));
    } else if (next + 1 < parameters.size() && parameters[next + 1].keyword == "mask" &&
               parameters[next].keyword == "dim" && value->type.is(Category::Logical)) {
      ++next;  // SUM(array, mask)
    }
    if (next >= values.size()) {
      if (parameters.empty() || !parameters.back().repeats)
        fail_name(start_of(value), callee, "is given too many arguments");
      values.emplace_back();
    }
    if (values[next]) fail_name(start_of(value), callee, "is given this argument twice");
    values[next++] = value;
  }
  for (size_t i = 0; i < parameters.size(); ++i) {
    if (!values[i] && !parameters[i].optional) {
      fail_name(location, callee, fmt::format("needs its argument '{}'", parameters[i].keyword));
    }
  }
  return values;
}

std::vector<ExprRef> intrinsic_arguments(const Intrinsic& row, const std::vector<Argument>& arguments,
                                         Location location) {
  const std::vector<IntrinsicParameter>& parameters = parameters_of(row);
  std::vector<ExprRef> values = match_arguments(row.name, parameters, arguments, location);
  std::vector<ExprRef*> sharing;
  for (size_t i = 0; i < values.size(); ++i) {
    if (!values[i]) continue;
    const IntrinsicParameter& parameter = parameters[std::min(i, parameters.size() - 1)];
    values[i] = checked(row, parameter, values[i]);
    if (parameter.shares_type) sharing.push_back(&values[i]);
  }
  share_type(row, sharing);
  return values;
}

ExprRef intrinsic_call(Scope& scope, const Intrinsic& row, const std::vector<Argument>& arguments,
                       Location location) {
  Expr call{.op = row.op,
            .location = location,
            .operands = intrinsic_arguments(row, arguments, location),
            .spelling = row.name};
  call.type = result_type(scope, row, call.operands[0] ? call.operands[0]->type : kInteger);
  apply_kind_and_dim(row, call);
  check_shapes(call);
  if (is_inquiry(row.op)) return ask(std::move(call));
  if (is_comparison(row.op) && call.operands.size() == 3) return merge_on_sign(std::move(call));
  switch (row.op) {
    case Op::Convert: return conversion(std::move(call));
    case Op::MakeComplex: return make_complex(std::move(call));
    case Op::Reinterpret:
      return row.name == "transfer" ? compose_transfer(scope, std::move(call))
                                    : compose_from_exponent(scope, std::move(call));
    case Op::Constructor: return shape_of(call);
    case Op::BitAnd:
    case Op::BitOr:
    case Op::BitXor: return on_bits_or_logicals(std::move(call));
    case Op::Min:
    case Op::Max: return extremum_call(std::move(call));
    case Op::Truncate:
    case Op::Round: return converted_afterwards(std::move(call));
    case Op::Sequence:
      if (!call.operands[2]) call.operands[2] = integer_constant(1, call.type);
      [[fallthrough]];
    default: return make(std::move(call));
  }
}

}  // namespace fortvec::frontend
