#pragma once

#include <string>

#include "ir/ir.hpp"

namespace fortvec::ir {

std::string to_string(Type type);
// One line, such as `v7 = Add f64x8 v5, v6`. Constant operands are shown by value.
std::string to_string(const Function& function, Value value);
std::string to_string(const Function& function);
std::string to_string(const Module& module);

}  // namespace fortvec::ir
