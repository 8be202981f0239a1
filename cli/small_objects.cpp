#include "cli/small_objects.hpp"

#include <sys/mman.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

#ifdef FORTVEC_SANITIZED

// A sanitizer must see every object.
void fortvec::cli::reserve_small_objects() {}

#else

namespace fortvec::cli {
namespace {

constexpr size_t kGrain = __STDCPP_DEFAULT_NEW_ALIGNMENT__;
constexpr size_t kLargestSmallObject = 512;
constexpr size_t kSlabBytes = 8 << 10;  // a slab holds objects of one size
constexpr size_t kPoolBytes = 128 << 20;

struct FreeObject {
  FreeObject* next;
};

char* pool_start = nullptr;
size_t pool_bytes = 0;
std::atomic<size_t> slabs_taken = 0;
std::array<uint8_t, kPoolBytes / kSlabBytes> grains_in_slab;
// An object joins the list of the thread that frees it.
thread_local std::array<FreeObject*, kLargestSmallObject / kGrain + 1> free_objects;

void give_back(void* object, size_t grains) {
  free_objects[grains] = new (object) FreeObject{free_objects[grains]};
}

[[gnu::noinline]] void* from_malloc(size_t bytes) {
  void* const object = std::malloc(bytes);
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

[[gnu::noinline]] void* from_new_slab(size_t grains) {
  const size_t bytes = grains * kGrain;
  const size_t slab = pool_bytes == 0 ? 0 : slabs_taken++;
  if (slab >= pool_bytes / kSlabBytes) return from_malloc(bytes);
  grains_in_slab[slab] = grains;
  char* const start = pool_start + slab * kSlabBytes;
  for (size_t at = kSlabBytes / bytes - 1; at > 0; --at) give_back(start + at * bytes, grains);
  return start;
}

void* allocate_object(size_t bytes) {
  if (bytes > kLargestSmallObject) return from_malloc(bytes);
  const size_t grains = bytes == 0 ? 1 : (bytes + kGrain - 1) / kGrain;
  FreeObject* const object = free_objects[grains];
  if (object == nullptr) return from_new_slab(grains);
  free_objects[grains] = object->next;
  return object;
}

void release_object(void* object) {
  const uintptr_t offset = reinterpret_cast<uintptr_t>(object) - reinterpret_cast<uintptr_t>(pool_start);
  if (offset >= pool_bytes) return std::free(object);
  give_back(object, grains_in_slab[offset / kSlabBytes]);
}

}  // namespace

void reserve_small_objects() {
  // A small program should not pay for clearing a huge page.
  constexpr size_t kInSmallPages = 1 << 20;
  void* const pool =
      mmap(nullptr, kPoolBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pool == MAP_FAILED) return;
  pool_start = static_cast<char*>(pool);
  pool_bytes = kPoolBytes;
  madvise(pool_start + kInSmallPages, kPoolBytes - kInSmallPages, MADV_HUGEPAGE);
}

}  // namespace fortvec::cli

// The forms for arrays and without exceptions call these.
void* operator new(size_t bytes) { return fortvec::cli::allocate_object(bytes); }
void operator delete(void* object) noexcept { fortvec::cli::release_object(object); }
void operator delete(void* object, size_t) noexcept { fortvec::cli::release_object(object); }

#endif
