#include "ir/lower/scan.hpp"

namespace fortvec::ir {
namespace {

// Each lane takes the one so many before it, and the first few take zero.
Value shifted_up(Builder& b, Value vector, int distance) {
  const Type type = b.type_of(vector);
  std::vector<uint8_t> pattern(type.lanes);
  for (int lane = 0; lane < type.lanes; ++lane)
    pattern[lane] = static_cast<uint8_t>(type.lanes - distance + lane);
  return b.shuffle(type.is_real() ? b.real(type, 0) : b.integer(type, 0), vector, pattern);
}

// `start` joins last, so that one strip waits little for the one before.
Value running_sums(Builder& b, Value terms, Value start) {
  for (int distance = 1; distance < b.type_of(terms).lanes; distance *= 2)
    terms = b.add(terms, shifted_up(b, terms, distance));
  return b.add(terms, start);
}

Value latest_values(Builder& b, Value values, Value is_set, Value start) {
  const Type type = b.type_of(values);
  const Type flag_type = type.with_element(type.element_bytes() == 8 ? Element::I64 : Element::I32);
  const Value zero = b.integer(flag_type, 0);
  Value flags = b.select(is_set, b.integer(flag_type, 1), zero);
  for (int distance = 1; distance < type.lanes; distance *= 2) {
    values = b.select(is_set, values, shifted_up(b, values, distance));
    flags = b.binary(Op::Or, flags, shifted_up(b, flags, distance));
    is_set = b.compare(Relation::NotEqual, flags, zero);
  }
  return b.select(is_set, values, start);
}

}  // namespace

void finish_scan(Context& cx, const LaneScalar& scalar, const Copies& parts) {
  Builder& b = cx.b;
  const int lanes = parts.front()->lanes;
  const std::vector<uint8_t> last_lane(lanes, static_cast<uint8_t>(lanes - 1));
  Value before = b.read(parts.front()->find(scalar.symbol)->carry.value);
  for (Copy* part : parts) {
    const Binding& binding = *part->find(scalar.symbol);
    const Value own = b.read(binding.cell.value);
    const Value start = b.shuffle(before, before, last_lane);
    before = scalar.scan == Scan::Sum ? running_sums(b, own, start)
                                      : latest_values(b, own, b.read(binding.is_set), start);
    b.write(binding.cell.value, before);
  }
}

}  // namespace fortvec::ir
