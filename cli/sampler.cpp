#include "cli/sampler.hpp"

#include <ucontext.h>

#include <atomic>
#include <csignal>
#include <utility>

namespace fortvec::cli {
namespace {

// A signal costs some microseconds.
constexpr long kNanosecondsBetweenSamples = 400'000;

// What the handler may touch: it allocates nothing, so lines are counted in a table of fixed size.
struct Tally {
  static constexpr size_t kSlots = 1 << 16;
  struct Slot {
    Location line;
    int64_t count;
  };

  const jit::NativeCode* code;
  const uintptr_t* stack_base;
  std::array<Slot, kSlots> slots;
  std::array<uint32_t, kSlots> used;
  size_t used_count;

  void count(Location line) {
    size_t at = (line.line * 31 + line.file * 7919) % kSlots;
    while (slots[at].count != 0 && slots[at].line != line) at = (at + 1) % kSlots;
    if (slots[at].count == 0) {
      if (used_count == kSlots / 2) return;
      used[used_count++] = at;
    }
    slots[at] = {line, slots[at].count + 1};
  }
};

constinit Tally tally{};  // or every command would start by touching all of it
std::atomic<bool> tallying = false;

// Unwinding is not safe in a handler, so the caller is the nearest return address into the code on the stack.
[[gnu::no_sanitize_address]] void on_tick(int, siginfo_t*, void* context) {
  if (!tallying) return;
  constexpr ptrdiff_t kDeepestSearch = 1 << 13;
  const greg_t* registers = static_cast<ucontext_t*>(context)->uc_mcontext.gregs;
  std::optional<jit::CodePlace> place =
      tally.code->place_of(reinterpret_cast<const void*>(registers[REG_RIP]));
  const auto* top = reinterpret_cast<const uintptr_t*>(registers[REG_RSP]);
  for (const uintptr_t* word = top; !place && word < tally.stack_base && word - top < kDeepestSearch;
       ++word) {
    place = tally.code->place_of(reinterpret_cast<const void*>(*word - 1));
  }
  tally.count(place ? Location{place->location.file, 0, place->location.line} : Location{});
}

}  // namespace

Sampler::Sampler() {
  struct sigaction action = {};
  action.sa_sigaction = on_tick;
  action.sa_flags = SA_SIGINFO | SA_RESTART | SA_ONSTACK;
  sigemptyset(&action.sa_mask);
  sigaction(SIGPROF, &action, nullptr);
  // The processor-time clocks tick only with the scheduler, a few hundred times a second.
  sigevent event = {};
  event.sigev_notify = SIGEV_SIGNAL;
  event.sigev_signo = SIGPROF;
  has_timer_ = timer_create(CLOCK_MONOTONIC, &event, &timer_) == 0;
  const itimerspec period = {{0, kNanosecondsBetweenSamples}, {0, kNanosecondsBetweenSamples}};
  if (has_timer_) timer_settime(timer_, 0, &period, nullptr);
}

Sampler::~Sampler() {
  tallying = false;
  if (has_timer_) timer_delete(timer_);
}

void Sampler::sample(const jit::NativeCode& code, api::Samples& samples, const std::function<void()>& run) {
  tally.code = &code;
  tally.stack_base = static_cast<const uintptr_t*>(__builtin_frame_address(0));
  tallying = true;
  try {
    run();
  } catch (...) {
    tallying = false;
    throw;
  }
  tallying = false;
  for (; tally.used_count > 0; --tally.used_count) {
    Tally::Slot& slot = tally.slots[tally.used[tally.used_count - 1]];
    samples[slot.line] += std::exchange(slot.count, 0);
  }
}

}  // namespace fortvec::cli
