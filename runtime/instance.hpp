// One copy of a running program's state, and the guard under which its code runs.
//
//   Instance instance(module.static_size, file_names);
//   Outcome outcome = guard(instance, [&] { entry(); });
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/site.hpp"

namespace fortvec::runtime {

// Takes all of the bytes, and returns 0 or an errno value.
using Sink = std::function<int(std::string_view bytes)>;
// Fills some of the buffer. Returns how much, 0 at the end, or a negated errno value.
using Source = std::function<int64_t(char* buffer, size_t capacity)>;

struct Outcome {
  enum class Status : uint8_t { Finished, Stopped, Failed };
  Status status = Status::Finished;
  int code = 0;  // the exit status: 0, the STOP code, or 2 for a failure
  // Stopped: the line that gfortran would put on standard error ("STOP 3"), if any. Failed: the cause.
  // The runtime prints neither.
  std::string message;
  std::string file;  // empty where the place is not known
  uint32_t line = 0;
};

class Instance {
 public:
  // The storage is zero, aligned to 64 bytes, readable a little past both ends, and takes memory only where
  // it is touched. Throws std::bad_alloc.
  Instance(int64_t static_size, std::vector<std::string> file_names);
  ~Instance();
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  std::byte* static_storage() const;
  const std::vector<std::string>& file_names() const;

  // Units 5, 6 and 0. An empty function stands for the process's own stream.
  void set_input(Source source);
  void set_output(Sink sink);
  void set_error_output(Sink sink);
  // What IARGC and GETARG see; the program's name first.
  void set_arguments(std::vector<std::string> arguments);
  // Seconds for SECOND, CPU_TIME, SYSTEM_CLOCK and their kin, in place of the host's clocks.
  void set_clock(std::function<double()> seconds);
  // DATE_AND_TIME and its kin then always give this moment, in seconds since 1970.
  void stop_calendar(int64_t seconds);
  // Gives the path to use in place of a file's name. `may_change` is set unless the file is only to be read.
  void set_paths(std::function<std::string(const std::string& name, bool may_change)> path_of);

  // To unit 0, at once. Throws if it cannot be written.
  void write_error(std::string_view text);

  // Writes out and closes every file, as the end of a program does. The destructor does so too, but cannot
  // report a full disk.
  Outcome close_files();

  struct State;
  State& state() const { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

// Calls `enter`, which runs generated code. STOP and every failure come back here by longjmp, so nothing
// between the two may need its destructor. Output is flushed before the return. Guards nest, and any number
// of threads may have one on the same instance.
Outcome guard(Instance& instance, void (*enter)(void* context), void* context);

template <class Enter>
Outcome guard(Instance& instance, Enter enter) {
  return guard(instance, [](void* context) { (*static_cast<Enter*>(context))(); }, &enter);
}

// Under a guard, calls `enter` below a page of the stack that may not be written until the guard ends. A loop
// that runs off a local array then faults in its own code, and the guard survives to report it.
void enter_behind_fence(void (*enter)());
bool is_in_fence(const void* address);

// The instance of this thread's innermost guard, or null.
Instance* current_instance();

// Writes out what the innermost call has printed, before the host prints anything. It may end the call.
void flush_for_host();

// Ends this thread's innermost guard as Failed. For host callbacks and the command line's fault handler.
[[noreturn]] void fail_call(std::string_view message, Site site = Site::Nowhere);

}  // namespace fortvec::runtime
