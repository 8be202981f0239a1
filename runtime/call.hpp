// What a guard knows of the call that runs under it, and how the runtime's own code ends that call.
#pragma once

#include <csetjmp>
#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include "runtime/instance.hpp"

namespace fortvec::runtime {

class Workspace;
namespace io {
struct Statement;
}

// Thrown inside a service to end the call.
struct Ending {
  Outcome::Status status = Outcome::Status::Failed;
  int code = 0;
  std::string message;
  Site site = Site::Nowhere;
};

Ending failure(std::string message, Site site);

struct FreeMemory {
  void operator()(void* address) const { std::free(address); }
};
using HeapBlock = std::unique_ptr<void, FreeMemory>;

// While it lives, it is its thread's innermost call.
class Call {
 public:
  Call(Instance& called, Outcome& result);
  ~Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  Workspace& workspace() { return workspace_ != nullptr ? *workspace_ : find_workspace(); }
  // Inside a handler: makes the exception the outcome, unless the call has failed already.
  void record_exception() noexcept;
  void record(const Ending& ending);

  Instance& instance;
  Outcome& outcome;
  sigjmp_buf exit;
  std::vector<HeapBlock> heap;
  // More than one where a function in an I/O list does I/O.
  std::vector<std::unique_ptr<io::Statement>> statements;
  bool used_units = false;
  char* fence = nullptr;  // see enter_behind_fence

 private:
  Workspace& find_workspace();

  Call*& innermost_;  // the thread's; finding it again would be a call in a shared library
  Call* outer_;
  Workspace* workspace_ = nullptr;
  int64_t first_mark_ = 0;
};

Call& current_call();

// Runs C++ on behalf of generated code, which has no unwind tables. An exception stops here, its destructors
// run, and the call ends by longjmp.
template <class Body>
auto shield(Body body) {
  try {
    return body();
  } catch (...) {
    current_call().record_exception();
  }
  siglongjmp(current_call().exit, 1);
}

}  // namespace fortvec::runtime
