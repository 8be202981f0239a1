// Traversals of the tree. All of them pass over null expressions.
#pragma once

#include <functional>
#include <span>

#include "frontend/tree.hpp"

namespace fortvec {

// Alike in structure and value, whatever their locations and spellings.
bool same(const ExprRef& left, const ExprRef& right);
bool mentions(const ExprRef& expr, const Symbol* symbol);

// Every node, parents first.
void for_each_node(const ExprRef& expr, const std::function<void(const ExprRef&)>& visit);
bool any_node(const ExprRef& expr, const std::function<bool(const Expr&)>& test);
bool has_call(const ExprRef& expr);
bool has_element(const ExprRef& expr);
int count_nodes(const ExprRef& expr);
// Offers each node to `replace`, parents first. A null answer keeps the node and goes on to its operands.
ExprRef rewrite(const ExprRef& expr, const std::function<ExprRef(const ExprRef&)>& replace);
ExprRef substitute(const ExprRef& expr, const Symbol* scalar, const ExprRef& value);

// The statement's own expressions, targets included, but not those of its blocks.
void for_each_expr(const Stmt& stmt, const std::function<void(const ExprRef&)>& visit);
void update_exprs(Stmt& stmt, const std::function<void(ExprRef&)>& update);
bool any_expr(const Stmt& stmt, const std::function<bool(const ExprRef&)>& test);
// The statement's own blocks; of a Nest, both.
void for_each_block(const Stmt& stmt, const std::function<void(const Block&)>& visit);
void update_blocks(Stmt& stmt, const std::function<void(Block&)>& update);
// Every statement at any depth, parents first.
void for_each_stmt(std::span<const Stmt> block, const std::function<void(const Stmt&)>& visit);
void update_stmts(Block& block, const std::function<void(Stmt&)>& update);
bool any_stmt(std::span<const Stmt> block, const std::function<bool(const Stmt&)>& test);
bool any_node_in(std::span<const Stmt> block, const std::function<bool(const Expr&)>& test);
bool has_loop(std::span<const Stmt> block);
int count_statements(std::span<const Stmt> block);
// In an expression, or as a DO index.
bool mentions(std::span<const Stmt> block, const Symbol* symbol);
// The labels that the statement itself may jump to, alternate returns, ERR= and END= included.
void for_each_jump(const Stmt& stmt, const std::function<void(LabelId)>& visit);
void update_jumps(Stmt& stmt, const std::function<void(LabelId&)>& update);

void substitute(Block& block, const Symbol* scalar, const ExprRef& value);
// A copy in which the labels that the block defines are new ones.
Block copy_with_new_labels(const Block& block, Unit& unit);

}  // namespace fortvec
