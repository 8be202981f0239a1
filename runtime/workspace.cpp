#include "runtime/workspace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <new>

#include "runtime/call.hpp"

namespace fortvec::runtime {
namespace {

constexpr int64_t kAlignment = 64;
constexpr int64_t kSmallestChunk = 1 << 20;
constexpr int64_t kLargestKeptChunk = 64 << 20;
constexpr int kOffsetBits = 48;  // a mark is a chunk's index above an offset
constexpr int64_t kOffsetLimit = int64_t{1} << kOffsetBits;

int64_t aligned_size(int64_t bytes) {
  if (bytes >= kOffsetLimit) throw std::bad_alloc();
  return (std::max<int64_t>(bytes, 1) + kAlignment - 1) & -kAlignment;
}

template <class Allocate>
void* allocate_or_fail(Site site, int64_t bytes, Allocate allocate) {
  try {
    return allocate();
  } catch (const std::bad_alloc&) {
    throw failure(fmt::format("cannot allocate {} bytes", bytes), site);
  }
}

}  // namespace

int64_t Workspace::mark() const { return static_cast<int64_t>(chunk_) << kOffsetBits | used_; }

void* Workspace::allocate(int64_t bytes) {
  const int64_t size = aligned_size(bytes);
  if (chunk_ >= chunks_.size() || used_ + size > chunks_[chunk_].size()) {
    const size_t next = used_ == 0 ? chunk_ : chunk_ + 1;
    if (next >= chunks_.size() || chunks_[next].size() < size) {
      chunks_.resize(next);
      // Chunks double for a while, so that there are never many.
      chunks_.emplace_back(std::max(size, kSmallestChunk << std::min<size_t>(next, 10)));
    }
    chunk_ = next;
    used_ = 0;
  }
  used_ += size;
  return chunks_[chunk_].data() + (used_ - size);
}

void Workspace::release(int64_t mark) {
  chunk_ = mark >> kOffsetBits;
  used_ = mark & (kOffsetLimit - 1);
}

void Workspace::trim() {
  for (size_t chunk = used_ == 0 ? chunk_ : chunk_ + 1; chunk < chunks_.size(); ++chunk) {
    if (chunks_[chunk].size() > kLargestKeptChunk) chunks_.resize(chunk);
  }
}

void* Workspace::block(int64_t id, int64_t bytes) {
  if (id >= std::ssize(blocks_)) blocks_.resize(id + 1);
  if (blocks_[id].data() == nullptr) blocks_[id] = Mapping(bytes);
  return blocks_[id].data();
}

int64_t mark_temporaries(Instance* /*instance*/) { return current_call().workspace().mark(); }

void* allocate_temporary(Instance* /*instance*/, Site site, int64_t bytes) {
  return allocate_or_fail(site, bytes, [&] { return current_call().workspace().allocate(bytes); });
}

void release_temporaries(Instance* /*instance*/, int64_t mark) { current_call().workspace().release(mark); }

void* allocate_heap(Instance* /*instance*/, Site site, int64_t bytes) {
  return allocate_or_fail(site, bytes, [&] {
    HeapBlock block(std::aligned_alloc(kAlignment, aligned_size(bytes)));
    if (block == nullptr) throw std::bad_alloc();
    return current_call().heap.emplace_back(std::move(block)).get();
  });
}

void free_heap(Instance* /*instance*/, void* address) {
  std::vector<HeapBlock>& heap = current_call().heap;
  const auto found = std::find_if(heap.rbegin(), heap.rend(),
                                  [&](const HeapBlock& block) { return block.get() == address; });
  if (found != heap.rend()) heap.erase(std::next(found).base());
}

void* thread_block(Instance* /*instance*/, int64_t id, int64_t bytes) {
  return allocate_or_fail(Site::Nowhere, bytes, [&] { return current_call().workspace().block(id, bytes); });
}

}  // namespace fortvec::runtime
