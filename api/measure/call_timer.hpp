// Timing calls of one procedure on the host.
#pragma once

#include "api/executable.hpp"
#include "api/measure/entry_arguments.hpp"

namespace fortvec::api {

// A measured call failed at run time.
struct CallFailure : std::runtime_error {
  explicit CallFailure(runtime::Outcome how) : std::runtime_error(how.message), outcome(std::move(how)) {}
  runtime::Outcome outcome;
};

// Calls `run`, which executes the code. A caller that may install signal handlers can catch faults or take
// samples meanwhile. It may be empty.
using Watch = std::function<void(const jit::NativeCode& code, const std::function<void()>& run)>;

void run_watched(const Watch& watch, const jit::NativeCode& code, const std::function<void()>& run);

// The program then reads no input, its output is dropped, and its timers are the host's.
void silence(runtime::Instance& instance);

// Throws CallFailure unless the procedure returned: a STOP is no more a measurement than a failure is.
void require_return(runtime::Outcome outcome);

// Calls too short for the timer are made in batches. The arguments are reset before each batch, and within
// one, the scalars that the procedure changes.
class CallTimer {
 public:
  // Warms the code up. All three must outlive the timer.
  CallTimer(Executable& executable, const std::string& entry, EntryArguments& arguments, const Watch& watch);

  // Times one batch. Throws CallFailure.
  double seconds_for_a_call() { return run_batch() / static_cast<double>(calls_); }

 private:
  std::vector<std::string> scalar_values() const;
  double run_batch();

  Executable& executable_;
  const void* code_;
  EntryArguments& arguments_;
  const Watch& watch_;
  std::vector<std::pair<std::byte*, std::string>> restored_;
  int64_t calls_ = 1;
};

}  // namespace fortvec::api
