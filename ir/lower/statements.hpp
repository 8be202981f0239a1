#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Statements run one iteration at a time. Vector loops among them run as their shapes say.
void lower_block(Context& cx, const TreeBlock& block);
// For a block that no jump enters or leaves, and that may be lowered again.
void lower_closed_block(Context& cx, const TreeBlock& block);
void lower_statement(Context& cx, const Stmt& stmt);

}  // namespace fortvec::ir
