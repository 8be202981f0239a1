#include "simulator/machine/memory.hpp"

#include <algorithm>

namespace fortvec::simulator {
namespace {

template <class Regions>
auto first_ending_after(Regions& regions, Word address) {
  return std::partition_point(regions.begin(), regions.end(), [&](const Memory::Region& region) {
    return region.start + region.bytes <= address;
  });
}

}  // namespace

void Memory::add(Word start, Word bytes) {
  if (static_cast<int64_t>(bytes) <= 0) return;
  const auto first = first_ending_after(regions_, start);
  const auto last = std::find_if(first, regions_.end(),
                                 [&](const Region& region) { return region.start >= start + bytes; });
  regions_.insert(regions_.erase(first, last), {start, bytes});
}

void Memory::remove(Word start) {
  const auto region = first_ending_after(regions_, start);
  if (region != regions_.end() && region->start == start) regions_.erase(region);
}

const Memory::Region* Memory::search(Word address, Word size, uint32_t& hint) const {
  const auto region = first_ending_after(regions_, address);
  if (region == regions_.end() || !region->holds(address, size)) return nullptr;
  hint = region - regions_.begin();
  return &*region;
}

}  // namespace fortvec::simulator
