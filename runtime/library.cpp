#include "runtime/library.hpp"

#include <cmath>
#include <complex>
#include <type_traits>

#include "runtime/call.hpp"
#include "runtime/endings.hpp"
#include "runtime/intrinsics.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime {
namespace {

using Complex = std::complex<float>;
using DoubleComplex = std::complex<double>;

template <class T>
IntrinsicArgument argument(T* address, int64_t count = 1) {
  return {reinterpret_cast<char*>(address), sizeof(T), count, std::is_floating_point_v<T>};
}

template <class... Arguments>
void perform(std::string_view name, Arguments... arguments) {
  const IntrinsicArgument block[] = {arguments...};
  shield([&] {
    call_intrinsic(current_instance(), Site::Nowhere, *find_intrinsic(name), block, sizeof...(arguments));
  });
}

template <class Result, class... Arguments>
Result call_function(std::string_view name, Arguments... arguments) {
  Result result{};
  perform(name, argument(&result), arguments...);
  return result;
}

template <class... Arguments>
void call_subroutine(std::string_view name, Arguments... arguments) {
  perform(name, IntrinsicArgument{}, arguments...);
}

template <class Result, class... Parameters>
LibraryProcedure procedure(std::string_view name, Result (*function)(Parameters...)) {
  ValueKind result = ValueKind::F64;
  if (std::is_void_v<Result>) result = ValueKind::Void;
  if (std::is_same_v<Result, int32_t>) result = ValueKind::I32;
  if (std::is_same_v<Result, float>) result = ValueKind::F32;
  return {name, reinterpret_cast<const void*>(function), result};
}

int32_t checked_remainder(int32_t a, int32_t b) {
  if (b == 0) shield([] { fail_division_by_zero(current_instance(), Site::Nowhere); });
  return static_cast<int32_t>(int64_t{a} % b);
}

template <class Number>
Number positive_difference(Number a, Number b) {
  return a > b ? a - b : 0;
}

template <class Real>
int32_t nearest_integer(Real x) {
  return static_cast<int32_t>(std::lround(x));
}

// The parentheses that the checker asks for cannot go round a type.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FORTVEC_UNARY(name, Type, value) procedure(name, +[](const Type* x) { return value(*x); })
#define FORTVEC_BINARY(name, Type, value) \
  procedure(name, +[](const Type* x, const Type* y) { return value(*x, *y); })
#define FORTVEC_REALS(name, value) FORTVEC_UNARY(name, float, value), FORTVEC_UNARY("d" name, double, value)
#define FORTVEC_COMPLEXES(name, value)                                                    \
  FORTVEC_UNARY("c" name, Complex, value), FORTVEC_UNARY("z" name, DoubleComplex, value), \
      FORTVEC_UNARY("cd" name, DoubleComplex, value)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace

const LibraryProcedure* find_library_procedure(std::string_view name) {
  // clang-format off
  static const LibraryProcedure kProcedures[] = {
      procedure("second", +[] { return call_function<float>("second"); }),
      procedure("etime", +[](float* times) { return call_function<float>("etime", argument(times, 2)); }),
      procedure("dtime", +[](float* times) { return call_function<float>("dtime", argument(times, 2)); }),
      procedure("time", +[] { return call_function<int32_t>("time"); }),
      procedure("itime", +[](int32_t* values) { call_subroutine("itime", argument(values, 3)); }),
      procedure("idate", +[](int32_t* values) { call_subroutine("idate", argument(values, 3)); }),
      procedure("fdate", +[](char* text, int64_t length) {
        call_subroutine("fdate", IntrinsicArgument{text, length, 1});
      }),
      procedure("abort", +[] { call_subroutine("abort"); }),
      procedure("flush", +[] { call_subroutine("flush"); }),
      procedure("iargc", +[] { return call_function<int32_t>("iargc"); }),
      procedure("getarg", +[](int32_t* position, char* text, int64_t length) {
        call_subroutine("getarg", argument(position), IntrinsicArgument{text, length, 1});
      }),

      FORTVEC_REALS("sqrt", std::sqrt), FORTVEC_REALS("exp", std::exp), FORTVEC_REALS("abs", std::abs),
      FORTVEC_REALS("sin", std::sin), FORTVEC_REALS("cos", std::cos), FORTVEC_REALS("tan", std::tan),
      FORTVEC_REALS("asin", std::asin), FORTVEC_REALS("acos", std::acos), FORTVEC_REALS("atan", std::atan),
      FORTVEC_REALS("sinh", std::sinh), FORTVEC_REALS("cosh", std::cosh), FORTVEC_REALS("tanh", std::tanh),
      FORTVEC_REALS("asinh", std::asinh), FORTVEC_REALS("acosh", std::acosh),
      FORTVEC_REALS("atanh", std::atanh), FORTVEC_REALS("erf", std::erf), FORTVEC_REALS("erfc", std::erfc),
      FORTVEC_UNARY("alog", float, std::log), FORTVEC_UNARY("dlog", double, std::log),
      FORTVEC_UNARY("alog10", float, std::log10), FORTVEC_UNARY("dlog10", double, std::log10),
      FORTVEC_UNARY("aint", float, std::trunc), FORTVEC_UNARY("dint", double, std::trunc),
      FORTVEC_UNARY("anint", float, std::round), FORTVEC_UNARY("dnint", double, std::round),
      FORTVEC_UNARY("nint", float, nearest_integer), FORTVEC_UNARY("idnint", double, nearest_integer),
      FORTVEC_UNARY("iabs", int32_t, std::abs),
      FORTVEC_BINARY("atan2", float, std::atan2), FORTVEC_BINARY("datan2", double, std::atan2),
      FORTVEC_BINARY("amod", float, std::fmod), FORTVEC_BINARY("dmod", double, std::fmod),
      FORTVEC_BINARY("mod", int32_t, checked_remainder),
      FORTVEC_BINARY("sign", float, std::copysign), FORTVEC_BINARY("dsign", double, std::copysign),
      FORTVEC_BINARY("dim", float, positive_difference), FORTVEC_BINARY("ddim", double, positive_difference),
      FORTVEC_BINARY("idim", int32_t, positive_difference),
      procedure("isign", +[](const int32_t* x, const int32_t* y) { return (*x < 0) == (*y < 0) ? *x : -*x; }),
      procedure("dprod", +[](const float* x, const float* y) { return double{*x} * *y; }),

      FORTVEC_COMPLEXES("abs", std::abs), FORTVEC_COMPLEXES("sqrt", std::sqrt),
      FORTVEC_COMPLEXES("exp", std::exp), FORTVEC_COMPLEXES("log", std::log),
      FORTVEC_COMPLEXES("sin", std::sin), FORTVEC_COMPLEXES("cos", std::cos),
      FORTVEC_UNARY("aimag", Complex, std::imag), FORTVEC_UNARY("dimag", DoubleComplex, std::imag),
      FORTVEC_UNARY("conjg", Complex, std::conj), FORTVEC_UNARY("dconjg", DoubleComplex, std::conj),

      procedure("len", +[](const char* /*text*/, int64_t length) { return static_cast<int32_t>(length); }),
      procedure("index", +[](const char* text, const char* part, int64_t length, int64_t part_length) {
        return static_cast<int32_t>(index_text(text, length, part, part_length, 0));
      }),
  };
  // clang-format on
  for (const LibraryProcedure& candidate : kProcedures) {
    if (candidate.name == name) return &candidate;
  }
  return nullptr;
}

}  // namespace fortvec::runtime
