#include "runtime/call.hpp"

#include <alloca.h>
#include <sys/mman.h>

#include <new>
#include <utility>

#include "runtime/io/error.hpp"
#include "runtime/io/statement.hpp"
#include "runtime/state.hpp"

namespace fortvec::runtime {
namespace {

constexpr int kFailureStatus = 2;
constexpr uintptr_t kFenceBytes = 4096;

thread_local Call* innermost = nullptr;

template <class Action>
[[gnu::noinline]] void act_on_units(Call& call, Action action) {
  try {
    const std::scoped_lock lock(call.instance.state().mutex);
    (call.instance.state().units.*action)();
  } catch (...) {
    call.record_exception();
  }
}

// Apart from the guard, so that no variable of the function that calls sigsetjmp changes before the jump.
void enter_call(Call& call, void (*enter)(void*), void* context) {
  if (sigsetjmp(call.exit, 0) == 0) enter(context);
  if (call.fence != nullptr) mprotect(call.fence, kFenceBytes, PROT_READ | PROT_WRITE);
}

}  // namespace

Ending failure(std::string message, Site site) {
  return {Outcome::Status::Failed, kFailureStatus, std::move(message), site};
}

Call::Call(Instance& called, Outcome& result)
    : instance(called), outcome(result), innermost_(innermost), outer_(std::exchange(innermost_, this)) {}

Call::~Call() {
  if (workspace_ != nullptr) {
    workspace_->release(first_mark_);
    workspace_->trim();
  }
  innermost_ = outer_;
}

Workspace& Call::find_workspace() {
  Instance::State& state = instance.state();
  const std::scoped_lock lock(state.workspaces_mutex);
  workspace_ = &state.workspaces[std::this_thread::get_id()];
  first_mark_ = workspace_->mark();
  return *workspace_;
}

void Call::record(const Ending& ending) {
  if (outcome.status == Outcome::Status::Failed) return;
  outcome = {ending.status, ending.code, ending.message, "", line_of(ending.site)};
  const std::vector<std::string>& names = instance.file_names();
  if (outcome.line != 0 && file_of(ending.site) < names.size()) outcome.file = names[file_of(ending.site)];
}

void Call::record_exception() noexcept {
  const Site site = statements.empty() ? Site::Nowhere : statements.back()->site;
  try {
    throw;
  } catch (const Ending& ending) {
    record(ending);
  } catch (const io::Error& error) {
    record(failure(error.message, site));
  } catch (const std::bad_alloc&) {
    record(failure("out of memory", site));
  } catch (const std::exception& error) {
    record(failure(error.what(), site));
  } catch (...) {
    record(failure("the host threw an exception", site));
  }
}

Call& current_call() { return *innermost; }

Instance* current_instance() { return innermost == nullptr ? nullptr : &innermost->instance; }

Outcome guard(Instance& instance, void (*enter)(void* context), void* context) {
  Outcome outcome;
  Call call(instance, outcome);
  enter_call(call, enter, context);
  if (call.used_units) {
    call.statements.clear();
    act_on_units(call, &io::Units::flush_all);
  }
  return outcome;
}

// AddressSanitizer would move the space off the stack.
__attribute__((no_sanitize("address"))) void enter_behind_fence(void (*enter)()) {
  // One page aligns the fence, and one above it leaves room for the call that takes it down.
  char* const space = static_cast<char*>(alloca(3 * kFenceBytes));
  char* const fence = space + -reinterpret_cast<uintptr_t>(space) % kFenceBytes;
  if (mprotect(fence, kFenceBytes, PROT_READ) == 0) current_call().fence = fence;
  enter();
}

bool is_in_fence(const void* address) {
  return innermost != nullptr && innermost->fence != nullptr &&
         reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(innermost->fence) < kFenceBytes;
}

Outcome Instance::close_files() {
  Outcome outcome;
  Call call(*this, outcome);
  act_on_units(call, &io::Units::close_files);
  return outcome;
}

void flush_for_host() {
  Call& call = current_call();
  if (!call.used_units) return;
  shield([&] {
    const std::scoped_lock lock(call.instance.state().mutex);
    call.instance.state().units.flush_output();
  });
}

void fail_call(std::string_view message, Site site) {
  Call& call = current_call();
  call.record(failure(std::string(message), site));
  siglongjmp(call.exit, 1);
}

}  // namespace fortvec::runtime
