#include "analysis/program/extent.hpp"

#include "analysis/program/accesses.hpp"
#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/shape.hpp"

namespace fortvec::analysis {
namespace {

// Nothing where a factor is unknown or the product is beyond any storage.
std::optional<int64_t> times(std::optional<int64_t> left, std::optional<int64_t> right) {
  int64_t product = 0;
  if (!left || !right || __builtin_mul_overflow(*left, *right, &product)) return {};
  if (product < 0 || product > limits::kStorageBytes) return {};
  return product;
}

std::optional<int64_t> distance(const ExprRef& from, const ExprRef& to) {
  const std::optional<int64_t> start = integer_value(from);
  const std::optional<int64_t> stop = integer_value(to);
  int64_t difference = 0;
  if (!start || !stop || __builtin_sub_overflow(*stop, *start, &difference)) return {};
  if (difference > limits::kStorageBytes) return {};
  return difference;
}

std::optional<int64_t> offset_in_symbol(const Expr& designator) {
  if (designator.op == Op::Substring) return {};
  int64_t offset = 0;
  std::optional<int64_t> stride = element_bytes(*designator.symbol);
  for (size_t d = 0; d < designator.operands.size(); ++d) {
    const Dimension& dimension = designator.symbol->dimensions[d];
    const std::optional<int64_t> steps = distance(dimension.lower, designator.operands[d]);
    const std::optional<int64_t> part = steps == 0 ? steps : times(steps, stride);
    if (!part) return {};
    offset += *part;
    stride = times(stride, constant_extent(dimension));
  }
  return offset;
}

}  // namespace

Extent extent_of(const Symbol& symbol) {
  Extent extent{symbol.storage, symbol.offset};
  const std::optional<int64_t> count = element_count(symbol);
  if (symbol.is_array() && (count == 1 || symbol.lives_in(Residence::Dummy))) return extent;
  if (const std::optional<int64_t> bytes = times(count, element_bytes(symbol)))
    extent.end = extent.begin + *bytes;
  return extent;
}

Extent extent_passed(const ExprRef& actual, const Symbol& dummy) {
  const Symbol* variable = designated(actual);
  if (variable == nullptr) return {};
  Extent extent = extent_of(*variable);
  const std::optional<int64_t> offset = offset_in_symbol(*actual);
  extent.begin += offset.value_or(0);
  // A scalar passed for an array stands for all that follows it in its COMMON block.
  if ((dummy.is_array() && !variable->is_array()) || extent.begin >= extent.end) extent.end = Extent::kOpen;
  if (offset && !dummy.is_array() && !dummy.type.is(Category::Character))
    extent.end = extent.begin + dummy.type.bytes();
  return extent;
}

}  // namespace fortvec::analysis
