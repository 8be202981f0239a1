#include "jit/code_pages.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <system_error>

namespace fortvec::jit {
namespace {

// Each part's loops and constants were aligned as if it started a cache line.
size_t next_line(size_t offset) { return (offset / 64 + 1) * 64; }

}  // namespace

CodePages::CodePages(std::span<const Part> parts) {
  for (const Part& part : parts) {
    part_starts_.push_back(mapped_size_);
    for (uint32_t entry : part.entries) entries_.push_back(mapped_size_ + entry);
    code_size_ = mapped_size_ + part.assembly.code.size();
    mapped_size_ = next_line(code_size_);
  }
  size_t pool_start = mapped_size_;
  for (const Part& part : parts) mapped_size_ += next_line(part.pool.bytes().size());
  void* const pages =
      mmap(nullptr, mapped_size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  if (pages == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "no memory for the code");
  start_ = static_cast<uint8_t*>(pages);

  for (size_t index = 0; index < parts.size(); ++index) {
    fill(parts[index], part_starts_[index], pool_start);
    pool_start += next_line(parts[index].pool.bytes().size());
  }
  if (mprotect(start_, mapped_size_, PROT_READ | PROT_EXEC) != 0) {
    const int error = errno;
    munmap(start_, mapped_size_);
    throw std::system_error(error, std::generic_category(), "the system forbids generated code");
  }
}

CodePages::~CodePages() { munmap(start_, mapped_size_); }

void CodePages::fill(const Part& part, uint32_t code_start, uint32_t pool_start) {
  uint8_t* const code = start_ + code_start;
  std::copy(part.assembly.code.begin(), part.assembly.code.end(), code);
  std::copy(part.pool.bytes().begin(), part.pool.bytes().end(), start_ + pool_start);
  for (const Assembly::Reference& reference : part.assembly.references) {
    const Place& place = reference.place;
    const uint32_t target = place.area == Area::Pool ? pool_start + place.displacement : entries_[place.item];
    const uint32_t distance = target - (code_start + reference.end);
    std::memcpy(code + reference.offset, &distance, sizeof distance);
  }
  for (const Assembly::TableEntry& entry : part.assembly.table_entries) {
    const uint8_t* const target = code + entry.target;
    std::memcpy(start_ + pool_start + entry.pool_offset, static_cast<const void*>(&target), sizeof target);
  }
}

}  // namespace fortvec::jit
