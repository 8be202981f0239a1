// Making expressions and statements. Operations on constants fold, to the bits that run time would give.
#pragma once

#include <optional>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec {

ExprRef integer_constant(int64_t value, Type type = kInteger);
ExprRef real_constant(double value, Type type);
ExprRef logical_constant(bool value);
ExprRef complex_constant(double real, double imaginary, Type type);
ExprRef character_constant(std::string text);
ExprRef variable(const Symbol* symbol, Location location = {});
ExprRef element(const Symbol* array, std::vector<ExprRef> subscripts, Location location = {});

// An operator, intrinsic, Triplet or Substring on operands that already have the types it needs.
ExprRef operation(Op op, Type type, std::vector<ExprRef> operands);
// The result has the operand's type.
ExprRef unary(Op op, ExprRef operand);
// Converts the operands to their common type; a comparison gives a logical. Drops integer and logical
// identities such as `i + 0` and `p .AND. .TRUE.`.
ExprRef binary(Op op, ExprRef left, ExprRef right);
ExprRef convert(ExprRef value, Type type);
// The opposite truth value. Turns a comparison round only where NaN cannot tell the difference.
ExprRef negation(const ExprRef& condition);
ExprRef without_parentheses(ExprRef expr);
// The same node over other operands, with its rank found again.
ExprRef with_operands(const Expr& expr, std::vector<ExprRef> operands);

// The type in which two operands meet.
Type common_type(Type left, Type right);
bool is_comparison(Op op);
// The comparison that says the same with its operands exchanged.
Op mirrored(Op comparison);
// The comparison that holds where this one does not, NaN aside.
Op opposite(Op comparison);
// SIZE, LBOUND and UBOUND.
bool asks_for_shape(Op op);
// Sets a new node's rank and height from its operands.
void measure(Expr& expr);

// The number of characters in a value, if it is known before run time.
std::optional<int64_t> constant_length(const ExprRef& expr);
std::optional<int64_t> integer_value(const ExprRef& expr);
std::optional<bool> logical_value(const ExprRef& expr);

// MAX((last - first + step) / step, 0)
ExprRef trip_count(const Do& loop);

Stmt assignment(ExprRef target, ExprRef value, Location location);
void append(Block& block, Block more);

// Replaces each StatementCall by the function's body.
ExprRef expand_statement_functions(const ExprRef& expr);

}  // namespace fortvec
