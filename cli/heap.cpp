#include "cli/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

namespace fortvec::cli {

void prepare_heap() {
  constexpr int kStep = 128 << 20;
  constexpr uintptr_t kHugePage = 2 << 20;
  // A small program should not pay for clearing a huge page.
  constexpr uintptr_t kSmallPagesFirst = 512 << 10;
  mallopt(M_TOP_PAD, kStep);
  mallopt(M_TRIM_THRESHOLD, 2 * kStep);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  const auto before = reinterpret_cast<uintptr_t>(sbrk(0));
  void* volatile growth = std::malloc(kSmallPagesFirst);
  std::free(growth);
  const uintptr_t start = (before + kSmallPagesFirst + kHugePage - 1) & ~(kHugePage - 1);
  const auto end = reinterpret_cast<uintptr_t>(sbrk(0));
  if (start < end) madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
}

}  // namespace fortvec::cli
