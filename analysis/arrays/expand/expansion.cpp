#include "analysis/arrays/expand/expansion.hpp"

#include <algorithm>
#include <stdexcept>

#include "analysis/arrays/expand/identify.hpp"
#include "frontend/diagnostics.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

ExprRef inquiry(Op op, const Symbol* array, int dimension) {
  return make_node(op, kInteger, {variable(array), integer_constant(dimension + 1)});
}

}  // namespace

void Scope::close(Block& out, Block middle) {
  append(out, std::move(before));
  append(out, std::move(middle));
  append(out, std::move(after));
}

void Expansion::refuse(const std::string& what) const {
  throw SourceError(location, what + " is not supported");
}

Stmt Expansion::assign(const ExprRef& target, const ExprRef& value) const {
  return assignment(target, convert(value, target->type), location);
}

Stmt Expansion::increment(const ExprRef& counter) const {
  return assign(counter, binary(Op::Add, counter, integer_constant(1)));
}

ExprRef Expansion::hold(const ExprRef& value, Block& out, std::string_view stem) {
  Symbol* scalar = unit.new_variable(stem, value->type);
  if (value->type.is(Category::Character)) {
    scalar->length = length_of(value);
    scalar->storage->size = integer_value(scalar->length).value_or(0);
    if (!integer_value(scalar->length)) scalar->storage->residence = Residence::Automatic;
  }
  out.push_back(assign(variable(scalar), value));
  return variable(scalar);
}

ExprRef Expansion::temporary(const ExprRef& model, const Shape& shape, Scope& scope) {
  Symbol* array = unit.new_array("temporary", model->type, static_cast<int>(shape.size()));
  if (model->type.is(Category::Character)) array->length = length_of(model);
  Exprs subscripts;
  Exprs bounds;
  for (const ExprRef& extent : shape) {
    subscripts.push_back(triplet(integer_constant(1), extent));
    bounds.insert(bounds.end(), {integer_constant(1), convert(at_least_zero(extent), kInteger)});
  }
  if (!declare_if_small(*array, bounds)) {
    scope.before.push_back({location, Allocate{array, std::move(bounds)}});
    scope.after.push_back({location, Deallocate{array}});
  }
  return element(array, std::move(subscripts));
}

Block Expansion::each(const Shape& shape, const std::function<Block(const Position&)>& body, bool backward) {
  Position position;
  for (size_t d = 0; d < shape.size(); ++d) position.push_back(variable(unit.new_variable("i", kInteger)));
  Block nest = body(position);
  for (size_t d = 0; d < shape.size(); ++d) {
    IndexRange range{position[d]->symbol, integer_constant(1), shape[d], integer_constant(backward ? -1 : 1)};
    if (backward) std::swap(range.first, range.last);
    nest = block_of(do_loop(range, std::move(nest), location));
  }
  return nest;
}

Block Expansion::copy(const ExprRef& target, const ExprRef& value) {
  return each(shape(target),
              [&](const Position& p) { return block_of(assign(at(target, p), at(value, p))); });
}

// In terms that can be evaluated on entry to the unit.
ExprRef Expansion::length_of(const ExprRef& text) const {
  if (const auto length = constant_length(text)) return integer_constant(*length);
  switch (text->op) {
    case Op::Concatenate: return plus(length_of(text->operands[0]), length_of(text->operands[1]));
    case Op::ImpliedDo: return length_of(text->operands[3]);
    case Op::Call:
    case Op::Variable:
    case Op::Element: {
      const Symbol* symbol = text->symbol;
      if (symbol->length && (symbol->generated || is_fixed(symbol->length))) return symbol->length;
      if (symbol->kind != SymbolKind::Variable) break;
      const Position first(symbol->rank(), integer_constant(1));
      return make_node(Op::Length, kInteger, {at(variable(symbol), first)});
    }
    case Op::Substring: {
      const ExprRef& first = text->operands[1];
      const ExprRef last = text->operands[2] ? text->operands[2] : length_of(text->operands[0]);
      const ExprRef length = first ? plus(minus(last, first), 1) : last;
      if (is_fixed(length) || (!first && !text->operands[2])) return at_least_zero(length);
      break;
    }
    case Op::Trim:
    case Op::Repeat: break;
    default: return length_of(text->operands[0]);
  }
  refuse("a character array expression whose length varies while the procedure runs");
}

void Expansion::track_allocations() {
  for_each_stmt(unit.body, [&](const Stmt& stmt) {
    const auto* allocate = stmt.as<Allocate>();
    if (allocate == nullptr) return;
    Exprs& known = allocated_bounds_.try_emplace(allocate->array, allocate->bounds).first->second;
    for (size_t place = 0; place < known.size(); ++place) {
      if (integer_value(known[place]) && same(known[place], allocate->bounds[place])) continue;
      known[place] = variable(unit.new_variable("bound", allocate->bounds[place]->type));
    }
  });
  if (!allocated_bounds_.empty()) record_bounds(unit.body);
}

void Expansion::record_bounds(Block& block) {
  Block out;
  for (Stmt& stmt : block) {
    update_blocks(stmt, [&](Block& inner) { record_bounds(inner); });
    if (auto* allocate = stmt.as<Allocate>()) {
      const Exprs& kept = allocated_bounds_.at(allocate->array);
      for (size_t place = 0; place < kept.size(); ++place) {
        if (!integer_value(kept[place]))
          out.push_back(assignment(kept[place], allocate->bounds[place], stmt.location));
      }
      allocate->bounds = kept;
    }
    out.push_back(std::move(stmt));
  }
  block = std::move(out);
}

ExprRef Expansion::lower_bound(const Symbol* array, int dimension) const {
  if (allocated_bounds_.contains(array)) return allocated_bounds_.at(array)[2 * dimension];
  const ExprRef& declared = array->dimensions[dimension].lower;
  const bool usable = declared && (array->kind == SymbolKind::Identified || is_fixed(declared));
  return usable ? declared : inquiry(Op::LowerBound, array, dimension);
}

ExprRef Expansion::upper_bound(const Symbol* array, int dimension) const {
  if (allocated_bounds_.contains(array)) return allocated_bounds_.at(array)[2 * dimension + 1];
  const auto& [lower, declared] = array->dimensions[dimension];
  if (lower && !declared) refuse("taking the extent of the assumed-size array " + array->name);
  const bool usable = declared && (array->kind == SymbolKind::Identified || is_fixed(declared));
  return usable ? declared : inquiry(Op::UpperBound, array, dimension);
}

int Expansion::dimension_of(const ExprRef& dim, int rank) const {
  if (!dim || rank == 1) return 0;
  const auto value = integer_value(dim);
  if (!value) refuse("a DIM argument that is not a constant, in this place,");
  if (*value < 1 || *value > rank) throw SourceError(location, "DIM is not a dimension of the array");
  return static_cast<int>(*value - 1);
}

ExprRef Expansion::complete_triplet(const Expr& section, int dimension) const {
  const Exprs& parts = section.operands[dimension]->operands;
  return triplet(parts[0] ? parts[0] : lower_bound(section.symbol, dimension),
                 parts[1] ? parts[1] : upper_bound(section.symbol, dimension),
                 parts[2] ? parts[2] : integer_constant(1));
}

Shape Expansion::shape(const ExprRef& prepared) const {
  const Expr& expr = *prepared;
  Shape extents;
  if (expr.rank == 0) return extents;
  switch (expr.op) {
    case Op::Variable:
      for (int d = 0; d < expr.rank; ++d) {
        extents.push_back(plus(minus(upper_bound(expr.symbol, d), lower_bound(expr.symbol, d)), 1));
      }
      return extents;
    case Op::Element:
      for (int d = 0; d < expr.symbol->rank(); ++d) {
        const ExprRef& subscript = expr.operands[d];
        if (subscript->op == Op::Triplet) {
          extents.push_back(shape(complete_triplet(expr, d))[0]);
        } else if (subscript->rank > 0) {
          extents.push_back(shape(subscript)[0]);
        }
      }
      return extents;
    case Op::Triplet:
    case Op::Sequence: {
      const ExprRef step = operand(expr, 2);
      return {extent_of(expr.operands[0], expr.operands[1], step ? step : integer_constant(1))};
    }
    case Op::Transpose: extents = shape(expr.operands[0]); return {extents[1], extents[0]};
    case Op::Spread:
      return inserting(shape(expr.operands[0]), dimension_of(expr.operands[1], expr.rank), expr.operands[2]);
    default:
      for (const ExprRef& part : expr.operands) {
        if (part && part->rank > 0) return shape(part);
      }
      throw std::logic_error("an array expression has no array operand");
  }
}

ExprRef Expansion::section_at(const Expr& section, const Position& position) const {
  Exprs subscripts;
  size_t next = 0;
  for (int d = 0; d < section.symbol->rank(); ++d) {
    if (section.op == Op::Variable) {
      subscripts.push_back(nth(lower_bound(section.symbol, d), integer_constant(1), position[next++]));
    } else if (const ExprRef& subscript = section.operands[d]; subscript->op == Op::Triplet) {
      subscripts.push_back(at(complete_triplet(section, d), {position[next++]}));
    } else {
      subscripts.push_back(subscript->rank > 0 ? at(subscript, {position[next++]}) : subscript);
    }
  }
  return host_element(section.symbol, std::move(subscripts), section.location);
}

ExprRef Expansion::at(const ExprRef& prepared, const Position& position) const {
  if (!prepared || (prepared->rank == 0 && prepared->op != Op::Triplet)) return prepared;
  const Expr& expr = *prepared;
  switch (expr.op) {
    case Op::Variable:
    case Op::Element: return section_at(expr, position);
    case Op::Triplet: return nth(expr.operands[0], expr.operands[2], position[0]);
    case Op::Sequence: {
      const ExprRef step = operand(expr, 2);
      return convert(nth(expr.operands[0], step ? step : integer_constant(1), position[0]), expr.type);
    }
    case Op::Transpose: return at(expr.operands[0], {position[1], position[0]});
    case Op::Spread:
      return at(expr.operands[0], without(position, dimension_of(expr.operands[1], expr.rank)));
    default: {
      Exprs operands;
      for (const ExprRef& part : expr.operands) operands.push_back(at(part, position));
      return with_operands(expr, std::move(operands));
    }
  }
}

ExprRef size_of(const Shape& shape) {
  ExprRef size = integer_constant(1);
  for (const ExprRef& extent : shape) size = times(size, at_least_zero(extent));
  return size;
}

Exprs without(Exprs list, int place) {
  list.erase(list.begin() + place);
  return list;
}

Exprs inserting(Exprs list, int place, ExprRef item) {
  list.insert(list.begin() + place, std::move(item));
  return list;
}

ExprRef operand(const Expr& call, size_t place) {
  return place < call.operands.size() ? call.operands[place] : nullptr;
}

}  // namespace fortvec::analysis::expand
