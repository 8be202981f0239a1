// Whether two runs gave the same results.
#pragma once

#include <map>
#include <string>

#include "frontend/expr.hpp"

namespace fortvec::api {

struct Result {
  enum class Kind : uint8_t { Text, Numbers, Opaque };

  Kind kind = Kind::Text;
  std::string bytes;
  Type type;  // of Numbers
};

// By a name that says what each is: "standard output", "argument x".
using Results = std::map<std::string, Result>;

struct Agreement {
  bool same = true;
  // Between two real numbers, relative to the larger.
  double largest_difference = 0;
  std::string first_difference;  // in words; empty if every bit is the same
};

// With `reordered`, real numbers count as the same within a thousandth, and bytes that cannot be read as
// numbers are passed over. One NaN is as good as another.
Agreement agreement_of(const Results& scalar, const Results& vector, bool reordered);

}  // namespace fortvec::api
