// Small questions about expressions and statements, which several passes ask.
#pragma once

#include <span>

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

// An integer scalar that changes only under its own name, and is wide enough not to wrap in honest use.
bool is_integer_scalar(const Symbol* symbol);
// Integer arithmetic on such scalars that cannot fault, so it may be moved wherever they hold the same
// values.
bool is_plain(const ExprRef& expr);
// Loads no element, calls nothing and divides integers only by safe constants.
bool cannot_fault(const ExprRef& expr);
bool has_call(const ExprRef& expr);
int count_nodes(const ExprRef& expr);
ExprRef without_parentheses(ExprRef expr);
// The comparison that says the same with its operands exchanged.
Op mirrored(Op comparison);

// As they were on entry to the unit. Dimensions count from 0.
ExprRef lower_bound_of(const Symbol* array, int dimension);
ExprRef upper_bound_of(const Symbol* array, int dimension);

// The scalar that the statement assigns, if it does.
const Symbol* assigned_scalar(const Stmt& stmt);
// GO TO, RETURN or STOP.
bool is_leave(const Stmt& stmt);
// `IF (c) THEN; statements; leave; END IF`
bool is_exit(const Stmt& stmt);
bool has_exit(const Block& block);

// At any depth.
bool any_stmt(std::span<const Stmt> block, bool (*test)(const Stmt&));
bool has_loop(std::span<const Stmt> block);
int count_statements(std::span<const Stmt> block);
bool mentions(std::span<const Stmt> block, const Symbol* symbol);

Stmt set_scalar(const Symbol* scalar, ExprRef value, Location location);
// Gives a scalar a new name in a loop's body, whose exits hand the value back to the old one.
const Symbol* rename_in_body(Block& body, const Symbol* scalar, Unit& unit);
void append(Block& block, Block more);

}  // namespace fortvec::analysis::normalize
