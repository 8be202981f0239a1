#include "bench/stopwatch/race.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <limits>
#include <string>

namespace fortvec::bench {
namespace {

class Quickest : public benchmark::BenchmarkReporter {
 public:
  explicit Quickest(size_t runners) : seconds(runners, std::numeric_limits<double>::infinity()) {}

  bool ReportContext(const Context&) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      double& best = seconds[std::stoul(run.run_name.function_name)];
      best = std::min(best, run.cpu_accumulated_time / static_cast<double>(run.iterations));
    }
  }

  std::vector<double> seconds;
};

benchmark::internal::Benchmark* enter(const std::vector<Runner>& runners, size_t index) {
  return benchmark::RegisterBenchmark(std::to_string(index).c_str(),
                                      [&runner = runners[index]](benchmark::State& state) {
                                        runner.prepare();
                                        while (state.KeepRunningBatch(state.max_iterations))
                                          runner.run(state.max_iterations);
                                      });
}

void run_entered(Quickest& quickest) {
  benchmark::RunSpecifiedBenchmarks(&quickest);
  benchmark::ClearRegisteredBenchmarks();
}

}  // namespace

std::vector<double> race(const std::vector<Runner>& runners, const Sampling& sampling) {
  // The first round warms the caches and finds how many repetitions fill a sample.
  Quickest trial(runners.size());
  for (size_t index = 0; index < runners.size(); ++index)
    enter(runners, index)->MinTime(sampling.seconds_each / 4);
  run_entered(trial);
  Quickest quickest(runners.size());
  for (int sample = 0; sample < sampling.samples; ++sample) {
    for (size_t index = 0; index < runners.size(); ++index) {
      enter(runners, index)
          ->Iterations(1 + static_cast<int64_t>(sampling.seconds_each / trial.seconds[index]));
    }
  }
  run_entered(quickest);
  return quickest.seconds;
}

}  // namespace fortvec::bench
