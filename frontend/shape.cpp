#include "frontend/shape.hpp"

#include <algorithm>

#include "frontend/build.hpp"

namespace fortvec {
namespace {

Extent clamped(__int128 value) { return static_cast<int64_t>(std::clamp<__int128>(value, 0, INT64_MAX)); }

Extent product(Extent left, Extent right) {
  return left && right ? clamped(__int128{*left} * *right) : Extent{};
}

Extent range_size(const ExprRef& first, const ExprRef& last, const ExprRef& step) {
  const Extent from = integer_value(first);
  const Extent to = integer_value(last);
  const Extent by = step ? integer_value(step) : 1;
  if (!from || !to || !by || *by == 0) return {};
  return clamped((__int128{*to} - *from + *by) / *by);
}

Extent list_size(const std::vector<ExprRef>& items, size_t first) {
  Extent total = 0;
  for (size_t i = first; i < items.size(); ++i) {
    Extent size = 1;
    for (const Extent extent : constant_extents(items[i])) size = product(size, extent);
    if (!size) return {};
    total = clamped(__int128{*total} + *size);
  }
  return total;
}

std::vector<Extent> section_extents(const Expr& section) {
  std::vector<Extent> extents;
  for (size_t i = 0; i < section.operands.size(); ++i) {
    const ExprRef& subscript = section.operands[i];
    if (subscript->op == Op::Triplet) {
      const Dimension& whole = section.symbol->dimensions[i];
      const std::vector<ExprRef>& parts = subscript->operands;
      extents.push_back(
          range_size(parts[0] ? parts[0] : whole.lower, parts[1] ? parts[1] : whole.upper, parts[2]));
    } else if (subscript->rank > 0) {
      extents.push_back(constant_extents(subscript).front());
    }
  }
  return extents;
}

std::vector<Extent> matrix_product_extents(const Expr& expr) {
  std::vector<Extent> extents = constant_extents(expr.operands[0]);
  extents.pop_back();
  if (expr.operands[1]->rank == 2) extents.push_back(constant_extents(expr.operands[1]).back());
  return extents;
}

}  // namespace

std::vector<Extent> constant_extents(const ExprRef& expr) {
  if (expr->rank == 0) return {};
  const std::vector<ExprRef>& operands = expr->operands;
  std::vector<Extent> extents(expr->rank);
  switch (expr->op) {
    case Op::Variable:
    case Op::Call:
      std::transform(expr->symbol->dimensions.begin(), expr->symbol->dimensions.end(), extents.begin(),
                     constant_extent);
      return extents;
    case Op::Element: return section_extents(*expr);
    case Op::Constructor: return {list_size(operands, 0)};
    case Op::ImpliedDo:
      return {product(range_size(operands[0], operands[1], operands[2]), list_size(operands, 3))};
    case Op::Sequence: return {range_size(operands[0], operands[1], operands[2])};
    case Op::MatMul: return matrix_product_extents(*expr);
    case Op::CShift:
    case Op::EOShift: return constant_extents(operands[0]);
    case Op::Transpose: extents = constant_extents(operands[0]); return {extents[1], extents[0]};
    default: break;
  }
  if (expr->op >= Op::Sum) return extents;
  for (const ExprRef& operand : operands) {
    if (!operand || operand->rank != expr->rank) continue;
    const std::vector<Extent> own = constant_extents(operand);
    for (size_t i = 0; i < extents.size(); ++i) extents[i] = extents[i] ? extents[i] : own[i];
  }
  return extents;
}

Extent constant_extent(const Dimension& dimension) {
  return range_size(dimension.lower, dimension.upper, nullptr);
}

Extent element_count(const Symbol& symbol) {
  Extent count = 1;
  for (const Dimension& dimension : symbol.dimensions) count = product(count, constant_extent(dimension));
  return count;
}

Extent element_bytes(const Symbol& symbol) {
  return symbol.type.is(Category::Character) ? integer_value(symbol.length) : symbol.type.bytes();
}

Extent total_bytes(const Symbol& symbol) { return product(element_count(symbol), element_bytes(symbol)); }

std::vector<ExprRef> subscripts_at(const Symbol& array, int64_t position) {
  std::vector<ExprRef> subscripts;
  for (const Dimension& dimension : array.dimensions) {
    const int64_t extent = &dimension == &array.dimensions.back() ? 0 : *constant_extent(dimension);
    const int64_t value = dimension.lower->integer + (extent > 0 ? position % extent : position);
    subscripts.push_back(
        integer_constant(value, value == static_cast<int32_t>(value) ? kInteger : kInteger8));
    position = extent > 0 ? position / extent : 0;
  }
  return subscripts;
}

}  // namespace fortvec
