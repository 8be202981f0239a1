#include "ir/lower/memory.hpp"

#include "frontend/build.hpp"
#include "ir/lower/addresses.hpp"
#include "ir/lower/copy.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/vector_memory.hpp"

namespace fortvec::ir {
namespace {

Number to_stored(Builder& b, TreeType type, Number value) {
  if (!type.is(Category::Logical)) return value;
  return {b.convert(value.value, ir_type(stored_type(type)).element)};
}

Access sized(TreeType type, Access access) {
  if (type.kind < 4) access.narrow_bytes = type.kind;
  return access;
}

Number read_stored_home(Context& cx, const Symbol* scalar) {
  const Home& home = home_of(cx, scalar);
  if (home.cell.exists()) return read_cell(cx, home.cell);
  return load(cx, stored_type(scalar->type), home.address, access_of(cx, scalar));
}

void write_stored_home(Context& cx, const Symbol* scalar, Number value) {
  const Home& home = home_of(cx, scalar);
  if (home.cell.exists()) return write_cell(cx, home.cell, value);
  store(cx, stored_type(scalar->type), home.address, value, access_of(cx, scalar));
}

// Under an IF, an element that all lanes share must not be read unless one of them is active.
Value address_if_active(Context& cx, Value address) {
  if (cx.copy == nullptr || !cx.copy->conditional) return address;
  return cx.b.select(any_lane(cx.b, cx.copy->mask), address, cx.b.emit(Op::StaticAddress, kI64));
}

bool is_evidently_in_bounds(const Expr& element) {
  const Symbol& array = *element.symbol;
  if (array.lives_in(Residence::Dummy)) return false;
  for (int at = 0; at < array.rank(); ++at) {
    const auto subscript = integer_value(element.operands[at]);
    const auto lower = integer_value(array.dimensions[at].lower);
    const auto upper = integer_value(array.dimensions[at].upper);
    if (!subscript || !lower || !upper || *subscript < *lower || *subscript > *upper) return false;
  }
  return true;
}

Number read_stored_element(Context& cx, const Expr& element) {
  if (is_loaded_by_halves(cx, element)) return {load_by_halves(cx, element)};
  const TreeType type = stored_type(element.type);
  const LaneIndex address = lower_address(cx, element);
  Access access = access_of(cx, element.symbol);
  if (is_vector_access(cx, element, address)) return load_lanes(cx, element, address, access);
  access.always_valid = is_evidently_in_bounds(element);
  return load(cx, type, access.always_valid ? address.base : address_if_active(cx, address.base), access);
}

void write_stored_element(Context& cx, const Expr& element, Number value) {
  const LaneIndex address = lower_address(cx, element);
  const Access access = access_of(cx, element.symbol);
  if (cx.copy != nullptr && cx.copy->lanes > 1) return store_lanes(cx, element, address, value, access);
  store(cx, stored_type(element.type), address.base, value, access);
}

void write_binding(Context& cx, Binding& binding, Number value) {
  Builder& b = cx.b;
  const Copy& copy = *cx.copy;
  const Type type = b.function().variables[binding.cell.value];
  // Lanes past the end of a short strip matter only in what is carried from strip to strip.
  const bool carried = binding.scalar->role != ScalarRole::Private || binding.set_in >= 0;
  const bool masked =
      type.is_vector() && copy.mask != kNoValue && binding.holds_value && (carried || copy.conditional);
  const auto merged = [&](Value fresh, int variable) {
    fresh = widen(b, fresh, type.lanes);
    return masked ? b.select(copy.mask, fresh, b.read(variable)) : fresh;
  };
  b.write(binding.cell.value, merged(value.value, binding.cell.value));
  if (binding.cell.imaginary >= 0)
    b.write(binding.cell.imaginary, merged(value.imaginary, binding.cell.imaginary));
  if (binding.is_set >= 0)
    b.write(binding.is_set, merged(b.integer(kBool.with_lanes(type.lanes), 1), binding.is_set));
  if (binding.set_in >= 0) {
    const Copy* owner = &copy;
    while (owner->index_step == kNoValue) owner = owner->outer;
    const Element element = b.function().variables[binding.set_in].element;
    b.write(binding.set_in, merged(b.convert(owner->iteration, element), binding.set_in));
  }
  binding.holds_value = true;
}

}  // namespace

Number from_stored(Builder& b, TreeType type, Number stored) {
  if (!type.is(Category::Logical)) return stored;
  return {b.compare(Relation::NotEqual, stored.value, b.integer(b.type_of(stored.value), 0))};
}

Number load(Context& cx, TreeType type, Value address, Access access) {
  const Type part = ir_type(stored_type(type));
  access.complex_part = type.is(Category::Complex);
  Number stored{cx.b.emit(Op::Load, part, {address}, 0, sized(type, access))};
  if (type.is(Category::Complex)) stored.imaginary = cx.b.emit(Op::Load, part, {address}, type.kind, access);
  return from_stored(cx.b, type, stored);
}

void store(Context& cx, TreeType type, Value address, Number value, Access access) {
  access.always_valid = false;
  access.complex_part = type.is(Category::Complex);
  cx.b.emit(Op::Store, kVoid, {address, to_stored(cx.b, type, value).value}, 0, sized(type, access));
  if (type.is(Category::Complex)) cx.b.emit(Op::Store, kVoid, {address, value.imaginary}, type.kind, access);
}

Number read_home(Context& cx, const Symbol* scalar) {
  return from_stored(cx.b, scalar->type, read_stored_home(cx, scalar));
}

void write_home(Context& cx, const Symbol* scalar, Number value) {
  write_stored_home(cx, scalar, to_stored(cx.b, scalar->type, value));
}

Number read(Context& cx, const Expr& designator) {
  if (designator.op == TreeOp::Element) {
    return from_stored(cx.b, designator.type, read_stored_element(cx, designator));
  }
  if (cx.copy != nullptr) {
    if (const Copy* copy = cx.copy->indexed_by(designator.symbol)) {
      return {lane_values(cx, {copy->index_value, copy->index_step}, ir_type(designator.type).element)};
    }
    if (const Binding* binding = cx.copy->find(designator.symbol)) return read_cell(cx, binding->cell);
  }
  return read_home(cx, designator.symbol);
}

void write(Context& cx, const Expr& designator, Number value) {
  if (designator.op == TreeOp::Element) {
    return write_stored_element(cx, designator, to_stored(cx.b, designator.type, value));
  }
  if (Binding* binding = cx.copy != nullptr ? cx.copy->find(designator.symbol) : nullptr) {
    return write_binding(cx, *binding, value);
  }
  write_home(cx, designator.symbol, value);
}

void copy_logical(Context& cx, const Expr& target, const Expr& source) {
  const Number bits =
      source.op == TreeOp::Element ? read_stored_element(cx, source) : read_stored_home(cx, source.symbol);
  if (target.op == TreeOp::Element) return write_stored_element(cx, target, bits);
  write_stored_home(cx, target.symbol, bits);
}

}  // namespace fortvec::ir
