#include "cli/faults.hpp"

#include <sys/time.h>
#include <ucontext.h>
#include <unistd.h>
#include <unwind.h>

#include <atomic>
#include <csignal>

#include "cli/invocation.hpp"
#include "runtime/instance.hpp"

namespace fortvec::cli {
namespace {

// An address this near the stack pointer faults only when the stack is full.
constexpr int64_t kStackReach = 1 << 16;
// Ctrl-C can flush only between calls to the runtime, so it looks again and again for such a moment.
constexpr int kMicrosecondsBetweenLooks = 50;
constexpr int kMostLooks = 4000;
constexpr std::string_view kHint = "; run with --check-bounds to find a subscript out of range";

std::atomic<const FaultWatch*> innermost = nullptr;
std::atomic<int> looks = 0;
// Kept clear of the heap, which a wild store may have ruined.
char report_text[512];
std::atomic<size_t> report_size = 0;
alignas(64) char signal_stack[1 << 17];

void set_report(std::initializer_list<std::string_view> parts) {
  size_t size = 0;
  for (std::string_view part : parts) size += part.copy(report_text + size, sizeof report_text - size);
  report_size = size;
}

[[noreturn]] void end_at_once(std::string_view cause, int status) {
  for (std::string_view part : {std::string_view("fortvec: error: "), cause, std::string_view("\n")}) {
    if (write(STDERR_FILENO, part.data(), part.size()) < 0) break;
  }
  _exit(status);
}

std::optional<jit::CodePlace> place_of(uintptr_t address) {
  for (const FaultWatch* watch = innermost; watch != nullptr; watch = watch->outer) {
    if (const auto place = watch->code.place_of(reinterpret_cast<const void*>(address))) return place;
  }
  return std::nullopt;
}

// Unwinds the runtime or a library as far as the generated code that called it.
std::optional<jit::CodePlace> place_of_caller() {
  std::optional<jit::CodePlace> place;
  const auto step = [](_Unwind_Context* frame, void* result) {
    auto& found = *static_cast<std::optional<jit::CodePlace>*>(result);
    found = place_of(_Unwind_GetIP(frame) - 1);
    return found ? _URC_END_OF_STACK : _URC_NO_REASON;
  };
  _Unwind_Backtrace(step, &place);
  return place;
}

[[noreturn]] void end_guard(const std::optional<jit::CodePlace>& place, int status) {
  const std::string_view message(report_text, report_size);
  if (runtime::current_instance() == nullptr) end_at_once(message, status);
  runtime::fail_call(message, place ? runtime::make_site(place->location.file, place->location.line)
                                    : runtime::Site::Nowhere);
}

void on_fault(int signal, siginfo_t* info, void* context) {
  // The way out has failed too.
  if (report_size != 0) end_at_once({report_text, report_size}, kFailedAtRunTime);
  set_report({"the program has overwritten memory that is not its own", kHint});

  const greg_t* registers = static_cast<ucontext_t*>(context)->uc_mcontext.gregs;
  const auto address = reinterpret_cast<greg_t>(info->si_addr);
  std::optional<jit::CodePlace> place = place_of(registers[REG_RIP]);
  const bool jumped_astray = signal == SIGSEGV && address == registers[REG_RIP];
  if (!place)
    place =
        jumped_astray ? place_of(*reinterpret_cast<uintptr_t*>(registers[REG_RSP]) - 1) : place_of_caller();
  if (place && signal == SIGSEGV && std::abs(address - registers[REG_RSP]) < kStackReach &&
      !runtime::is_in_fence(info->si_addr)) {
    set_report({"stack overflow in ", place->procedure,
                "; look for endless recursion, raise `ulimit -s`, or run with --check-bounds"});
  } else if (place) {
    const bool memory = signal == SIGSEGV || signal == SIGBUS;
    set_report({memory ? "invalid memory access in " : "invalid operation in ", place->procedure, kHint});
  }
  end_guard(place, kFailedAtRunTime);
}

void look_again_every(int microseconds) {
  const itimerval timer = {{0, microseconds}, {0, microseconds}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

void handle(int signal, void (*handler)(int, siginfo_t*, void*), int flags) {
  struct sigaction action = {};
  action.sa_sigaction = handler;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART | flags;
  sigemptyset(&action.sa_mask);
  sigaddset(&action.sa_mask, SIGALRM);
  sigaction(signal, &action, nullptr);
}

void on_interrupt(int signal, siginfo_t*, void* context) {
  const auto place = place_of(static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP]);
  if (++looks > kMostLooks || innermost == nullptr) end_at_once("interrupted", kInterrupted);
  if (!place) {
    if (signal != SIGINT) return;
    handle(SIGALRM, on_interrupt, 0);
    return look_again_every(kMicrosecondsBetweenLooks);
  }
  look_again_every(0);
  looks = kMostLooks;  // so a second Ctrl-C does not wait for the flush
  set_report({"interrupted in ", place->procedure});
  sigset_t none;
  sigemptyset(&none);
  std::signal(SIGALRM, SIG_IGN);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  end_guard(place, kInterrupted);
}

}  // namespace

void prepare_for_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // A shell has a background job ignore Ctrl-C.
  if (std::signal(SIGINT, SIG_IGN) == SIG_IGN) return;
  handle(SIGINT, on_interrupt, 0);
}

bool was_interrupted() { return looks != 0; }

// The handlers stay afterwards, since what a wild store has ruined may fail only as the process ends.
FaultWatch::FaultWatch(const jit::NativeCode& watched) : code(watched), outer(innermost) {
  const stack_t stack = {.ss_sp = signal_stack, .ss_size = sizeof signal_stack};
  sigaltstack(&stack, nullptr);
  for (int signal : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP}) handle(signal, on_fault, SA_NODEFER);
  innermost = this;
}

FaultWatch::~FaultWatch() {
  innermost = outer;
  if (outer == nullptr && was_interrupted()) look_again_every(0);
}

}  // namespace fortvec::cli
