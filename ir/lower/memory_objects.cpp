#include "ir/lower/memory_objects.hpp"

#include <algorithm>
#include <limits>

#include "frontend/build.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kNoEnd = std::numeric_limits<int64_t>::max();

int64_t end_of(const Symbol& symbol) {
  int64_t bytes =
      symbol.type.is(Category::Character) ? integer_value(symbol.length).value_or(0) : symbol.type.bytes();
  int64_t last_extent = 0;
  for (const Dimension& dimension : symbol.dimensions) {
    last_extent = integer_value(dimension.upper).value_or(0) - integer_value(dimension.lower).value_or(0) + 1;
    bytes *= last_extent;
  }
  return last_extent == 1 ? kNoEnd : symbol.offset + bytes;
}

// The bytes of the symbol, and of every member of its block that it overlaps, directly or not.
Context::Span span_of(const Unit& unit, const Symbol& symbol) {
  Context::Span span{symbol.offset, end_of(symbol)};
  for (bool grew = true; grew;) {
    grew = false;
    for (const Symbol& other : unit.symbols) {
      if (other.storage != symbol.storage || other.offset >= span.end) continue;
      const int64_t end = end_of(other);
      if (end <= span.begin || (other.offset >= span.begin && end <= span.end)) continue;
      span = {std::min(span.begin, other.offset), std::max(span.end, end)};
      grew = true;
    }
  }
  return span;
}

MemoryObject describe(const Context& cx, const Symbol& symbol, bool overlapped) {
  const Storage* storage = symbol.storage;
  MemoryObject object{.name = symbol.name};
  const auto effects = cx.translation.effects.find(&cx.unit);
  if (effects == cx.translation.effects.end() || overlapped) return object;
  if (storage->residence == Residence::Dummy || storage->residence == Residence::Common) {
    const auto& written = effects->second.written;
    object.calls_may_write = std::find(written.begin(), written.end(), storage) != written.end() ||
                             (storage->residence == Residence::Common && effects->second.calls_unknown);
  }
  return object;
}

std::vector<const Storage*> overlapping_storages(const Context& cx, const Storage* storage) {
  std::vector<const Storage*> others;
  const auto effects = cx.translation.effects.find(&cx.unit);
  if (effects == cx.translation.effects.end()) return others;
  for (const auto& [first, second] : effects->second.may_overlap) {
    if (first == storage) others.push_back(second);
    if (second == storage) others.push_back(first);
  }
  return others;
}

ObjectId add_object(Context& cx, const Symbol& symbol, Context::Span span) {
  const Storage* storage = symbol.storage;
  std::vector<MemoryObject>& objects = cx.b.function().objects;
  const std::vector<const Storage*> others = overlapping_storages(cx, storage);
  span.object = static_cast<ObjectId>(objects.size());
  objects.push_back(describe(cx, symbol, !others.empty()));
  const auto link = [&](ObjectId other) {
    objects[span.object].overlaps.push_back(other);
    objects[other].overlaps.push_back(span.object);
  };
  for (const Context::Span& known : cx.spans[storage]) {
    if (known.begin < span.end && span.begin < known.end) link(known.object);
  }
  for (const Storage* other : others) {
    for (const Context::Span& known : cx.spans[other]) link(known.object);
  }
  cx.spans[storage].push_back(span);
  return span.object;
}

}  // namespace

Access memory_access(Context& cx, const Symbol& symbol, bool in_loop) {
  const Storage* storage = symbol.storage;
  const bool by_member = in_loop && (storage->residence == Residence::Common || storage->shared) &&
                         storage->residence != Residence::Dummy;
  const Context::Span span = by_member ? span_of(cx.unit, symbol) : Context::Span{0, kNoEnd};
  for (const Context::Span& known : cx.spans[storage]) {
    if (known.begin == span.begin && known.end == span.end) return {.object = known.object};
  }

  return {.object = add_object(cx, symbol, span)};
}

ObjectId argument_object(Context& cx, const Symbol& actual) {
  // No variable starts below zero, so none takes this object for its own.
  return add_object(cx, actual, {-1, kNoEnd});
}

void bind_object(Context& inlined, const Storage& dummy, ObjectId object) {
  inlined.spans[&dummy] = {{0, kNoEnd, object}};
}

}  // namespace fortvec::ir
