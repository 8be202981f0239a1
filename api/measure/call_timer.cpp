#include "api/measure/call_timer.hpp"

#include <chrono>
#include <cstring>

namespace fortvec::api {

void run_watched(const Watch& watch, const jit::NativeCode& code, const std::function<void()>& run) {
  watch ? watch(code, run) : run();
}

void silence(runtime::Instance& instance) {
  instance.set_input([](char*, size_t) { return int64_t{0}; });
  instance.set_output([](std::string_view) { return 0; });
  instance.set_error_output([](std::string_view) { return 0; });
  instance.set_clock({});
}

void require_return(runtime::Outcome outcome) {
  if (outcome.status == runtime::Outcome::Status::Finished) return;
  if (outcome.status == runtime::Outcome::Status::Stopped) {
    outcome = {runtime::Outcome::Status::Failed, 2,
               "the procedure stopped instead of returning; check its arguments", outcome.file, outcome.line};
  }
  throw CallFailure(std::move(outcome));
}

CallTimer::CallTimer(Executable& executable, const std::string& entry, EntryArguments& arguments,
                     const Watch& watch)
    : executable_(executable), code_(executable.find(entry)), arguments_(arguments), watch_(watch) {
  // Reading the timer takes about a hundredth of this.
  constexpr double kShortestBatch = 5e-6;
  constexpr int64_t kMostCalls = 1 << 12;
  arguments.reset();
  const std::vector<std::string> before = scalar_values();
  run_batch();
  const std::vector<std::string> after = scalar_values();
  for (size_t index = 0; index < before.size(); ++index) {
    if (before[index] != after[index])
      restored_.emplace_back(arguments.arguments()[index].data, before[index]);
  }
  // One slow batch may only have been interrupted.
  while ((run_batch() < kShortestBatch || run_batch() < kShortestBatch) && calls_ < kMostCalls) calls_ *= 2;
}

// An empty string for each argument that is an array.
std::vector<std::string> CallTimer::scalar_values() const {
  std::vector<std::string> values;
  for (const EntryArguments::Argument& argument : arguments_.arguments()) {
    values.emplace_back(reinterpret_cast<const char*>(argument.data),
                        argument.is_array ? 0 : argument.bytes());
  }
  return values;
}

double CallTimer::run_batch() {
  using Clock = std::chrono::steady_clock;
  arguments_.reset();
  const std::span<const uint64_t> words = arguments_.words();
  Clock::duration elapsed{};
  const auto batch = [&] {
    const Clock::time_point start = Clock::now();
    for (int64_t call = 0; call < calls_; ++call) {
      for (const auto& [data, bytes] : restored_) std::memcpy(data, bytes.data(), bytes.size());
      jit::call(code_, words);
    }
    elapsed = Clock::now() - start;
  };
  run_watched(watch_, executable_.code(),
              [&] { require_return(runtime::guard(executable_.instance(), batch)); });
  return std::chrono::duration<double>(elapsed).count();
}

}  // namespace fortvec::api
