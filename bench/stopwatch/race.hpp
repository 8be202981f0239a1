#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace fortvec::bench {

struct Runner {
  std::function<void()> prepare;  // before each sample, untimed
  std::function<void(int64_t times)> run;
};

struct Sampling {
  int samples = 5;
  double seconds_each = 1e-3;
};

// For each runner, the thread's CPU seconds for one repetition in its quickest sample. The runners take
// turns, so that a change in the machine's load or clock meets them all.
std::vector<double> race(const std::vector<Runner>& runners, const Sampling& sampling);

}  // namespace fortvec::bench
