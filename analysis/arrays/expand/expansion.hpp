// What the parts of expand_array_syntax share.
//
// An array expression is first *prepared*: whatever cannot be fetched an element at a time (a reduction, a
// call, MATMUL) is computed ahead into a variable. A prepared expression has a shape, and an element at any
// position; positions count from 1 in every dimension.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "analysis/arrays/fixed_values.hpp"
#include "analysis/arrays/pieces.hpp"
#include "analysis/options.hpp"

namespace fortvec::analysis::expand {

// The extent of each dimension. One below zero counts as zero.
using Shape = Exprs;
using Position = Exprs;

// The statements that run around one source statement.
struct Scope {
  Block before;
  Block after;
  // What the statement assigns: a scalar operand that reads any of it is fetched beforehand.
  std::vector<const Symbol*> stored;
  bool stores_anything = false;

  // Appends `before`, `middle` and `after`.
  void close(Block& out, Block middle = {});
};

class Expansion {
 public:
  Expansion(Unit& unit, const Options& options) : unit(unit), options(options), fixed_(unit) {}

  Unit& unit;
  const Options& options;
  Location location;  // of the statement being expanded

  [[noreturn]] void refuse(const std::string& what) const;
  bool is_fixed(const ExprRef& expr) const { return fixed_.is_fixed(expr); }

  Stmt assign(const ExprRef& target, const ExprRef& value) const;
  Stmt increment(const ExprRef& counter) const;
  // A new scalar that starts as `value`.
  ExprRef hold(const ExprRef& value, Block& out, std::string_view stem = "t");
  // A new array, as a section, that can hold elements like those of `model` until the scope closes.
  ExprRef temporary(const ExprRef& model, const Shape& shape, Scope& scope);
  // A loop nest over the positions in array element order, or its reverse.
  Block each(const Shape& shape, const std::function<Block(const Position&)>& body, bool backward = false);
  Block copy(const ExprRef& target, const ExprRef& value);

  // Keeps the bounds of the user's allocatable arrays in scalars, or as constants where they never differ.
  void track_allocations();
  // Dimensions count from 0.
  ExprRef lower_bound(const Symbol* array, int dimension) const;
  ExprRef upper_bound(const Symbol* array, int dimension) const;
  // The value of a DIM argument, from 0.
  int dimension_of(const ExprRef& dim, int rank) const;
  Shape shape(const ExprRef& prepared) const;
  // A scalar is its own element.
  ExprRef at(const ExprRef& prepared, const Position& position) const;

 private:
  void record_bounds(Block& block);
  ExprRef length_of(const ExprRef& text) const;
  ExprRef complete_triplet(const Expr& section, int dimension) const;
  ExprRef section_at(const Expr& section, const Position& position) const;

  FixedValues fixed_;
  std::map<const Symbol*, Exprs> allocated_bounds_;  // lower and upper in turn
};

ExprRef size_of(const Shape& shape);
Exprs without(Exprs list, int place);
Exprs inserting(Exprs list, int place, ExprRef item);
// Null if absent.
ExprRef operand(const Expr& call, size_t place);

}  // namespace fortvec::analysis::expand
