#include "runtime/mapping.hpp"

#include <sys/mman.h>

#include <new>
#include <utility>

namespace fortvec::runtime {
namespace {

constexpr int64_t kSlack = 4096;
constexpr int64_t kHugePage = 2 << 20;
constexpr int64_t kAddressSpace = int64_t{1} << 47;

}  // namespace

Mapping::Mapping(int64_t size, Place place) : size_(size) {
  if (size < 0 || size >= kAddressSpace) throw std::bad_alloc();
  const auto map = [&](int flags) {
    return mmap(nullptr, size + 2 * kSlack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1,
                0);
  };
  void* pages = place == Place::PreferLow ? map(MAP_32BIT) : MAP_FAILED;
  if (pages == MAP_FAILED) pages = map(0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  // Walking across the columns of a large matrix misses the TLB at every step with small pages.
  if (size >= kHugePage) madvise(pages, size + 2 * kSlack, MADV_HUGEPAGE);
  data_ = static_cast<std::byte*>(pages) + kSlack;
}

Mapping::Mapping(Mapping&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}

Mapping& Mapping::operator=(Mapping&& other) noexcept {
  std::swap(data_, other.data_);
  std::swap(size_, other.size_);
  return *this;
}

Mapping::~Mapping() {
  if (data_ != nullptr) munmap(data_ - kSlack, size_ + 2 * kSlack);
}

}  // namespace fortvec::runtime
