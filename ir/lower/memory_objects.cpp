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

std::vector<Context::Span> runs_of_members(const Unit& unit, const Storage* storage) {
  std::vector<Context::Span> members;
  for (const Symbol& symbol : unit.symbols) {
    if (symbol.storage == storage) members.push_back({symbol.offset, end_of(symbol)});
  }
  std::ranges::sort(members, {}, &Context::Span::begin);
  std::vector<Context::Span> runs;
  for (const Context::Span& member : members) {
    if (runs.empty() || member.begin >= runs.back().end) runs.push_back(member);
    runs.back().end = std::max(runs.back().end, member.end);
  }
  return runs;
}

// The bytes of the symbol, and of every member of its block that it overlaps, directly or not.
Context::Span span_of(Context& cx, const Symbol& symbol) {
  std::vector<Context::Span>& runs = cx.member_runs[symbol.storage];
  if (runs.empty()) runs = runs_of_members(cx.unit, symbol.storage);
  const auto after = std::ranges::upper_bound(runs, symbol.offset, {}, &Context::Span::begin);
  // A symbol that is not the unit's own is taken to cover the block.
  const bool is_covered = after != runs.begin() && after[-1].end >= end_of(symbol);
  return is_covered ? after[-1] : Context::Span{0, kNoEnd};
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
  const Context::Span span = by_member ? span_of(cx, symbol) : Context::Span{0, kNoEnd};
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
