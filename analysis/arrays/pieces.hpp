// Small pieces of tree that both directions between array syntax and loops are built from.
#pragma once

#include <functional>
#include <vector>

#include "analysis/program/accesses.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {

using Exprs = std::vector<ExprRef>;

// Simplified integer arithmetic, in the default kind or a wider one.
ExprRef plus(const ExprRef& left, const ExprRef& right);
ExprRef plus(const ExprRef& left, int64_t right);
ExprRef minus(const ExprRef& left, const ExprRef& right);
ExprRef times(const ExprRef& left, const ExprRef& right);
ExprRef at_least_zero(const ExprRef& value);
// How many values first, first + step, ... last are. Below zero, too, means none.
ExprRef extent_of(const ExprRef& first, const ExprRef& last, const ExprRef& step);
// The value at `position`, counted from 1, in first, first + step, ...
ExprRef nth(const ExprRef& first, const ExprRef& step, const ExprRef& position);
bool equal_integers(const ExprRef& left, const ExprRef& right);
ExprRef with_simple_subscripts(const ExprRef& expr);

// Turns a new Allocatable into a Local array if its bounds, lower and upper in turn, are constant and close.
bool declare_if_small(Symbol& array, const Exprs& bounds);

// A node as given, neither folded nor checked.
ExprRef make_node(Op op, Type type, Exprs operands, const Symbol* symbol = nullptr);
// Any part may be null.
ExprRef triplet(ExprRef first, ExprRef last, ExprRef step = nullptr);

Stmt do_loop(const IndexRange& range, Block body, Location location);
Stmt if_then(ExprRef condition, Block then_block, Location location, Block else_block = {});
// The block under an If, unless the condition is the constant .TRUE.
Block only_if(const ExprRef& condition, Block block, Location location);
Block block_of(Stmt stmt);

// Looks through IDENTIFY. Different arguments are taken to be distinct.
bool may_overlap(const Symbol* left, const Symbol* right);
// Each Variable and Element whose value the expression needs, and each Call, which may read COMMON.
void for_each_load(const ExprRef& expr, const std::function<void(const ExprRef&)>& visit);
// Whether the expression's value may change when `symbol` is assigned.
bool reads(const ExprRef& expr, const Symbol* symbol);

}  // namespace fortvec::analysis
