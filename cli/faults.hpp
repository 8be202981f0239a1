// Turns the signals that would kill the command into messages and exit statuses. The library installs no
// handlers, so this is the command line's alone.
#pragma once

#include "jit/native_code.hpp"

namespace fortvec::cli {

// The shell's status for Ctrl-C.
inline constexpr int kInterrupted = 130;

// From now on a closed pipe, or a file past its size limit, is an error of the write, and Ctrl-C ends the
// process with kInterrupted.
void prepare_for_signals();
bool was_interrupted();

// While it lasts, a memory fault, a stack overflow or Ctrl-C in this code ends its runtime::guard as a
// failure with the procedure and the source line, so that output is flushed. Watches nest.
class FaultWatch {
 public:
  explicit FaultWatch(const jit::NativeCode& watched);
  ~FaultWatch();
  FaultWatch(const FaultWatch&) = delete;
  FaultWatch& operator=(const FaultWatch&) = delete;

  const jit::NativeCode& code;
  const FaultWatch* const outer;
};

}  // namespace fortvec::cli
