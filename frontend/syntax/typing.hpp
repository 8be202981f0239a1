// The rules of type and shape for what a user writes. Everything here throws SourceError on a breach.
#pragma once

#include <string_view>
#include <vector>

#include "frontend/expr.hpp"

namespace fortvec::frontend {

// Marks an integer Constant that was written in binary, octal or hexadecimal.
inline constexpr std::string_view kBitsSpelling = "z";

// Finishes a node, folding it as gfortran would. The constant remembers how it was written.
ExprRef make(Expr node);
ExprRef make(Op op, Type type, std::vector<ExprRef> operands, Location location);
// The node, to be printed as `written`.
ExprRef written_as(Expr meaning, Expr written);
ExprRef located(const ExprRef& expr, Location location);

ExprRef typed_unary(Op op, const ExprRef& operand, Location location);
ExprRef typed_binary(Op op, ExprRef left, ExprRef right, Location location);
// Between numeric types, or between kinds of logical. A Hollerith or Z constant gives its bits.
ExprRef coerce(const ExprRef& value, Type type);
// The value as assignment would store it in a variable of that type.
ExprRef assignable(const ExprRef& value, Type type);
// A Hollerith or Z constant, which takes its type from where it stands.
bool is_typeless(const Expr& expr);
bool is_numeric(Type type);

// Where the text of an expression starts.
Location start_of(const ExprRef& expr);
// `role` names the value in the message: "a condition".
void require(const ExprRef& value, Category category, std::string_view role);
void require_scalar(const ExprRef& value, std::string_view role);
// Not a procedure, a label or a whole array of assumed size.
void require_value(const ExprRef& value);
// Either is a scalar, or their ranks and known extents agree.
void require_conforming(const ExprRef& left, const ExprRef& right, Location location);
// The kind as a type of that category, if we have it.
Type type_of_kind(Category category, int64_t kind, Location location);

}  // namespace fortvec::frontend
