// Every intrinsic procedure, as a row of a table that the parser and the printer both read.
#pragma once

#include <string_view>
#include <vector>

#include "frontend/expr.hpp"

namespace fortvec::frontend {

// The type of the result, unless a KIND argument says otherwise.
enum class Gives : uint8_t {
  Argument,  // that of the first argument
  Part,      // the same, but real if that is complex
  Integer,
  Integer2,
  Integer8,
  Real,
  Double,
  Complex,
  DoubleComplex,
  Logical,
  Character,
  Nothing,  // a subroutine
};

enum class Standing : uint8_t {
  Fortran77,    // a procedure of the user's must be declared EXTERNAL to take the name
  Later,        // a procedure of the user's takes the name
  Unsupported,  // as Later, and otherwise refused by name
};

struct Intrinsic {
  std::string_view name;
  // Constant for an inquiry. Call for a procedure that the runtime supplies.
  Op op;
  // Separated by blanks, each is a keyword, `?` if it is optional, `:` or `=`, and what it takes. Those with
  // `=` are converted to their common type. They take: i integer, r real, c complex, l logical, t text; d and
  // z real and complex, converted to double precision; A only an array, S only a scalar. `...` repeats the
  // last one.
  std::string_view parameters;
  Gives gives = Gives::Argument;
  Standing standing = Standing::Later;
};

struct IntrinsicParameter {
  std::string_view keyword;
  std::string_view takes;
  bool optional = false;
  bool shares_type = false;
  bool repeats = false;
};

const Intrinsic* find_intrinsic_function(std::string_view name);
const Intrinsic* find_intrinsic_subroutine(std::string_view name);
// The row by which an operation is printed.
const Intrinsic& generic_intrinsic(Op op);
const std::vector<IntrinsicParameter>& parameters_of(const Intrinsic& intrinsic);

// The name under which a specific function is passed as an argument, or nothing if it cannot be.
std::string_view passable_name(std::string_view name, bool real8);

}  // namespace fortvec::frontend
