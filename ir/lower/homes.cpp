#include "ir/lower/homes.hpp"

#include <algorithm>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/diagnostics.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/memory_objects.hpp"

namespace fortvec::ir {
namespace {

// Larger local arrays, and any past the frame's budget, stay off the stack. The first is gfortran's limit.
constexpr int64_t kLargestFrameArray = 64 << 10;
constexpr int64_t kFrameBudget = 256 << 10;
constexpr int64_t kRecursiveFrameBudget = 4 << 10;

// Each is live up to every exit, so that many would need phis by the square of the procedure's size.
constexpr int kMostRememberedCells = 64;

enum ShapePart : uint8_t { kLower, kUpper, kStride, kShapeParts };

// While it lives, code is added to the end of the prologue, where variables have their values on entry.
class InPrologue {
 public:
  explicit InPrologue(Context& cx)
      : cx_(cx),
        resume_(cx.b.current_block()),
        copy_(std::exchange(cx.copy, nullptr)),
        scope_(std::exchange(cx.scope, 0)),
        loop_depth_(std::exchange(cx.loop_depth, 0)),
        cold_(std::exchange(cx.b.cold, false)),
        mark_(std::exchange(cx.statement_mark, kNoValue)),
        outermost_(cx.prologue != kBusy) {
    if (outermost_) cx.b.move_to(cx.prologue);
    cx.prologue = kBusy;
  }
  InPrologue(const InPrologue&) = delete;
  InPrologue& operator=(const InPrologue&) = delete;

  ~InPrologue() {
    if (outermost_) {
      cx_.prologue = cx_.b.current_block();
      cx_.b.move_to(resume_);
    }
    cx_.copy = copy_;
    cx_.scope = scope_;
    cx_.loop_depth = loop_depth_;
    cx_.b.cold = cold_;
    cx_.statement_mark = mark_;
  }

 private:
  static constexpr BlockId kBusy = ~BlockId{0};
  Context& cx_;
  BlockId resume_;
  Copy* copy_;
  uint16_t scope_;
  int loop_depth_;
  bool cold_;
  Value mark_;
  bool outermost_;
};

Value static_address(Context& cx, int64_t offset) { return cx.b.emit(Op::StaticAddress, kI64, {}, offset); }

// Lasts until the procedure returns.
Value automatic_storage(Context& cx, Value size) {
  if (cx.entry_mark == kNoValue) cx.entry_mark = call_service(cx, Service::MarkTemporaries, {});
  return call_service(cx, Service::AllocateTemporary, {size});
}

// For what the source did not ask to save, and so does not expect threads to share.
Value lasting_storage(Context& cx, const Storage& storage) {
  if (!cx.options.reentrant) return static_address(cx, cx.module.place(storage));
  return call_service(cx, Service::ThreadBlock,
                      {cx.b.i64(cx.module.thread_block_id(storage)), cx.b.i64(storage.size)});
}

Value local_storage(Context& cx, const Storage& storage) {
  if (cx.unit.kind == UnitKind::Main) return static_address(cx, cx.module.place(storage));
  const int64_t budget = cx.unit.recursive ? kRecursiveFrameBudget : kFrameBudget;
  if (storage.size <= 64 || (storage.size <= kLargestFrameArray && cx.frame_bytes + storage.size <= budget)) {
    return cx.b.emit(Op::FrameAddress, kI64, {}, frame_slot(cx, std::max<int64_t>(storage.size, 16)));
  }
  if (cx.unit.recursive) return automatic_storage(cx, cx.b.i64(storage.size));
  // Old programs count on a large array being zero at first and keeping its values, as under gfortran.
  return lasting_storage(cx, storage);
}

Value storage_address(Context& cx, const Storage& storage) {
  Value& address = cx.storage_addresses[&storage];
  if (address != kNoValue) return address;
  if (storage.saved_unasked) return address = lasting_storage(cx, storage);
  switch (storage.residence) {
    case Residence::Local: return address = local_storage(cx, storage);
    // The dummy of another ENTRY. Bounds that use it are still evaluated, so it needs bytes to read.
    case Residence::Dummy: return address = static_address(cx, cx.module.reserve(16));
    default: return address = static_address(cx, cx.module.place(storage));
  }
}

Value not_negative(Builder& b, Value value) { return b.binary(Op::Max, value, b.i64(0)); }
Value extent(Builder& b, Value lower, Value upper) { return b.add(b.sub(upper, lower), b.i64(1)); }

Value element_bytes(Context& cx, const Symbol& symbol, const Home& home) {
  return symbol.type.is(Category::Character) ? home.length : cx.b.i64(symbol.type.bytes());
}

// A size too large for 64 bits must fail to allocate rather than wrap round.
Value total_bytes(Context& cx, Value element, const std::vector<Value>& shape) {
  Builder& b = cx.b;
  Value bytes = b.convert(element, Element::F64);
  for (size_t at = 0; at < shape.size(); at += kShapeParts) {
    bytes = b.mul(
        bytes, b.convert(not_negative(b, extent(b, shape[at + kLower], shape[at + kUpper])), Element::F64));
  }
  return b.convert(b.binary(Op::Min, bytes, b.real(kF64, 0x1p60)), Element::I64);
}

template <class Bound>
std::vector<Value> evaluate_shape(Context& cx, int rank, Value stride, Bound bound) {
  std::vector<Value> shape;
  for (int dimension = 0; dimension < rank; ++dimension) {
    const Value lower = lower_index(cx, bound(dimension, kLower));
    const ExprRef& upper_expr = bound(dimension, kUpper);
    const Value upper = upper_expr ? lower_index(cx, upper_expr) : kNoValue;
    shape.insert(shape.end(), {lower, upper, stride});
    if (dimension + 1 < rank) stride = cx.b.mul(stride, extent(cx.b, lower, upper));
  }
  return shape;
}

bool fits_in_cell(const Context& cx, const Symbol& symbol) {
  return symbol.kind == SymbolKind::Variable && !symbol.is_array() && !symbol.type.is(Category::Character) &&
         !symbol.storage->shared &&
         (symbol.lives_in(Residence::Local) || symbol.lives_in(Residence::Remembered)) &&
         !cx.in_namelists.contains(&symbol);
}

// The call works on a copy, so that other threads do not disturb it.
void make_remembered_home(Context& cx, const Symbol& symbol, Home& home) {
  const InPrologue in_prologue(cx);
  const TreeType type = stored_type(symbol.type);
  Access access = memory_access(cx, symbol, false);
  access.always_valid = true;
  const Number value = load(cx, type, storage_address(cx, *symbol.storage), access);
  if (cx.remembered_cells++ < kMostRememberedCells) {
    home.cell = new_cell(cx, type, 1);
    return write_cell(cx, home.cell, value);
  }
  const Text copy = frame_buffer(cx, kArgumentBytes);
  home.address = copy.address;
  home.access = home.loop_access = copy.access;
  store(cx, type, home.address, value, home.access);
}

void make_home(Context& cx, const Symbol& symbol, Home& home) {
  Builder& b = cx.b;
  const Storage& storage = *symbol.storage;
  if (fits_in_cell(cx, symbol)) {
    if (storage.residence == Residence::Remembered) return make_remembered_home(cx, symbol, home);
    home.cell = new_cell(cx, stored_type(symbol.type), 1);
    return;
  }

  const InPrologue in_prologue(cx);
  home.access = memory_access(cx, symbol, false);
  home.loop_access = memory_access(cx, symbol, true);
  if (symbol.type.is(Category::Character) && symbol.kind == SymbolKind::Variable) {
    const auto passed = cx.passed_lengths.find(&symbol);
    home.length = symbol.length                       ? not_negative(b, lower_index(cx, symbol.length))
                  : passed != cx.passed_lengths.end() ? passed->second
                                                      : b.i64(0);
  }
  if (storage.residence == Residence::Allocatable) {
    home.descriptor = b.new_variable(kI64);
    for (int part = 0; part < symbol.rank() * kShapeParts; ++part) b.new_variable(kI64);
    return;
  }
  if (symbol.is_array()) {
    // The bounds of another ENTRY's dummy may divide by a dummy that was not passed.
    const bool is_absent = storage.residence == Residence::Dummy && !cx.storage_addresses.contains(&storage);
    const ExprRef one = integer_constant(1);
    home.shape = evaluate_shape(cx, symbol.rank(), element_bytes(cx, symbol, home),
                                [&](int dimension, ShapePart part) -> const ExprRef& {
                                  if (is_absent) return one;
                                  const Dimension& bounds = symbol.dimensions[dimension];
                                  return part == kLower ? bounds.lower : bounds.upper;
                                });
  }
  home.address = storage.residence == Residence::Automatic
                     ? automatic_storage(cx, total_bytes(cx, element_bytes(cx, symbol, home), home.shape))
                     : b.add(storage_address(cx, storage), b.i64(symbol.offset));
}

Value shape_part(Context& cx, const Symbol* array, int dimension, ShapePart part) {
  const Home& home = home_of(cx, array);
  const int at = dimension * kShapeParts + part;
  return home.descriptor >= 0 ? cx.b.read(home.descriptor + 1 + at) : home.shape[at];
}

}  // namespace

Home& home_of(Context& cx, const Symbol* symbol) {
  const auto [entry, is_new] = cx.homes.try_emplace(symbol);
  Home& home = entry->second;
  if (is_new) {
    cx.homed.push_back(symbol);
    make_home(cx, *symbol, home);
  }
  return home;
}

Access access_of(Context& cx, const Symbol* symbol) {
  const Home& home = home_of(cx, symbol);
  Access access = cx.loop_depth > 0 ? home.loop_access : home.access;
  access.scope = cx.scope;
  // An inlined dummy may stand for an element, which need not exist where the call is not made.
  access.always_valid = !cx.is_inlined && !symbol->is_array() && !symbol->type.is(Category::Character);
  return access;
}

Value base_address(Context& cx, const Symbol* symbol) {
  const Home& home = home_of(cx, symbol);
  return home.descriptor >= 0 ? cx.b.read(home.descriptor) : home.address;
}

Value lower_bound(Context& cx, const Symbol* array, int dimension) {
  return shape_part(cx, array, dimension, kLower);
}

Value upper_bound(Context& cx, const Symbol* array, int dimension) {
  return shape_part(cx, array, dimension, kUpper);
}

Value byte_stride(Context& cx, const Symbol* array, int dimension) {
  if (dimension == 0 && !array->type.is(Category::Character)) return cx.b.i64(array->type.bytes());
  return shape_part(cx, array, dimension, kStride);
}

Value element_count(Context& cx, const Symbol* array) {
  Builder& b = cx.b;
  Value count = b.i64(1);
  for (int dimension = 0; dimension < array->rank(); ++dimension) {
    const Value upper = upper_bound(cx, array, dimension);
    if (upper == kNoValue) {
      throw SourceError(b.location, "the size of the assumed-size array '" + array->name + "' is not known");
    }
    count = b.mul(count, not_negative(b, extent(b, lower_bound(cx, array, dimension), upper)));
  }
  return count;
}

Cell new_cell(Context& cx, TreeType type, int lanes) {
  const Type part = ir_type(type).with_lanes(lanes);
  const int value = cx.b.new_variable(part);
  return {value, type.is(Category::Complex) ? cx.b.new_variable(part) : -1};
}

Number read_cell(Context& cx, Cell cell) {
  return {cx.b.read(cell.value), cell.imaginary >= 0 ? cx.b.read(cell.imaginary) : kNoValue};
}

void write_cell(Context& cx, Cell cell, Number value) {
  const int lanes = cx.b.function().variables[cell.value].lanes;
  cx.b.write(cell.value, widen(cx.b, value.value, lanes));
  if (cell.imaginary >= 0) cx.b.write(cell.imaginary, widen(cx.b, value.imaginary, lanes));
}

void lower_allocate(Context& cx, const Allocate& allocate) {
  const Symbol& array = *allocate.array;
  const Home& home = home_of(cx, &array);
  const Value element = element_bytes(cx, array, home);
  const std::vector<Value> shape = evaluate_shape(
      cx, array.rank(), element,
      [&](int dimension, ShapePart part) -> const ExprRef& { return allocate.bounds[2 * dimension + part]; });
  lower_deallocate(cx, &array);
  cx.b.write(home.descriptor, call_service(cx, Service::AllocateHeap, {total_bytes(cx, element, shape)}));
  for (int part = 0; part < std::ssize(shape); ++part) cx.b.write(home.descriptor + 1 + part, shape[part]);
}

void lower_deallocate(Context& cx, const Symbol* array) {
  const int address = home_of(cx, array).descriptor;
  when(cx, cx.b.compare(Relation::NotEqual, cx.b.read(address), cx.b.i64(0)), [&] {
    call_service(cx, Service::FreeHeap, {cx.b.read(address)});
    cx.b.write(address, cx.b.i64(0));
  });
}

void leave_homes(Context& cx) {
  for (const Symbol* symbol : cx.homed) {
    const Home& home = cx.homes.at(symbol);
    if (home.descriptor >= 0) lower_deallocate(cx, symbol);
    if (symbol->lives_in(Residence::Remembered) && fits_in_cell(cx, *symbol)) {
      const TreeType type = stored_type(symbol->type);
      const Number value =
          home.cell.exists() ? read_cell(cx, home.cell) : load(cx, type, home.address, home.access);
      store(cx, type, storage_address(cx, *symbol->storage), value, memory_access(cx, *symbol, false));
    }
  }
  if (cx.entry_mark != kNoValue) call_service(cx, Service::ReleaseTemporaries, {cx.entry_mark});
}

}  // namespace fortvec::ir
