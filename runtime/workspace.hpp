// The memory that running code asks for: temporaries, large local arrays and ALLOCATE.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/instance.hpp"
#include "runtime/mapping.hpp"

namespace fortvec::runtime {

// What one thread has in one instance. Its functions throw std::bad_alloc.
class Workspace {
 public:
  // Temporaries form a stack over chunks that are kept for reuse.
  int64_t mark() const;
  void* allocate(int64_t bytes);
  void release(int64_t mark);
  // Gives large chunks that are not in use back to the system.
  void trim();

  void* block(int64_t id, int64_t bytes);

 private:
  std::vector<Mapping> chunks_;
  size_t chunk_ = 0;
  int64_t used_ = 0;  // of that chunk
  std::vector<Mapping> blocks_;
};

int64_t mark_temporaries(Instance* instance);
void* allocate_temporary(Instance* instance, Site site, int64_t bytes);
void release_temporaries(Instance* instance, int64_t mark);
void* allocate_heap(Instance* instance, Site site, int64_t bytes);
void free_heap(Instance* instance, void* address);
void* thread_block(Instance* instance, int64_t id, int64_t bytes);

}  // namespace fortvec::runtime
