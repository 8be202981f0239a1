// Values as the command line spells them.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "frontend/expr.hpp"

namespace fortvec::api {

using Integers = std::map<std::string, int64_t>;

struct Setting {
  std::string name;  // lower case
  std::string text;
};

// Of NAME=TEXT.
std::optional<Setting> split_setting(const std::string& setting);

// The Constant that a Fortran expression comes to, or null if it has no such value of that type. Reals are
// read in double precision. A logical may also be T, F, true or false, and a string needs no quotes.
ExprRef evaluate(const std::string& text, Type type, const Integers& names);

}  // namespace fortvec::api
