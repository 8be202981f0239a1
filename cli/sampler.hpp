// Finds where generated code spends its time, by looking at it from a timer signal.
#pragma once

#include <ctime>

#include "api/measure/comparison.hpp"

namespace fortvec::cli {

// The timer runs for as long as this lives, so that short runs are sampled at no fixed phase. One at a time.
class Sampler {
 public:
  Sampler();
  ~Sampler();
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;

  // Time in the runtime or a library goes to the line that called it.
  void sample(const jit::NativeCode& code, api::Samples& samples, const std::function<void()>& run);

 private:
  timer_t timer_{};
  bool has_timer_ = false;
};

}  // namespace fortvec::cli
