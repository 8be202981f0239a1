// Evaluation of operations on constants.
#pragma once

#include <optional>

#include "frontend/expr.hpp"

namespace fortvec {

enum class Folding : uint8_t {
  // Only what has one possible answer, so that running the operation would give the same bits.
  Exact,
  // Also powers, complex products and library functions, correctly rounded, as gfortran treats a constant
  // expression in the source. The run-time library may differ from that in the last bit.
  Source,
};

// The Constant that the node comes to. Nothing if an operand is not constant or the result is undefined.
std::optional<Expr> fold(const Expr& expr, Folding folding);

// The value as an integer of `kind` bytes holds it.
int64_t wrap_integer(int64_t value, int kind);
// A constant as it lies in memory, and back.
std::string constant_bytes(const Expr& constant);
Expr constant_from_bytes(std::string_view bytes, Type type);

}  // namespace fortvec
