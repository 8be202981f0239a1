#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Statements run one iteration at a time. Vector loops among them run as their shapes say.
void lower_block(Context& cx, const TreeBlock& block);
// For a block that no jump enters or leaves, and that may be lowered again.
void lower_closed_block(Context& cx, const TreeBlock& block);
void lower_statement(Context& cx, const Stmt& stmt);

// Makes the current block the prologue, lowers the unit's statements, and stops in the epilogue. Returns
// their first block. The caller ends the prologue last, since homes are added to it on first use.
BlockId lower_unit_body(Context& cx);

}  // namespace fortvec::ir
