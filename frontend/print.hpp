// From the tree back to free-form Fortran, in lower case, that reads back with the same meaning.
//
// A Nest prints as its `translated` version, and a vector loop or Recurrence as plain serial code.
#pragma once

#include <string>
#include <string_view>

#include "frontend/tree.hpp"

namespace fortvec {

enum class Dialect : uint8_t {
  Fortran90,  // SEQ becomes an array constructor
  Fortran8x,  // the paper's SEQ and DOTPRODUCT
};

// For messages and reports: `a(i, j) + 1.0`, `real*8` as `double precision`.
std::string to_text(const ExprRef& expr, Dialect dialect = Dialect::Fortran90);
std::string to_text(Type type);
// As a character constant.
std::string in_quotes(std::string_view text);
// Statements alone, one a line and not wrapped, with blocks indented by two.
std::string to_text(const Block& block, Dialect dialect = Dialect::Fortran90);

std::string print(const Unit& unit, Dialect dialect = Dialect::Fortran90);
std::string print(const Program& program, Dialect dialect = Dialect::Fortran90);

}  // namespace fortvec
