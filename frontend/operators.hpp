// The binary operators, for the parser and the printer.
#pragma once

#include <string_view>

#include "frontend/expr.hpp"

namespace fortvec::frontend {

enum class Precedence : uint8_t {
  Equivalence,
  Or,
  And,
  Not,
  Comparison,
  Concatenation,
  Sum,
  Product,
  Power,
  Primary
};

constexpr Precedence tighter(Precedence level) {
  return static_cast<Precedence>(static_cast<int>(level) + 1);
}

struct Operator {
  std::string_view text;
  Op op;
  Precedence precedence;
};

// A spelling comes before any that it begins with. The first of an operation is the one that is printed.
inline constexpr Operator kOperators[] = {
    {"+", Op::Add, Precedence::Sum},
    {"-", Op::Subtract, Precedence::Sum},
    {"**", Op::Power, Precedence::Power},
    {"*", Op::Multiply, Precedence::Product},
    {"//", Op::Concatenate, Precedence::Concatenation},
    {"/=", Op::NotEqual, Precedence::Comparison},
    {"/", Op::Divide, Precedence::Product},
    {"==", Op::Equal, Precedence::Comparison},
    {"<=", Op::LessEqual, Precedence::Comparison},
    {"<", Op::Less, Precedence::Comparison},
    {">=", Op::GreaterEqual, Precedence::Comparison},
    {">", Op::Greater, Precedence::Comparison},
    {".eq.", Op::Equal, Precedence::Comparison},
    {".ne.", Op::NotEqual, Precedence::Comparison},
    {".lt.", Op::Less, Precedence::Comparison},
    {".le.", Op::LessEqual, Precedence::Comparison},
    {".gt.", Op::Greater, Precedence::Comparison},
    {".ge.", Op::GreaterEqual, Precedence::Comparison},
    {".and.", Op::And, Precedence::And},
    {".or.", Op::Or, Precedence::Or},
    {".eqv.", Op::Equivalent, Precedence::Equivalence},
    {".neqv.", Op::NotEquivalent, Precedence::Equivalence},
    {".xor.", Op::NotEquivalent, Precedence::Equivalence},
};

}  // namespace fortvec::frontend
