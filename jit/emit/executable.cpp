#include "jit/emit/executable.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <system_error>

namespace fortvec::jit {
namespace {

constexpr size_t kPoolAlignment = 64;

}  // namespace

Executable::Executable(const Assembly& assembly, const Pool& pool, std::span<const uint32_t> entries)
    : code_size_(assembly.code.size()) {
  const size_t pool_start = (code_size_ / kPoolAlignment + 1) * kPoolAlignment;
  mapped_size_ = pool_start + pool.bytes().size();
  void* const pages =
      mmap(nullptr, mapped_size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  if (pages == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "no memory for the code");
  start_ = static_cast<uint8_t*>(pages);

  std::copy(assembly.code.begin(), assembly.code.end(), start_);
  std::copy(pool.bytes().begin(), pool.bytes().end(), start_ + pool_start);
  for (const Assembly::Reference& reference : assembly.references) {
    const Place& place = reference.place;
    const uint32_t target = place.area == Area::Pool ? pool_start + place.displacement : entries[place.item];
    const uint32_t distance = target - reference.end;
    std::memcpy(start_ + reference.offset, &distance, sizeof distance);
  }
  for (const Assembly::TableEntry& entry : assembly.table_entries) {
    const uint8_t* const target = start_ + entry.target;
    std::memcpy(start_ + pool_start + entry.pool_offset, static_cast<const void*>(&target), sizeof target);
  }

  if (mprotect(start_, mapped_size_, PROT_READ | PROT_EXEC) != 0) {
    const int error = errno;
    munmap(start_, mapped_size_);
    throw std::system_error(error, std::generic_category(), "the system forbids generated code");
  }
}

Executable::~Executable() { munmap(start_, mapped_size_); }

}  // namespace fortvec::jit
