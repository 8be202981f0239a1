#include "jit/machine/pool.hpp"

#include <cstring>

namespace fortvec::jit {

Operand Pool::constant(std::string_view bytes) {
  const auto [entry, is_new] = offsets_.try_emplace(std::string(bytes), 0);
  if (is_new) {
    entry->second = reserve(bytes.size(), bytes.size());
    bytes.copy(bytes_.data() + entry->second, bytes.size());
  }
  return memory_in(Area::Pool, 0, entry->second).sized(bytes.size());
}

Operand Pool::function(const void* address, std::string_view name) {
  const auto [entry, is_new] = functions_.try_emplace(address, 0);
  // Externals that were not found share the null address, but each has its name.
  if (is_new || address == nullptr) {
    entry->second = reserve(sizeof address, sizeof address);
    std::memcpy(bytes_.data() + entry->second, static_cast<const void*>(&address), sizeof address);
    names_.emplace(entry->second, name);
  }
  return memory_in(Area::Pool, 0, entry->second);
}

std::string Pool::name_at(int32_t offset) const {
  const auto name = names_.find(offset);
  return name != names_.end() ? name->second : "constants+" + std::to_string(offset);
}

int32_t Pool::reserve(size_t size, size_t alignment) {
  const size_t offset = (bytes_.size() + alignment - 1) / alignment * alignment;
  bytes_.resize(offset + size);
  return static_cast<int32_t>(offset);
}

}  // namespace fortvec::jit
